"""Where the nodes of a feeder stand in its drawing: on a grid, or at their own coordinates."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from relcore.power.feeder import Feeder
from relcore.power.feeder.tree import Branch
from relcore.views.common.canvas import Point

_MAP_SIZE = 560  # pixels along the longer side


class Cell(NamedTuple):
    """A node's place on the grid."""

    column: int
    row: int


def on_grid(trees: Mapping[str, list[Branch]]) -> dict[str, Cell]:
    """A cell for each node, with each source in the first column.

    At a fork, the branch with the most nodes goes straight on. Each of the others takes a new row, the one furthest
    from the source first, so that no lines cross.
    """
    cells = {}
    row = 0
    for source, tree in trees.items():
        nodes_beyond: defaultdict[str, int] = defaultdict(lambda: 1)
        children = defaultdict(list)
        for branch in reversed(tree):
            nodes_beyond[branch.upstream] += nodes_beyond[branch.downstream]
            children[branch.upstream].append(branch.downstream)
        waiting = [(source, 0)]
        while waiting:
            node, column = waiting.pop()
            cells[node] = Cell(column, row)
            while children[node]:
                column += 1
                straight_on = max(reversed(children[node]), key=nodes_beyond.__getitem__)
                waiting += [(child, column) for child in children[node] if child != straight_on]
                node = straight_on
                cells[node] = Cell(column, row)
            row += 1
    return cells


def on_map(feeder: Feeder, branches: list[Branch]) -> dict[str, Point] | None:
    """The nodes where their coordinates put them, or None if fewer than half have a place of their own.

    A node without coordinates stands at a node that it feeds, or else at the one that feeds it.
    """
    known = {point.node: complex(point.x, -point.y) for point in feeder.coordinates}
    if len(set(known.values())) < max(len(branches) / 2, 2):
        return None
    for branch in reversed(branches):
        if branch.downstream in known:
            known.setdefault(branch.upstream, known[branch.downstream])
    for source in feeder.sources:
        known.setdefault(source, next(iter(known.values())))
    for branch in branches:
        known.setdefault(branch.downstream, known[branch.upstream])
    xs = [at.real for at in known.values()]
    ys = [at.imag for at in known.values()]
    span = max(max(xs) - min(xs), max(ys) - min(ys))
    origin = known[feeder.sources[0]]
    return {node: (at - origin) * _MAP_SIZE / span for node, at in known.items()}
