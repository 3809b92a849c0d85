"""A small SVG canvas. All text goes through `label`, which escapes it.

A point is a complex number x + iy, in pixels, with y pointing down the page. So `at - 9j` is 9 pixels above `at`, and
multiplying a direction by 1j turns it a quarter turn clockwise.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

Point = complex

_MARGIN = 12
_LETTER_WIDTH = 6.4  # the mean, at the usual size
_HALF_LINE = 7j  # from the middle of a line of text to its edge
_BASELINE = 4  # from the middle of a line of text down to its baseline
_BARB = 1 + 0.38j  # an arrowhead's corner, seen from its tip, for a length of 1
_SHARE_BEFORE_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}
_STYLE = """
svg{--ink:#263445;--soft:#8290a3;--paper:#fff;--tint:#e8f0fb;--accent:#1f66c1;--warm:#d9730d;--bad:#cf3434}
@media screen and (prefers-color-scheme:dark){
svg{--ink:#dbe3ee;--soft:#8d9aac;--paper:#10151d;--tint:#1c2b42;--accent:#6aa7f5;--warm:#f0a04b;--bad:#f27070}}
path,circle,rect{fill:none;stroke:var(--ink);stroke-width:1.4;stroke-linejoin:round}
text{font:11.5px system-ui,sans-serif;fill:var(--ink);stroke:var(--paper);stroke-width:3;paint-order:stroke}
.soft{stroke:var(--soft)}.accent{stroke:var(--accent)}.warm{stroke:var(--warm)}.bad{stroke:var(--bad)}
.good{stroke:#2aa583}text.good{fill:#2aa583;stroke:var(--paper)}.paper{fill:var(--paper)}.tint{fill:var(--tint)}.solid{fill:var(--ink)}.solid.accent{fill:var(--accent)}
.solid.warm{fill:var(--warm)}.solid.bad{fill:var(--bad)}.solid.soft{fill:var(--soft)}
.dashed{stroke-dasharray:5 4}.thick{stroke-width:3.4}.thin{stroke-width:.8}
text.soft{fill:var(--soft);font-size:10.5px}text.accent{fill:var(--accent)}text.warm{fill:var(--warm)}
text.bad{fill:var(--bad)}text.soft,text.accent,text.warm,text.bad{stroke:var(--paper)}
text.faint{fill:var(--soft);font-size:8.5px;font-style:italic}text.bold{font-weight:600}text.inside{stroke:none}
"""


@dataclass(frozen=True)
class Drawing:
    """A finished drawing, which shows by itself in Jupyter.

    Attributes
    ----------
    svg : str
        The text of an SVG file.
    width, height : int
        Its size in pixels.
    caption : str
        What a reader needs to know about it.
    """

    svg: str
    width: int
    height: int
    caption: str = ""

    def _repr_svg_(self) -> str:
        return self.svg


def shortened(text: str, most: int = 18) -> str:
    """The text on one line, cut to at most so many letters."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"


def text_width(text: str) -> float:
    """The rough width of a label, in pixels."""
    return _LETTER_WIDTH * len(text)


def unit(direction: complex) -> complex:
    """The direction with a length of 1, or 0 if it has none."""
    return direction / (abs(direction) or 1)


class Canvas:
    """Grows to fit what is drawn. Labels go on top of all shapes. A style is a list of the classes in `_STYLE`."""

    def __init__(self) -> None:
        self._shapes: list[str] = []
        self._labels: list[str] = []
        self.left = self.top = math.inf
        self.right = self.bottom = -math.inf

    def _cover(self, *points: Point) -> None:
        for point in points:
            self.left = min(self.left, point.real)
            self.right = max(self.right, point.real)
            self.top = min(self.top, point.imag)
            self.bottom = max(self.bottom, point.imag)

    def path(self, template: str, points: Iterable[Point], style: str = "") -> None:
        """Draw a path. `template` is SVG path data with {} for each point."""
        listed = list(points)
        self._cover(*listed)
        data = template.format(*(f"{point.real:.1f} {point.imag:.1f}" for point in listed))
        self._shapes.append(f'<path d="{data}" class="{style}"/>')

    def line(self, *points: Point, style: str = "", closed: bool = False) -> None:
        """Draw straight lines through the points."""
        self.path("M{}" + "L{}" * (len(points) - 1) + ("Z" if closed else ""), points, style)

    def curve(self, start: Point, control: Point, end: Point, style: str = "") -> None:
        """Draw a quadratic Bézier curve."""
        self.path("M{}Q{} {}", [start, control, end], style)

    def circle(self, centre: Point, radius: float, style: str = "paper") -> None:
        """Draw a circle."""
        self._cover(centre - radius * (1 + 1j), centre + radius * (1 + 1j))
        self._shapes.append(f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius:.1f}" class="{style}"/>')

    def box(self, centre: Point, width: float, height: float, style: str = "paper", rounding: float = 0) -> None:
        """Draw a rectangle, whose corners have the radius `rounding`."""
        corner = centre - complex(width, height) / 2
        self._cover(corner, 2 * centre - corner)
        size = f'width="{width:.1f}" height="{height:.1f}" rx="{rounding:g}"'
        self._shapes.append(f'<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" {size} class="{style}"/>')

    def arrowhead(self, tip: Point, direction: complex, style: str = "", size: float = 8) -> None:
        """Draw a filled arrowhead that points in this direction."""
        back = -unit(direction) * size
        self.line(tip, tip + back * _BARB, tip + back * _BARB.conjugate(), style=f"solid {style}", closed=True)

    def label(self, at: Point, text: str, style: str = "", anchor: str = "middle") -> None:
        """Write text whose start, middle or end is at `at`, which is level with the middle of the letters."""
        start = at - text_width(text) * _SHARE_BEFORE_ANCHOR[anchor]
        self._cover(start - _HALF_LINE, start + text_width(text) + _HALF_LINE)
        place = f'x="{at.real:.1f}" y="{at.imag + _BASELINE:.1f}" text-anchor="{anchor}"'
        shown = "".join(letter for letter in text if letter.isprintable())
        self._labels.append(f'<text {place} class="{style}">{escape(shown)}</text>')

    def finish(self, caption: str = "") -> Drawing:
        """The drawing, with a margin around all that was drawn."""
        width = math.ceil(self.right - self.left + 2 * _MARGIN)
        height = math.ceil(self.bottom - self.top + 2 * _MARGIN)
        view = f"{self.left - _MARGIN:.1f} {self.top - _MARGIN:.1f} {width} {height}"
        head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}" width="{width}" height="{height}">'
        body = "".join([*self._shapes, *self._labels])
        return Drawing(f"{head}<style>{_STYLE}</style>{body}</svg>", width, height, caption)


def notice(text: str) -> Drawing:
    """A line of text in place of a drawing, such as one that would be too large to read."""
    canvas = Canvas()
    canvas.label(0j, text, "soft")
    return canvas.finish()
