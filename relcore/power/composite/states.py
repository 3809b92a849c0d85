"""The states that an enumeration examines: the likeliest ones, up to an order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.common.arrays import Floats
from relcore.power.composite.grid import Grid


@dataclass(frozen=True, eq=False)
class States:
    """In compressed rows: state s has counts[k] of items[k] out, for k from first[s] to first[s + 1] - 1."""

    probability: Floats
    first: NDArray[np.int32]
    items: NDArray[np.int32]
    counts: NDArray[np.int32]
    unexamined: float
    cut_short: bool  # some were left out for their number, not their order

    @property
    def owner(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(len(self.probability)), np.diff(self.first))

    def one_repair_away(self, grid: Grid) -> NDArray[np.intp]:
        """For each k, the state with one fewer of that item out, or -1 if it is not among these."""
        running = np.append(np.uint64(0), np.cumsum(grid.items["key"][self.items] * self.counts.astype(np.uint64)))
        keys = running[self.first[1:]] - running[self.first[:-1]]
        order, wanted = np.argsort(keys), keys[self.owner] - grid.items["key"][self.items]
        found = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
        return np.where(keys[found] == wanted, found, -1)

    def describe(self, grid: Grid, state: int) -> str:
        outages = zip(
            *(part[self.first[state] : self.first[state + 1]] for part in (self.items, self.counts)), strict=True
        )
        return (
            ", ".join((f"{count} × " if count > 1 else "") + grid.item_names[item] for item, count in outages)
            or "nothing"
        )


def _binomial(count: int, share: float) -> Floats:
    k = np.arange(count + 1)
    ways = special.gammaln(count + 1) - special.gammaln(k + 1) - special.gammaln(count - k + 1)
    return np.asarray(np.exp(ways + special.xlogy(k, share) + special.xlog1py(count - k, -share)))


def likeliest(grid: Grid, most: int, max_order: int | None) -> States:
    """Items are decided one at a time, and only the likeliest partial states go on: what follows is the same for
    all of them. What is dropped is summed as it goes, so a small remainder keeps its digits."""
    probability, order, node = np.ones(1), np.zeros(1, np.int64), np.full(1, -1)
    tree, size, dropped, cut_short = [np.zeros((3, 0), np.int64)], 0, 0.0, False  # per node: parent, item, count
    for item in np.argsort(-grid.shares * grid.items["count"], kind="stable")[: np.count_nonzero(grid.shares)].tolist():
        chances = _binomial(int(grid.items["count"][item]), float(grid.shares[item]))
        floor = probability.min() * chances.max() if len(probability) == most else 1e-290
        picks = []
        for count, chance in enumerate(chances.tolist()):
            allowed = order + count <= (np.inf if max_order is None else max_order)
            keep = allowed & (probability * chance >= floor)
            dropped += chance * probability[~keep].sum()
            cut_short |= floor > 1e-290 and bool((allowed != keep).any())
            picks.append(np.flatnonzero(keep))
        parents, counts = np.concatenate(picks), np.repeat(np.arange(len(picks)), [len(pick) for pick in picks])
        probability = probability[parents] * chances[counts]
        if len(probability) > most:
            keep = np.zeros(len(probability), bool)
            keep[np.argpartition(probability, -most)[-most:]] = cut_short = True
            dropped += probability[~keep].sum()
            probability, parents, counts = probability[keep], parents[keep], counts[keep]
        order, node, out = order[parents] + counts, node[parents], np.flatnonzero(counts)
        tree.append(np.array([node[out], np.full(len(out), item), counts[out]]))
        node[out], size = size + np.arange(len(out)), size + len(out)

    parent, item_of, count_of = np.hstack(tree)
    owners, nodes = [np.flatnonzero(node >= 0)], [node[node >= 0]]
    while len(nodes[-1]):
        further = parent[nodes[-1]] >= 0
        owners.append(owners[-1][further])
        nodes.append(parent[nodes[-1]][further])
    owner, listed = np.concatenate(owners), np.concatenate(nodes)
    listed = listed[np.lexsort((item_of[listed], owner))]
    first = np.append(0, np.cumsum(np.bincount(owner, minlength=len(node)))).astype(np.int32)
    return States(
        probability, first, item_of[listed].astype(np.int32), count_of[listed].astype(np.int32), dropped, cut_short
    )
