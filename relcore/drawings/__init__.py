"""Each kind of study as an SVG drawing."""

from collections.abc import Callable, Mapping
from typing import Any

from relcore.drawings import blocks, buses, capacity, distributions, frames, gates, single_line, states
from relcore.drawings.canvas import Drawing
from relcore.result import Result
from relcore.study import Study

__all__ = ["Drawing", "draw", "table_drawings"]

_DRAWERS: dict[str, Callable[[Any, Mapping[str, Result]], Drawing]] = {
    "feeder": single_line.draw,
    "generation": capacity.draw,
    "composite": buses.draw,
    "limit_state": distributions.draw,
    "frame": frames.draw,
    "network": blocks.draw,
    "fault_tree": gates.draw,
    "markov": states.draw,
}
_TABLE_DRAWERS: dict[str, Callable[[Any, Result], list[Drawing]]] = {
    "mechanisms": frames.mechanisms,
    "chosen": single_line.with_choice,
}


def table_drawings(study: Study, name: str, *results: Result) -> list[Drawing]:
    """The drawings that go with one table of a result, if it has any."""
    found = [result for result in results if len(result.tables.get(name, ()))]
    return _TABLE_DRAWERS[name](study, found[0]) if found and name in _TABLE_DRAWERS else []


def draw(study: Study, *results: Result) -> Drawing:
    """The model, marked with what its results show where the kind has a way to."""
    return _DRAWERS[study.kind](study, {result.method: result for result in results})
