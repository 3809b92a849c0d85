"""Each kind of study as an SVG drawing. The drawing of each kind is defined in `relcore.views`."""

from relcore.result import Result
from relcore.study import Study
from relcore.views.common.canvas import Drawing
from relcore.views.common.view import view_of

__all__ = ["Drawing", "draw", "table_drawings"]


def draw(study: Study, *results: Result) -> Drawing:
    """Draw a study.

    Parameters
    ----------
    study : Study
        The study to draw.
    *results : Result
        Results of that study. Some kinds mark what these show, such as the buses that lose most energy.

    Returns
    -------
    Drawing
        It shows in Jupyter, and its `svg` is the text of an SVG file.

    Examples
    --------
    >>> import relcore
    >>> draw(relcore.example("bridge")).svg.startswith("<svg")
    True
    """
    return view_of(study.kind).draw(study, {result.method: result for result in results})


def table_drawings(study: Study, name: str, *results: Result) -> list[Drawing]:
    """The drawings that go with one result table, such as a frame's mechanisms. Most tables have none."""
    make = view_of(study.kind).table_drawings.get(name)
    having = [result for result in results if len(result.tables.get(name, ()))]
    return list(make(study, having[0])) if make and having else []
