"""A density for importance sampling in standard normal space."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from relcore import _core
from relcore.common.arrays import Floats
from relcore.sampling.program import Builder, Op, Program

# Each centre costs time in every sample. Beyond the usual number, they are kept only while the rest still matter.
USUAL_CENTRES = 64
MOST_CENTRES = 2000
_NEGLIGIBLE_REST = 1e-3  # of the sum of the centres' first-order probabilities

# A centre's share goes with the square root of the normal density there, so that a lesser one is still sampled well.
_SHARE_POWER = 0.5
_SMALLEST_SHARE = 1e-300  # it has a logarithm


@cache
def _normals(dimension: int) -> Program:
    builder = Builder()
    return builder.finish([builder.emit(Op.NORMAL) for _ in range(dimension)])


def standard_normals(stream: _core.Stream, dimension: int, samples: int) -> Floats:
    """Independent standard normals, with a row for each dimension and a column for each sample."""
    return _normals(dimension).sample(stream, samples)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Normal densities at some centres, and last a wide one at the origin.

    The wide one bounds the weights, and can find failures far from every centre.
    """

    means: Floats  # a row for each part
    spreads: Floats  # each part's standard deviation, the same in every direction
    shares: Floats

    @classmethod
    def around(cls, centres: Sequence[Floats] | Floats, wide_share: float, beta: float = 0.0) -> "Mixture":
        """Unit normals at the centres, given the nearest first. The wide part reaches to them, or to `beta`."""
        points = _centres_that_matter(np.array(centres[:MOST_CENTRES]))
        dimension = points.shape[1]
        squared_distances = (points**2).sum(1)
        shares = special.softmax(-squared_distances / 2 * _SHARE_POWER) * (1 - wide_share)
        wide_spread = math.sqrt(1 + max(beta**2, squared_distances.min()) / dimension)
        return cls(
            means=np.ascontiguousarray(np.vstack([points, np.zeros(dimension)])),
            spreads=np.append(np.ones(len(points)), wide_spread),
            shares=np.maximum(np.append(shares, wide_share), _SMALLEST_SHARE),
        )

    def with_part(self, mean: Floats, spread: float, share: float) -> "Mixture":
        """The mixture with one more part, which comes first and takes this share from all the others."""
        return Mixture(
            means=np.ascontiguousarray(np.vstack([mean, self.means])),
            spreads=np.append(spread, self.spreads),
            shares=np.append(share, self.shares * (1 - share)),
        )

    def draw(self, stream: _core.Stream, samples: int) -> Floats:
        """Draw so many points, as columns."""
        part = np.searchsorted(np.cumsum(self.shares[:-1]), stream.uniform(samples))
        return self.means.T[:, part] + self.spreads[part] * standard_normals(stream, self.means.shape[1], samples)

    def log_ratios(self, u: Floats) -> Floats:
        """For each part and each point, the logarithm of the part's share of the density over the standard normal's."""
        from_origin = (u**2).sum(0)
        from_mean = from_origin - 2 * self.means @ u + (self.means**2).sum(1)[:, None]
        exponent = (from_origin - from_mean / self.spreads[:, None] ** 2) / 2
        log_factor = np.log(self.shares) - len(u) * np.log(self.spreads)
        return np.asarray(log_factor[:, None] + exponent)

    def weights(self, u: Floats) -> Floats:
        """The standard normal density over this one, at each point."""
        logs = self.log_ratios(u)
        largest = logs.max(0)
        return np.asarray(np.exp(-largest) / np.exp(logs - largest).sum(0))


def _centres_that_matter(points: Floats) -> Floats:
    probabilities = special.ndtr(-np.linalg.norm(points, axis=1))
    from_here_on = np.cumsum(probabilities[::-1])[::-1]
    needed = np.count_nonzero(from_here_on > _NEGLIGIBLE_REST * from_here_on[0])
    return points[: max(USUAL_CENTRES, int(needed))]
