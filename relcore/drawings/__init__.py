"""Each kind of study as an SVG drawing."""

from collections.abc import Callable, Mapping
from typing import Any

from relcore.drawings import blocks, distributions, single_line
from relcore.drawings.canvas import Drawing
from relcore.result import Result
from relcore.study import Study

__all__ = ["Drawing", "draw"]

_DRAWERS: dict[str, Callable[[Any, Mapping[str, Result]], Drawing]] = {
    "feeder": single_line.draw,
    "limit_state": distributions.draw,
    "network": blocks.draw,
}


def draw(study: Study, *results: Result) -> Drawing:
    """The model, marked with what its results show where the kind has a way to."""
    return _DRAWERS[study.kind](study, {result.method: result for result in results})
