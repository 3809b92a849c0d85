"""A fault tree with the standard symbols. A large one is drawn from the top down to a limit, and continues under
transfer triangles."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relcore.drawings.canvas import Canvas, Drawing, Point, shortened, text_width
from relcore.logic.fault_tree import FaultTree
from relcore.logic.fault_tree.rows import Event, Gate
from relcore.result import Result

_MOST_BOXES, _MOST_INPUTS = 48, 12
_LEVEL = 92


@dataclass(eq=False)
class _Box:
    name: str
    below: list["_Box"] = field(default_factory=list)

    @property
    def own_width(self) -> float:
        return max(text_width(shortened(self.name, 16)) + 12, 40)

    @property
    def width(self) -> float:
        return max(self.own_width + 10, sum(box.width for box in self.below))


def draw(tree: FaultTree, results: Mapping[str, Result]) -> Drawing:
    gates = {gate.name: gate for gate in tree.gates}
    boxes, opened = [_Box(tree.top)], set()
    for box in boxes:
        if box.name in gates and box.name not in opened and len(boxes) < _MOST_BOXES:
            opened.add(box.name)
            inputs = gates[box.name].inputs
            box.below = [_Box(name) for name in inputs[:_MOST_INPUTS]]
            boxes += box.below
            box.below += [_Box(f"{len(inputs) - _MOST_INPUTS:,} more")] if len(inputs) > _MOST_INPUTS else []
    canvas = Canvas()
    _draw(canvas, boxes[0], 0j, gates | {event.name: event for event in tree.events})
    if hidden := {box.name for box in boxes if box.name in gates} - opened:
        return canvas.finish(
            f"{len(hidden)} branches go on under their triangles. Draw from a gate to see what is under it."
        )
    return canvas.finish()


def _draw(canvas: Canvas, box: _Box, at: Point, rows: Mapping[str, Gate | Event]) -> None:
    row, symbol = rows.get(box.name), at + 35j
    if row is None:
        canvas.label(at, box.name, "soft")
        return
    canvas.line(at, symbol)
    left = at.real - sum(inner.width for inner in box.below) / 2
    for inner in box.below:
        top = complex(left + inner.width / 2, at.imag + _LEVEL)
        canvas.line(symbol, at + 64j, top + (64 - _LEVEL) * 1j, top - 11j)
        _draw(canvas, inner, top, rows)
        left += inner.width
    canvas.box(at, box.own_width, 22, "tint accent" if isinstance(row, Gate) else "paper", 3)
    canvas.label(at, shortened(box.name, 16), "inside")
    if isinstance(row, Event):
        _event(canvas, row, symbol)
    elif box.below:
        _gate(canvas, row, symbol)
    else:
        canvas.line(symbol - 13j, symbol + 13 + 11j, symbol - 13 + 11j, style="paper", closed=True)


def _shape(canvas: Canvas, at: Point, template: str, *points: Point) -> None:
    canvas.path(template, [at + point for point in points], "paper")


def _gate(canvas: Canvas, gate: Gate, at: Point) -> None:
    if gate.type in ("and", "nand"):
        _shape(canvas, at, "M{}L{}C{} {} {}L{}Z", -14 + 14j, -14, -14 - 19j, 14 - 19j, 14, 14 + 14j)
    elif gate.type == "inhibit":
        _shape(canvas, at, "M{}L{}L{}L{}L{}L{}Z", -15j, 13 - 7j, 13 + 7j, 15j, -13 + 7j, -13 - 7j)
    elif gate.type == "not":
        _shape(canvas, at, "M{}L{}L{}Z", -12j, 12 + 13j, -12 + 13j)
    else:
        _shape(canvas, at, "M{}Q{} {}Q{} {}Q{} {}Z", -15 + 16j, -15 - 6j, -15j, 15 - 6j, 15 + 16j, 6j, -15 + 16j)
    if gate.type in ("not", "nand", "nor"):
        canvas.circle(at - 17j, 3.5)
    if gate.type == "xor":
        canvas.path("M{}Q{} {}", [at - 15 + 21j, at + 11j, at + 15 + 21j])
    if gate.type == "vote":
        canvas.label(at + 2j, f"{gate.k}/{len(gate.inputs)}", "inside")
    else:
        canvas.label(at + 19, gate.type.upper(), "soft", "start")


def _event(canvas: Canvas, event: Event, at: Point) -> None:
    if event.type == "undeveloped":
        _shape(canvas, at, "M{}L{}L{}L{}Z", -14j, 17, 14j, -17)
    elif event.type == "house":
        _shape(canvas, at, "M{}L{}L{}L{}L{}Z", -14j, 12 - 4j, 12 + 13j, -12 + 13j, -12 - 4j)
    elif event.type == "conditioning":
        canvas.box(at - 2j, 36, 22, rounding=11)
    else:
        canvas.circle(at, 13)
    if event.fixed:
        canvas.label(at + 23j, f"{event.fixed[1]:.2g}", "soft")
