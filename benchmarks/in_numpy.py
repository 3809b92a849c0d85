"""What a good engineer would write in NumPy: SFC64, blocks that stay in the cache, no Python loop over samples."""

import numpy as np

import relcore
from benchmarks.timing import Peer

_BLOCK = 2**14


def _generator(seed: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(seed))


def beam(samples: int, seed: int) -> float:
    rng, failures, scale = _generator(seed), 0, 15 * np.sqrt(6) / np.pi
    steel, concrete = np.sqrt(np.log1p([0.1**2, 0.15**2]))
    means = np.array([[1005], [450], [np.log(220) - steel**2 / 2], [np.log(20) - concrete**2 / 2]])
    spreads, x, load = np.array([[50], [7], [steel], [concrete]]), np.empty((4, _BLOCK)), np.empty(_BLOCK)
    force, arm, strength, block = x
    for _ in range(samples // _BLOCK):
        np.add(np.multiply(rng.standard_normal(out=x), spreads, out=x), means, out=x)
        np.exp(x[2:], out=x[2:])
        force *= strength
        arm -= np.multiply(np.divide(force, block, out=block), 0.59 / 300, out=block)
        arm *= force
        arm += np.multiply(np.log(rng.standard_exponential(out=load), out=load), 1e6 * scale, out=load)
        failures += np.count_nonzero(arm <= 1e6 * (30 - np.euler_gamma * scale))
    return failures / samples


def bridge(samples: int, seed: int) -> float:
    rng, cut = _generator(seed), 0
    for _ in range(samples // _BLOCK):
        a, b, c, d, e = rng.random((5, _BLOCK), np.float32) < 0.1
        cut += np.count_nonzero(a & (d | c & e) | b & (e | c & d))
    return cut / samples


def feeder(study: relcore.Feeder) -> Peer:
    """For one with a breaker on each outgoing line alone. It keeps each load point's yearly moments, as relcore
    does."""
    line: dict[str, str] = {}
    for section in study.sections:
        line[section.to] = line.get(section.from_, section.name)
    reach = np.equal.outer([line[s.to] for s in study.sections], [line[load.node] for load in study.loads]) * 1.0
    rates, repairs = np.array([(s.rate, s.repair_hours) for s in study.sections]).T
    customers, block = [load.customers for load in study.loads], 2048

    def simulate(years: int, seed: int) -> float:
        rng, sums, squares = _generator(seed), np.zeros((2, len(customers))), np.zeros((2, len(customers)))
        for _ in range(years // block):
            faulted = np.arange(len(rates)).repeat(rng.poisson(block * rates))
            places = faulted + len(rates) * rng.integers(block, size=len(faulted))
            for k, size in enumerate([None, repairs[faulted] * rng.standard_exponential(len(faulted))]):
                each = np.bincount(places, size, block * len(rates)).reshape(block, -1) @ reach
                sums[k] += each.sum(0)
                squares[k] += np.einsum("yl,yl->l", each, each)
        return float(np.average(sums[1], weights=customers)) / years

    return simulate


def generation(study: relcore.Generation) -> Peer:
    """Each unit's failures and repairs are rounded down to the hour, and summed along it."""
    block, load = 16, [row.mw for row in study.load]
    reserve = sum(unit.count * unit.capacity_mw for unit in study.units) - np.tile(load, block)

    def simulate(years: int, seed: int) -> float:
        rng, short = _generator(seed), 0
        for _ in range(years // block):
            steps = np.zeros(len(reserve) + 1)
            for unit in study.units:
                stays = np.array([unit.mttf_hours, unit.repair_hours])
                drawn = rng.standard_exponential((unit.count, int(1.3 * len(reserve) / stays.sum()) + 20, 2)) * stays
                hours = drawn.reshape(unit.count, -1).cumsum(1).clip(max=len(reserve)).astype(int)
                np.add.at(steps, hours[:, 0::2], unit.capacity_mw)
                np.subtract.at(steps, hours[:, 1::2], unit.capacity_mw)
            short += np.count_nonzero(steps[:-1].cumsum() > reserve)
        return short / years

    return simulate
