"""A network's block diagram: in rows and columns if it is series-parallel, and spread out if it is meshed."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from relcore.drawings import layout
from relcore.drawings.canvas import Canvas, Drawing, Point, notice, shortened, text_width
from relcore.logic.network import Network
from relcore.logic.network.rows import Component, Node
from relcore.result import Result

_MOST_LABELLED = 200
_HEIGHT, _LEAD = 26, 15


@dataclass(frozen=True)
class _Part:
    """A component, or parts in series or in parallel, from the node `start` to the node `end`."""

    start: str
    end: str
    width: float
    height: float
    parts: tuple["_Part", ...] = ()
    parallel: bool = False
    component: Component | None = None

    def starting_at(self, node: str) -> "_Part":
        if node == self.start:
            return self
        parts = self.parts if self.parallel else self.parts[::-1]
        return _Part(self.end, self.start, self.width, self.height, parts, self.parallel, self.component)


def draw(network: Network, results: Mapping[str, Result]) -> Drawing:
    nodes = list(dict.fromkeys(node for row in network.components for node in (row.from_, row.to)))
    if len(nodes) > layout.MOST_NODES or len(network.components) > 10 * layout.MOST_NODES:
        return notice(f"{len(network.components):,} components are too many to draw.")
    canvas, labelled = Canvas(), len(network.components) <= _MOST_LABELLED
    places: dict[str, Point] = {}
    if whole := labelled and _reduced(network):
        _draw_part(canvas, whole.starting_at(network.source), 0j, places)
    else:
        places = _draw_mesh(canvas, network, nodes, labelled)
    special = {node.name: node for node in network.nodes}
    for name, at in places.items():
        _node(canvas, name, at, special.get(name), name in (network.source, network.target), labelled)
    return canvas.finish()


def _block_width(row: Component) -> float:
    return max(text_width(shortened(row.name, 14)) + 14, 34)


def _reduced(network: Network) -> _Part | None:
    parts = [_Part(c.from_, c.to, _block_width(c) + 2 * _LEAD, _HEIGHT + 14, component=c) for c in network.components]
    while len(parts) > 1:
        between = defaultdict(list)
        for part in parts:
            between[frozenset((part.start, part.end))].append(part)
        parts = [_side_by_side(group) if len(group) > 1 else group[0] for group in between.values()]
        meeting = defaultdict(list)
        for part in parts:
            meeting[part.start].append(part)
            meeting[part.end].append(part)
        joints = [n for n, met in meeting.items() if len(met) == 2 and n not in (network.source, network.target)]
        if not joints:
            break
        a, b = meeting[joints[0]]
        ends = a.starting_at(joints[0]).end, b.starting_at(joints[0]).end
        joined = _Part(*ends, a.width + b.width, max(a.height, b.height), (a, b))
        parts = [joined if part is a else part for part in parts if part is not b]
    return parts[0] if len(parts) == 1 and {parts[0].start, parts[0].end} == {network.source, network.target} else None


def _side_by_side(group: list[_Part]) -> _Part:
    parts = tuple(inner for part in group for inner in (part.parts if part.parallel else [part]))
    width, height = max(part.width for part in parts) + 2 * _LEAD, sum(part.height for part in parts)
    return _Part(group[0].start, group[0].end, width, height, parts, parallel=True)


def _draw_part(canvas: Canvas, part: _Part, at: Point, places: dict[str, Point]) -> None:
    end = at + part.width
    places.setdefault(part.start, at)
    places.setdefault(part.end, end)
    if part.component:
        canvas.line(at, end)
        _block(canvas, part.component, (at + end) / 2, 1 if part.component.from_ == part.start else -1)
    elif part.parallel:
        top = -part.height / 2
        for inner in part.parts:
            down, slack = 1j * (top + inner.height / 2), (part.width - inner.width) / 2
            canvas.line(at, at + _LEAD, at + _LEAD + down, at + slack + down)
            canvas.line(end, end - _LEAD, end - _LEAD + down, end - slack + down)
            _draw_part(canvas, inner.starting_at(part.start), at + slack + down, places)
            top += inner.height
    else:
        first = part.parts[0].starting_at(part.start)
        _draw_part(canvas, first, at, places)
        _draw_part(canvas, part.parts[1].starting_at(first.end), at + first.width, places)


def _draw_mesh(canvas: Canvas, network: Network, nodes: list[str], labelled: bool) -> dict[str, Point]:
    edges = [(row.from_, row.to) for row in network.components]
    spacing = 90 + max(map(_block_width, network.components)) if labelled else 30
    places = layout.spread(nodes, edges, spacing, network.source, network.target)
    middles = list(layout.bows(edges, places, 40 if labelled else 6))
    for (a, b), middle in zip(edges, middles, strict=True):
        canvas.path("M{}Q{} {}", layout.through(places[a], middle, places[b]))
    for row, middle in zip(network.components, middles, strict=True) if labelled else ():
        _block(canvas, row, middle, places[row.to] - places[row.from_])
    return places


def _block(canvas: Canvas, row: Component, at: Point, direction: complex) -> None:
    if not row.connector:
        canvas.box(at, _block_width(row), _HEIGHT, "tint accent", 3)
        canvas.label(at, shortened(row.name, 14), "inside bold")
    if row.directed:
        canvas.arrowhead(at + direction / (abs(direction) or 1) * (_block_width(row) / 2 + 11), direction, size=7)


def _node(canvas: Canvas, name: str, at: Point, row: Node | None, terminal: bool, labelled: bool) -> None:
    marked = bool(row and (row.needs > 1 or row.life))
    canvas.circle(at, 10 if marked else 4.5 if terminal else 2.4, "paper warm" if marked else "solid")
    if row and row.needs > 1:
        canvas.label(at, f"≥{row.needs}", "warm inside")
    if terminal or labelled:
        canvas.label(at - (19j if marked else 13j), shortened(name, 10), "bold" if terminal else "soft")
