"""A Markov model's state diagram."""

from collections.abc import Mapping

from relcore.drawings import layout
from relcore.drawings.canvas import Canvas, Drawing, Point, notice, shortened, text_width
from relcore.markov import Markov
from relcore.result import Result

_MOST_STATES, _MOST_TRANSITIONS = 60, 300
_HEIGHT = 30


def draw(study: Markov, results: Mapping[str, Result]) -> Drawing:
    if len(study.states) > _MOST_STATES or len(study.transitions) > _MOST_TRANSITIONS:
        return notice(f"{len(study.states):,} states and {len(study.transitions):,} transitions are too many to draw.")
    widths = {state.name: max(text_width(shortened(state.name, 14)) + 20, 44) for state in study.states}
    moves = [row for row in study.transitions if row.from_ != row.to]
    edges = [(row.from_, row.to) for row in moves]
    places, canvas = layout.spread(list(widths), edges, max(widths.values()) + 85), Canvas()

    def rim(state: str, towards: Point) -> Point:
        way = towards - places[state] or 1
        return places[state] + way / max(abs(way.real) / (widths[state] / 2 + 2), abs(way.imag) / (_HEIGHT / 2 + 2))

    for row, middle in zip(moves, layout.bows(edges, places, 30), strict=True):
        _, control, _ = layout.through(places[row.from_], middle, places[row.to])
        start, end = rim(row.from_, control), rim(row.to, control)
        canvas.path("M{}Q{} {}", [start, control, end], "soft")
        canvas.arrowhead(end, end - control, "soft")
        canvas.label(0.36 * start + 0.48 * control + 0.16 * end, f"{row.rate or row.probability or 0:.4g}")
    starts = [state.name for state in study.states if state.initial] or [study.states[0].name]
    for state in study.states:
        style = ("tint accent" if state.up else "paper bad") + (" thick" if state.name in starts else "")
        canvas.box(places[state.name], widths[state.name], _HEIGHT, style, 12)
        canvas.label(places[state.name], shortened(state.name, 14), "inside bold")
    return canvas.finish("Down states are red. The start has a thick edge.")
