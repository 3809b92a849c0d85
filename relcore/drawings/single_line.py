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
    cells = _grid(trees)
    if len(order) > _MOST_LABELLED:
        return _outline(order, cells)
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
    for branch in order:
        start, end = place[branch.upstream], place[branch.downstream]
        corner = complex(start.real, end.imag)
        canvas.line(start, corner, end)
        canvas.label((corner + end) / 2 - 9j, shortened(feeder.sections[branch.row].name, 9), "soft")
        _device(canvas, branch.upstream_device, corner + 15)
        _device(canvas, branch.downstream_device, end - 15)
        canvas.circle(end, 2.2, "solid")
        canvas.label(end - 3 + 10j, shortened(branch.downstream, 7), "faint", "end")
    _loads(canvas, feeder, place, {branch.upstream for branch in order})
    for source in trees:
        canvas.line(place[source] - 12j, place[source] + 12j, style="accent thick")
        canvas.label(place[source] - 8, shortened(source, 12), "accent bold", "end")
    _legend(canvas, [device for b in order for device in (b.upstream_device, b.downstream_device) if device])
    return canvas.finish()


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


def _outline(order: list[Branch], cells: dict[str, tuple[int, int]]) -> Drawing:
    columns, rows = (max(cell[k] for cell in cells.values()) + 1 for k in (0, 1))
    place = {node: complex(column * 640 / columns, row * 520 / rows) for node, (column, row) in cells.items()}
    ends = [(place[branch.upstream], place[branch.downstream]) for branch in order]
    canvas = Canvas()
    canvas.path("M{}L{}L{}" * len(ends), [p for a, b in ends for p in (a, complex(a.real, b.imag), b)], "thin")
    return canvas.finish(f"The outline of {len(order):,} sections. Up to {_MOST_LABELLED} are drawn in full.")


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
