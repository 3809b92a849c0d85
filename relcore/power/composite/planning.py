"""Line rating against peak load."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from relcore.columns import Column, Name, NumberList, column
from relcore.common.scenarios import EVERY_ROW
from relcore.errors import Fault, InputError, quoted
from relcore.result import Answer
from relcore.sampling.options import RunOptions, Share
from relcore.study import Question
from relcore.what_if import CaseWarnings, headline_cells

if TYPE_CHECKING:
    from relcore.power.composite.model import Composite


class RatingSweep(Question):
    """The risk for each pair of a line rating and a peak load, which shows where the lines begin to limit."""

    label: ClassVar[str] = "Rating against peak"

    line: Name = column("Line", "The line whose rating to vary, or * for all.", default=EVERY_ROW)
    ratings: NumberList = column(
        "Ratings", "As shares of the present ones.", default=(0.6, 0.8, 1.0, 1.5), min_length=1, max_length=50
    )
    peaks: NumberList = column(
        "Peaks", "As shares of the present one.", default=(0.8, 0.9, 1.0, 1.1), min_length=1, max_length=50
    )
    method: Name = column("Method", "A simulation uses the same random numbers for every pair.", default="monte_carlo")

    @classmethod
    def choices(cls, study: "Composite", column: Column, given: Mapping[str, object]) -> Sequence[str]:
        return {"line": [EVERY_ROW, *(line.name for line in study.lines)], "method": list(study.methods)}.get(
            column.key, ()
        )

    def answer(self, study: "Composite", options: RunOptions) -> Answer:
        chosen = {line.name for line in study.lines if line.rating_mw and self.line in (line.name, EVERY_ROW)}
        if not chosen:
            raise InputError(Fault(f"{quoted(self.line)} is no line with a rating.", column="line"))
        if min(*self.ratings, *self.peaks) <= 0:
            raise InputError("The ratings and the peaks must be above 0.")
        share, rows, warnings = Share(options, len(self.ratings) * len(self.peaks)), [], CaseWarnings(study)
        for rating in self.ratings:
            lines = [
                line.to_dict() | ({"rating_mw": (line.rating_mw or 0) * rating} if line.name in chosen else {})
                for line in study.lines
            ]
            for peak in self.peaks:
                case = study.replace(
                    lines=lines,
                    buses=[bus.to_dict() | {"load_mw": bus.load_mw * peak} for bus in study.buses],
                    load=[row.to_dict() | {"mw": row.mw * peak} for row in study.load],
                    low_mw=study.low_mw and study.low_mw * peak,
                    scenarios=[],
                )
                result = case.run(self.method, **share.next(options))
                peak_mw = max((row.mw for row in case.load if row.count), default=case.total_mw)
                rows.append({"rating_share": rating, "peak_mw": peak_mw, **headline_cells(study, result)})
                warnings.add(f"Ratings {rating:g}, peak {peak:g}", result.warnings)
        return Answer({}, {"ratings": pd.DataFrame(rows)}, warnings.merged())
