"""The symbols of a single-line diagram. Sizes are in pixels."""

from collections.abc import Iterable

from relcore.views.common.canvas import Canvas, Point, shortened, text_width

_BREAKER_SIDE = 9
_RECLOSER_RADIUS = 5.5
_RECLOSER_DOT_RADIUS = 1.8
_FUSE_SIZE = (13, 6.5)
_DISCONNECTOR_BLADE = 4 - 5j  # from its middle to its upper end
_RANK_RADIUS = 10
_OPEN_POINT_RADIUS = 3
_LOAD_ARROWHEAD = 7
_TIE_LETTERS = 10
_SOURCE_LETTERS = 12
_SOURCE_LABEL_OFFSET = -8

# The end of the line, the symbol at its end and the start of the label, each from the node.
_OPEN_TIE_END = (6 - 16j, 7 - 19j, 13 - 21j)
_LOAD_AT_END = (8, 15, 19)
_LOAD_ON_THE_WAY = (7 + 7j, 12 + 12j, 15 + 11j)

_LEGEND_CORNER = 12 + 20j  # from the bottom left of the drawing
_LEGEND_HALF_LINE = 11
_LEGEND_LABEL_OFFSET = 16
_LEGEND_GAP = 40


def device(canvas: Canvas, kind: str | None, at: Point) -> None:
    """Draw a breaker, recloser, fuse or disconnector; or nothing for None."""
    if kind == "breaker":
        canvas.box(at, _BREAKER_SIDE, _BREAKER_SIDE, "solid")
    elif kind == "recloser":
        canvas.circle(at, _RECLOSER_RADIUS)
        canvas.circle(at, _RECLOSER_DOT_RADIUS, "solid")
    elif kind == "fuse":
        canvas.box(at, *_FUSE_SIZE, "")
    elif kind == "disconnector":
        canvas.line(at - _DISCONNECTOR_BLADE, at + _DISCONNECTOR_BLADE)


def rank(canvas: Canvas, at: Point, number: int) -> None:
    """Draw a numbered ring at a place that a ranking chose."""
    canvas.circle(at, _RANK_RADIUS, "paper bad thick")
    canvas.label(at, str(number), "bad bold inside")


def open_tie_end(canvas: Canvas, node: Point, name: str) -> None:
    """Draw one end of a tie as a stub with the tie's name."""
    line_end, open_point, label = (node + offset for offset in _OPEN_TIE_END)
    canvas.line(node, line_end, style="warm")
    canvas.circle(open_point, _OPEN_POINT_RADIUS, "paper warm")
    canvas.label(label, shortened(name, _TIE_LETTERS), "warm", "start")


def load(canvas: Canvas, node: Point, text: str, line_goes_on: bool) -> None:
    """Draw a load as an arrow: straight on at the end of a line, and slanting down where the line goes on."""
    line_end, tip, label = (node + offset for offset in (_LOAD_ON_THE_WAY if line_goes_on else _LOAD_AT_END))
    canvas.line(node, line_end, style="accent")
    canvas.arrowhead(tip, tip - node, "accent", _LOAD_ARROWHEAD)
    canvas.label(label, text, "accent", "start")


def source_name(canvas: Canvas, at: Point, name: str) -> None:
    """Write the name of a source to its left."""
    canvas.label(at + _SOURCE_LABEL_OFFSET, shortened(name, _SOURCE_LETTERS), "accent bold", "end")


def legend(canvas: Canvas, devices: Iterable[str]) -> None:
    """Name each kind of device once, under all that has been drawn."""
    at = complex(canvas.left, canvas.bottom) + _LEGEND_CORNER
    for kind in dict.fromkeys(devices):
        canvas.line(at - _LEGEND_HALF_LINE, at + _LEGEND_HALF_LINE)
        device(canvas, kind, at)
        canvas.label(at + _LEGEND_LABEL_OFFSET, kind, "soft", "start")
        at += text_width(kind) + _LEGEND_GAP
