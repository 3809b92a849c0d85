"""Short names for the types of NumPy array that the solvers pass around, and what NumPy lacks for them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def places_in_groups(sizes: Integers) -> Integers:
    """The place of each item in its group, for groups of these sizes: 2 and 3 give 0, 1, 0, 1, 2."""
    firsts = np.cumsum(sizes) - sizes
    return np.arange(sizes.sum()) - np.repeat(firsts, sizes)
