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

MOST_CENTRES = 64


@cache
def _normals(dimension: int) -> Program:
    builder = Builder()
    return builder.finish([builder.emit(Op.NORMAL) for _ in range(dimension)])


def standard_normals(stream: _core.Stream, dimension: int, samples: int) -> Floats:
    return _normals(dimension).sample(stream, samples)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Unit normals at some centres, and last a wide one at the origin. That one bounds the weights, and can find
    failures far from every centre."""

    means: Floats
    spreads: Floats
    shares: Floats

    @classmethod
    def around(cls, centres: Sequence[Floats] | Floats, wide_share: float, beta: float = 0.0) -> "Mixture":
        points = np.array(centres[:MOST_CENTRES])
        squares, dimension = (points**2).sum(1), points.shape[1]
        shares = np.append(special.softmax(-squares / 4) * (1 - wide_share), wide_share)
        spreads = np.append(np.ones(len(points)), math.sqrt(1 + max(beta**2, squares.min()) / dimension))
        return cls(np.ascontiguousarray(np.vstack([points, np.zeros(dimension)])), spreads, np.maximum(shares, 1e-300))

    def draw(self, stream: _core.Stream, samples: int) -> Floats:
        part = np.searchsorted(np.cumsum(self.shares[:-1]), stream.uniform(samples))
        return self.means.T[:, part] + self.spreads[part] * standard_normals(stream, self.means.shape[1], samples)

    def log_ratios(self, u: Floats) -> Floats:
        """Of each part's share of the density to the standard normal density."""
        radius = (u**2).sum(0)
        apart = (radius - 2 * self.means @ u + (self.means**2).sum(1)[:, None]) / self.spreads[:, None] ** 2
        return np.asarray((np.log(self.shares) - len(u) * np.log(self.spreads))[:, None] + (radius - apart) / 2)

    def weights(self, u: Floats) -> Floats:
        """The standard normal density over this one."""
        top = (logs := self.log_ratios(u)).max(0)
        return np.asarray(np.exp(-top) / np.exp(logs - top).sum(0))
