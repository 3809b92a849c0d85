"""A feeder's single-line diagram: the supply on the left, the main line straight, and laterals below it.

A feeder with coordinates is drawn as a map, and one that is too large for labels as an outline.
"""

from collections import defaultdict
from collections.abc import Mapping

from relcore.power.feeder import Feeder
from relcore.power.feeder.tree import Branch, branches
from relcore.result import Result
from relcore.views.common.canvas import Canvas, Drawing, Point, notice, shortened
from relcore.views.feeder import placing, symbols

_MOST_LABELLED = 400  # sections
_MOST_DRAWN = 20_000
_NODE_LETTERS = 7
_SECTION_LETTERS = 9
_MICROGRID_LETTERS = 10
_LOAD_LETTERS = 12

# Sizes in pixels.
_COLUMN_WIDTH = 74
_ROW_HEIGHT = 34
_OUTLINE_WIDTH = 640
_OUTLINE_HEIGHT = 520
_DEVICE_INSET = 15  # from the end of its section
_NODE_RADIUS = 2.2
_LOAD_DOT_RADIUS = 1.6
_SOURCE_SIDE = 8
_NODE_LABEL_OFFSET = -3 + 10j
_MICROGRID_LABEL_OFFSET = 12 + 19j
_TIE_RISE = -40j  # of the control points of a tie's arc


def draw(feeder: Feeder, results: Mapping[str, Result]) -> Drawing:
    """Draw a feeder in the way that suits its size. The places that a ranking chose are numbered."""
    if len(feeder.sections) > _MOST_DRAWN:
        return notice(f"{len(feeder.sections):,} sections are too many to draw.")
    trees = branches(feeder.sources, feeder.sections)
    diagram = _Diagram(feeder, [branch for tree in trees.values() for branch in tree], _ranks(results))
    if places := placing.on_map(feeder, diagram.branches):
        return diagram.as_map(places)
    cells = placing.on_grid(trees)
    if len(diagram.branches) > _MOST_LABELLED:
        width = _OUTLINE_WIDTH / (max(cell.column for cell in cells.values()) + 1)
        height = _OUTLINE_HEIGHT / (max(cell.row for cell in cells.values()) + 1)
        return diagram.as_outline(_scaled(cells, width, height))
    return diagram.in_full(_scaled(cells, _COLUMN_WIDTH, _ROW_HEIGHT))


def with_choice(feeder: Feeder, result: Result) -> list[Drawing]:
    """The diagram with the places that this result of a ranking chose."""
    return [draw(feeder, {result.method: result})]


def _scaled(cells: Mapping[str, placing.Cell], width: float, height: float) -> dict[str, Point]:
    return {node: complex(cell.column * width, cell.row * height) for node, cell in cells.items()}


def _ranks(results: Mapping[str, Result]) -> dict[str, int]:
    names = results["ranking"].tables["chosen"]["name"] if "ranking" in results else ()
    return {name: rank for rank, name in enumerate(names, 1)}


class _Diagram:
    """Draws one feeder once, in one of three ways. Each takes the place of every node."""

    def __init__(self, feeder: Feeder, in_order: list[Branch], ranks: dict[str, int]) -> None:
        self.branches = in_order
        self._feeder = feeder
        self._ranks = ranks  # by section
        self._canvas = Canvas()
        self._microgrid_at = {microgrid.section: microgrid.name for microgrid in feeder.microgrids}
        self._microgrid_nodes: set[str] = set()
        for branch in in_order:
            if self._name(branch) in self._microgrid_at or branch.upstream in self._microgrid_nodes:
                self._microgrid_nodes.add(branch.downstream)

    def _name(self, branch: Branch) -> str:
        return self._feeder.sections[branch.row].name

    def in_full(self, places: dict[str, Point]) -> Drawing:
        """With every device and name, and a legend."""
        canvas = self._canvas
        self._named_ties(places)
        for branch in self.branches:
            self._named_section(branch, places[branch.upstream], places[branch.downstream])
        self._named_loads(places)
        for source in dict.fromkeys(self._feeder.sources):
            canvas.line(places[source] - 12j, places[source] + 12j, style="accent thick")
            symbols.source_name(canvas, places[source], source)
        ends = [(branch.upstream_device, branch.downstream_device) for branch in self.branches]
        symbols.legend(canvas, [device for pair in ends for device in pair if device])
        captions = []
        if self._microgrid_nodes:
            captions.append("Green is inside a microgrid.")
        if self._ranks:
            captions.append("The numbered rings are the places chosen.")
        return canvas.finish(" ".join(captions))

    def _named_ties(self, places: dict[str, Point]) -> None:
        """A tie along the top row is an arc. Any other would cross lines, so each of its ends carries its name."""
        for tie in self._feeder.ties:
            start = places[tie.from_]
            end = places[tie.to]
            if start.imag == end.imag == 0:
                self._canvas.path("M{}C{} {} {}", [start, start + _TIE_RISE, end + _TIE_RISE, end], "warm dashed")
                self._canvas.label((start + end) / 2 - 30j, shortened(tie.name), "warm")
            else:
                symbols.open_tie_end(self._canvas, start, tie.name)
                symbols.open_tie_end(self._canvas, end, tie.name)

    def _named_section(self, branch: Branch, start: Point, end: Point) -> None:
        """A section runs down to its row and then to the right, where its devices and its name are."""
        canvas = self._canvas
        name = self._name(branch)
        corner = complex(start.real, end.imag)
        near_device = corner + _DEVICE_INSET
        canvas.line(start, corner, end)
        if branch.downstream in self._microgrid_nodes:
            canvas.line(near_device, end, style="good thick")
        if name in self._microgrid_at:
            microgrid = shortened(self._microgrid_at[name], _MICROGRID_LETTERS)
            canvas.label(corner + _MICROGRID_LABEL_OFFSET, microgrid, "good bold", "start")
            symbols.device(canvas, "breaker", near_device)
        if name in self._ranks:
            symbols.rank(canvas, near_device, self._ranks[name])
        canvas.label((corner + end) / 2 - 9j, shortened(name, _SECTION_LETTERS), "soft")
        symbols.device(canvas, branch.upstream_device, near_device)
        symbols.device(canvas, branch.downstream_device, end - _DEVICE_INSET)
        canvas.circle(end, _NODE_RADIUS, "solid")
        canvas.label(end + _NODE_LABEL_OFFSET, shortened(branch.downstream, _NODE_LETTERS), "faint", "end")

    def _named_loads(self, places: dict[str, Point]) -> None:
        """One arrow at each node with loads, named after the first of them."""
        feeding = {branch.upstream for branch in self.branches}
        names_at = defaultdict(list)
        for load in self._feeder.loads:
            names_at[load.node].append(load.name)
        for node, (first, *others) in names_at.items():
            text = shortened(first, _LOAD_LETTERS) + (f" +{len(others)}" if others else "")
            symbols.load(self._canvas, places[node], text, line_goes_on=node in feeding)

    def as_map(self, places: dict[str, Point]) -> Drawing:
        """With straight sections and no names but those of the sources."""
        self._bare_sections(places, square=False)
        for tie in self._feeder.ties:
            self._canvas.line(places[tie.from_], places[tie.to], style="warm dashed")
        self._load_dots(places)
        for branch in self.branches:
            middle = (places[branch.upstream] + places[branch.downstream]) / 2
            if len(self.branches) <= _MOST_LABELLED:
                symbols.device(self._canvas, branch.upstream_device or branch.downstream_device, middle)
            self._rank(branch, middle)
        self._source_boxes(places)
        return self._canvas.finish("By its coordinates. Dots are loads, and dashes ties.")

    def as_outline(self, places: dict[str, Point]) -> Drawing:
        """With only the shape of the feeder."""
        self._bare_sections(places, square=True)
        self._load_dots(places)
        for branch in self.branches:
            self._rank(branch, places[branch.downstream])
        self._source_boxes(places)
        return self._canvas.finish(f"The outline of {len(self.branches):,} sections.")

    def _bare_sections(self, places: dict[str, Point], square: bool) -> None:
        """One path for the sections outside microgrids, and one for those inside. `square` ones turn a corner."""
        outside: list[Point] = []
        inside: list[Point] = []
        for branch in self.branches:
            start = places[branch.upstream]
            end = places[branch.downstream]
            corner = complex(start.real, end.imag) if square else start
            points = inside if branch.downstream in self._microgrid_nodes else outside
            points += [start, corner, end]
        for points, style in ((outside, "thin" if square else ""), (inside, "good thick")):
            self._canvas.path("M{}L{}L{}" * (len(points) // 3), points, style)

    def _load_dots(self, places: dict[str, Point]) -> None:
        if len(self._feeder.loads) <= _MOST_LABELLED:
            for load in self._feeder.loads:
                self._canvas.circle(places[load.node], _LOAD_DOT_RADIUS, "solid accent")

    def _rank(self, branch: Branch, at: Point) -> None:
        if rank := self._ranks.get(self._name(branch)):
            symbols.rank(self._canvas, at, rank)

    def _source_boxes(self, places: dict[str, Point]) -> None:
        for source in self._feeder.sources:
            self._canvas.box(places[source], _SOURCE_SIDE, _SOURCE_SIDE, "solid accent")
            symbols.source_name(self._canvas, places[source], source)
