"""The generators that can drive a simulation."""

import operator
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore import _core
from relcore.errors import InputError, InputProblem, not_one_of, quoted
from relcore.sampling import congruential
from relcore.sampling.simd import isa

_POOR_LATTICE = 0.1  # of the best spacing possible; generators in good standing score above 0.3
_SAFE_SHARE_OF_PERIOD = 1e-3  # a run that takes more of the cycle sees numbers that are too evenly spread
_LARGEST_WRITTEN_OUT = 2**20
_WORDS_PER_LANE = 3  # of state


@dataclass(frozen=True)
class SFC64:
    """The default: independent SFC64 generators in parallel lanes, seeded anew for each chunk."""

    @property
    def name(self) -> str:
        """The name that the option `generator` takes, and that a result records."""
        return "sfc64"

    def stream(self, seed: int, chunk: int = 0, position: int = 0) -> _core.Stream:
        """The numbers of one chunk. NumPy's SeedSequence derives the lanes' states from the seed and the chunk."""
        stream = _core.Stream(isa())
        words = np.random.SeedSequence(seed, spawn_key=(chunk,)).generate_state(
            _WORDS_PER_LANE * _core.LANES, np.uint64
        )
        stream.seed_sfc64(words)
        return stream

    def warnings(self, seed: int, draws: int) -> list[str]:
        """Nothing speaks against this generator, however many numbers are drawn."""
        return []


@dataclass(frozen=True)
class LCG:
    """A linear congruential generator: x -> (a x + c) mod m, giving u = x / m.

    The seed is x0, and the chunks of a run jump ahead along the one sequence.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus, which is at most 2^64.
    """

    a: int
    c: int
    m: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "m", whole_number("m", self.m, 2, 2**64))
        object.__setattr__(self, "a", whole_number("a", self.a, 1, self.m - 1))
        object.__setattr__(self, "c", whole_number("c", self.c, 0, self.m - 1))

    @property
    def name(self) -> str:
        """The name that the option `generator` takes, and that a result records."""
        return f"lcg({self.a}, {self.c}, {self.m})"

    def jump(self, x: int, steps: int) -> int:
        """The state `steps` after `x`, in time that grows with their logarithm."""
        return congruential.jump(self.a, self.c, self.m, x, whole_number("steps", steps, 0, 2**256))

    def period(self, seed: int) -> int:
        """The length of the cycle that the sequence from `seed` falls into."""
        return congruential.period(self.a, self.c, self.m, seed)

    def lattice_merit(self, seed: int) -> dict[int, float]:
        """The spectral test in 2 to 6 dimensions: 1 is the most even lattice possible, and near 0 is a few planes."""
        return dict(congruential.lattice_merit(self.a, self.c, self.m, seed))

    def stream(self, seed: int, chunk: int = 0, position: int = 0) -> _core.Stream:
        """The numbers from this position along the sequence."""
        stream = _core.Stream(isa())
        stream.seed_lcg(self.a, self.c, self.m, self.jump(seed, position))
        return stream

    def warnings(self, seed: int, draws: int) -> list[str]:
        """What speaks against taking `draws` numbers from this generator."""
        found = []
        period = self.period(seed)
        if draws > period:
            found.append(
                f"The generator's period is {period:,}, but the run spans {draws:,} numbers. The samples repeat, so "
                "the estimate and its interval cannot be trusted. Use the default generator, sfc64."
            )
        elif draws > period * _SAFE_SHARE_OF_PERIOD:
            found.append(
                f"The run spans {draws / period:.1%} of the generator's period of {period:,}. Past 0.1% the numbers "
                "are more even than random ones, and the interval may be wrong. Use the default generator, sfc64."
            )
        dimension, merit = min(self.lattice_merit(seed).items(), key=lambda item: item[1])
        if merit < _POOR_LATTICE:
            found.append(
                f"The generator's quality is poor: {dimension} numbers in a row fall on few planes (spectral test "
                f"{merit:.2g}, where 1 is the best). It can miss rare failures. Use the default generator, sfc64."
            )
        return found


Generator = SFC64 | LCG


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """Check that an option is a whole number within bounds, and return it as an int. 1e6 will do."""
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or not low <= number <= high:
        is_a_large_power_of_two = high > _LARGEST_WRITTEN_OUT and high.bit_count() == 1
        top = f"2^{high.bit_length() - 1}" if is_a_large_power_of_two else f"{high:,}"
        raise InputError(
            InputProblem(f"must be a whole number from {low:,} to {top}, not {quoted(value)}.", column=name)
        )
    return number


PRESETS: dict[str, Generator] = {
    "sfc64": SFC64(),
    "textbook": LCG(129, 1, 2**35),
    "randu": LCG(65539, 0, 2**31),
    "minstd": LCG(48271, 0, 2**31 - 1),
    "drand48": LCG(25214903917, 11, 2**48),
    "mmix": LCG(6364136223846793005, 1442695040888963407, 2**64),
}


def read_integer(name: str, text: str) -> int:
    """A whole number typed as 129, 2^35 or 2**31 - 1."""
    found = re.fullmatch(r"(\d{1,30})(?:(?:\^|\*\*)(\d{1,2}))?([-+]\d{1,30})?", "".join(text.split()))
    if not found:
        raise InputError(
            InputProblem(f"must be a whole number such as 129 or 2^31 - 1, not {quoted(text)}.", column=name)
        )
    base, exponent, shift = found.groups()
    return int(int(base) ** int(exponent or 1) + int(shift or 0))


def as_generator(choice: object) -> Generator:
    """A generator from itself, a preset's name, or the text "lcg(a, c, m)"."""
    if isinstance(choice, Generator):
        return choice
    text = str(choice).strip().lower()
    if found := re.fullmatch(r"lcg\(([^,]*),([^,]*),([^,]*)\)", text):
        return LCG(*(read_integer(name, part) for name, part in zip("acm", found.groups(), strict=True)))
    if text not in PRESETS:
        raise InputError(
            InputProblem(not_one_of(choice, "a generator", [*PRESETS, "lcg(a, c, m)"]), column="generator")
        )
    return PRESETS[text]
