"""A feeder's single-line diagram: the supply on the left, the main line straight, and laterals below it."""

from collections import defaultdict
from collections.abc import Mapping

from relcore.drawings.canvas import Canvas, Drawing, Point, notice, shortened, text_width
from relcore.power.feeder import Feeder
from relcore.power.feeder.tree import Branch, branches
from relcore.result import Result

_STEP, _ROW = 74, 34
_MOST_LABELLED, _MOST_DRAWN = 400, 20_000


def draw(feeder: Feeder, results: Mapping[str, Result]) -> Drawing:
    if len(feeder.sections) > _MOST_DRAWN:
        return notice(f"{len(feeder.sections):,} sections are too many to draw.")
    trees, canvas = branches(feeder.sources, feeder.sections), Canvas()
    order = [branch for tree in trees.values() for branch in tree]
    if mapped := _mapped(feeder, order):
        return _outline(feeder, order, mapped, False, _chosen(results))
    cells = _grid(trees)
    if len(order) > _MOST_LABELLED:
        columns, rows = (max(cell[k] for cell in cells.values()) + 1 for k in (0, 1))
        squeezed = {node: complex(column * 640 / columns, row * 520 / rows) for node, (column, row) in cells.items()}
        return _outline(feeder, order, squeezed, True, _chosen(results))
    place = {node: complex(column * _STEP, row * _ROW) for node, (column, row) in cells.items()}
    for tie in feeder.ties:
        a, b = place[tie.from_], place[tie.to]
        if a.imag == b.imag == 0:
            canvas.path("M{}C{} {} {}", [a, a - 40j, b - 40j, b], "warm dashed")
            canvas.label((a + b) / 2 - 30j, shortened(tie.name), "warm")
            continue
        for end in (a, b):  # a line between them would cross others, so each end carries the name
            canvas.line(end, end + 6 - 16j, style="warm")
            canvas.circle(end + 7 - 19j, 3, "paper warm")
            canvas.label(end + 13 - 21j, shortened(tie.name, 10), "warm", "start")
    inside, chosen = _microgrids(feeder, order), _chosen(results)
    for branch in order:
        start, end = place[branch.upstream], place[branch.downstream]
        corner = complex(start.real, end.imag)
        name = feeder.sections[branch.row].name
        canvas.line(start, corner, end)
        if name in inside:
            canvas.line(corner + 15, end, style="good thick")
        if inside.get(name):
            canvas.label(corner + 12 + 19j, shortened(inside[name], 10), "good bold", "start")
            _device(canvas, "breaker", corner + 15)
        if name in chosen:
            _star(canvas, corner + 15, chosen[name])
        canvas.label((corner + end) / 2 - 9j, shortened(name, 9), "soft")
        _device(canvas, branch.upstream_device, corner + 15)
        _device(canvas, branch.downstream_device, end - 15)
        canvas.circle(end, 2.2, "solid")
        canvas.label(end - 3 + 10j, shortened(branch.downstream, 7), "faint", "end")
    _loads(canvas, feeder, place, {branch.upstream for branch in order})
    for source in trees:
        canvas.line(place[source] - 12j, place[source] + 12j, style="accent thick")
        canvas.label(place[source] - 8, shortened(source, 12), "accent bold", "end")
    _legend(canvas, [device for b in order for device in (b.upstream_device, b.downstream_device) if device])
    captions = (["Green is inside a microgrid."] if inside else []) + (
        ["The numbered rings are the places chosen."] if chosen else []
    )
    return canvas.finish(" ".join(captions))


def with_choice(feeder: Feeder, result: Result) -> list[Drawing]:
    return [draw(feeder, {result.method: result})]


def _chosen(results: Mapping[str, Result]) -> dict[str, int]:
    names = results["ranking"].tables["chosen"]["name"] if "ranking" in results else ()
    return {name: rank for rank, name in enumerate(names, 1)}


def _star(canvas: Canvas, at: Point, rank: int) -> None:
    canvas.circle(at, 10, "paper bad thick")
    canvas.label(at, str(rank), "bad bold inside")


def _microgrids(feeder: Feeder, order: list[Branch]) -> dict[str, str]:
    """The sections inside one, each with the microgrid's name if its breaker is there."""
    heads, nodes, inside = {row.section: row.name for row in feeder.microgrids}, set(), {}
    for branch in order:
        if (name := feeder.sections[branch.row].name) in heads or branch.upstream in nodes:
            nodes.add(branch.downstream)
            inside[name] = heads.get(name, "")
    return inside


def _grid(trees: Mapping[str, list[Branch]]) -> dict[str, tuple[int, int]]:
    """A column and a row for each node. The largest branch goes straight on; the others take the first row below
    that is free from their column on, the furthest first, so that no lines cross."""
    cells, next_row = {}, 0
    for source, tree in trees.items():
        size, children = defaultdict[str, int](lambda: 1), defaultdict[str, list[str]](list)
        for branch in reversed(tree):
            size[branch.upstream] += size[branch.downstream]
            children[branch.upstream].append(branch.downstream)
        waiting = [(source, 0)]
        while waiting:
            node, column = waiting.pop()
            while True:
                cells[node] = column, next_row
                if not children[node]:
                    break
                straight = max(reversed(children[node]), key=size.__getitem__)
                waiting += [(child, column + 1) for child in children[node] if child != straight]
                node, column = straight, column + 1
            next_row += 1
    return cells


def _mapped(feeder: Feeder, order: list[Branch]) -> dict[str, Point] | None:
    """The nodes where their coordinates put them, if most have some. One without stands at the node that feeds it."""
    known = {point.node: complex(point.x, -point.y) for point in feeder.coordinates}
    if len(set(known.values())) < max(len(order) / 2, 2):
        return None
    for branch in reversed(order):
        if branch.downstream in known:
            known.setdefault(branch.upstream, known[branch.downstream])
    for node in feeder.sources:
        known.setdefault(node, next(iter(known.values())))
    for branch in order:
        known.setdefault(branch.downstream, known[branch.upstream])
    span = max(max(part) - min(part) for part in ([z.real for z in known.values()], [z.imag for z in known.values()]))
    return {node: (at - known[feeder.sources[0]]) * 560 / span for node, at in known.items()}


def _outline(
    feeder: Feeder, order: list[Branch], place: dict[str, Point], square: bool, chosen: dict[str, int]
) -> Drawing:
    """Without labels. `square` draws each section as two straight runs."""
    canvas, inside = Canvas(), _microgrids(feeder, order)
    for style, within in (("thin" if square else "", False), ("good thick", True)):
        ends = [
            (place[b.upstream], place[b.downstream]) for b in order if (feeder.sections[b.row].name in inside) == within
        ]
        canvas.path(
            "M{}L{}L{}" * len(ends),
            [p for a, b in ends for p in (a, complex(a.real, b.imag) if square else a, b)],
            style,
        )
    for tie in () if square else feeder.ties:
        canvas.line(place[tie.from_], place[tie.to], style="warm dashed")
    for load in feeder.loads if len(feeder.loads) <= _MOST_LABELLED else ():
        canvas.circle(place[load.node], 1.6, "solid accent")
    for branch in order:
        middle = place[branch.downstream] if square else (place[branch.upstream] + place[branch.downstream]) / 2
        if not square and len(order) <= _MOST_LABELLED:
            _device(canvas, branch.upstream_device or branch.downstream_device, middle)
        if rank := chosen.get(feeder.sections[branch.row].name):
            _star(canvas, middle, rank)
    for source in feeder.sources:
        canvas.box(place[source], 8, 8, "solid accent")
        canvas.label(place[source] - 8, shortened(source, 12), "accent bold", "end")
    return canvas.finish(
        f"The outline of {len(order):,} sections." if square else "By its coordinates. Dots are loads, and dashes ties."
    )


def _loads(canvas: Canvas, feeder: Feeder, place: dict[str, Point], feeding: set[str]) -> None:
    at_node = defaultdict(list)
    for load in feeder.loads:
        at_node[load.node].append(load.name)
    for node, names in at_node.items():
        text = shortened(names[0], 12) + (f" +{len(names) - 1}" if len(names) > 1 else "")
        if node in feeding:
            canvas.line(place[node], place[node] + 7 + 7j, style="accent")
            canvas.arrowhead(place[node] + 12 + 12j, 1 + 1j, "accent", 7)
            canvas.label(place[node] + 15 + 11j, text, "accent", "start")
        else:
            canvas.line(place[node], place[node] + 8, style="accent")
            canvas.arrowhead(place[node] + 15, 1, "accent", 7)
            canvas.label(place[node] + 19, text, "accent", "start")


def _device(canvas: Canvas, device: str | None, at: Point) -> None:
    if device == "breaker":
        canvas.box(at, 9, 9, "solid")
    elif device == "recloser":
        canvas.circle(at, 5.5)
        canvas.circle(at, 1.8, "solid")
    elif device == "fuse":
        canvas.box(at, 13, 6.5, "")
    elif device == "disconnector":
        canvas.line(at - 4 + 5j, at + 4 - 5j)


def _legend(canvas: Canvas, devices: list[str]) -> None:
    at = complex(canvas.left + 12, canvas.bottom + 20)
    for device in dict.fromkeys(devices):
        canvas.line(at - 11, at + 11)
        _device(canvas, device, at)
        canvas.label(at + 16, device, "soft", "start")
        at += text_width(device) + 40
