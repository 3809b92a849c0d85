"""The planner's questions about a feeder: where to put something, and what a microgrid's resources are worth."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np
import pandas as pd

from relcore import _core
from relcore.columns import ANY_CASE, Column, Count, Number, Text, column
from relcore.errors import AnalysisError, Fault, InputError, not_one_of
from relcore.power.feeder.causes import Causes
from relcore.power.feeder.costs import Costs
from relcore.power.feeder.effects import Effects
from relcore.power.feeder.islands import TRACE, Islands
from relcore.power.feeder.rows import amount, chance
from relcore.power.feeder.zones import DEVICES, NONE, RECLOSER, Layout
from relcore.result import Answer
from relcore.sampling.generators import SFC64
from relcore.sampling.options import RunOptions, Share
from relcore.study import Question
from relcore.what_if import compare_cases

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_Case = tuple[Layout, Causes]


def _judge(feeder: "Feeder") -> Callable[[_Case], dict[str, float]]:
    """The system's indices alone, which take no sweep over the loads."""
    customers, kw = np.array([(load.customers, load.average_kw) for load in feeder.loads], float).T
    costs = Costs.of(feeder)

    def indices(case: _Case) -> dict[str, float]:
        effects = Effects.of(feeder, case[0].zones(), case[1])
        rates, hours = case[1].rate[effects.cause], effects.hours
        reached = rates * effects.reached(customers / customers.sum())
        found = {
            "saifi": reached @ effects.counts,
            "saidi": reached @ hours,
            "ens": rates * hours @ effects.reached(kw),
            "maifi": reached @ effects.blinks,
        }
        if feeder.damage:
            found["ecost"] = np.sum(
                [rates * m @ effects.reached(own) for m, own in zip(costs.measures(effects), costs.kw, strict=True)], 0
            )
        return {key: float(value) for key, value in found.items()}

    return indices


class Ranking(Question):
    """Tries a device or a microgrid at the source end of every section, and ranks the places. For several, it takes
    the best place, then the best given that one, and so on."""

    label: ClassVar[str] = "Best places"

    device: Annotated[Literal["recloser", "fuse", "disconnector", "microgrid"], ANY_CASE] = column(
        "Add a", "A disconnector is a switch.", default="recloser"
    )
    index: Annotated[Literal["saidi", "saifi", "ens", "maifi", "ecost"], ANY_CASE] = column(
        "To improve", "The index to rank by.", default="saidi"
    )
    count: Count = column("How many", "To place in all.", default=1, ge=1, le=20)
    islanding_success: Number = chance("Islanding success", "Of a microgrid, which is taken to have no limit.")
    failures_per_year: Number = amount("Its failures", "Of a microgrid's own equipment.", "/yr", 0.0)
    repair_hours: Number = amount("Its repair", "Of a microgrid's own equipment.", "h", 5.0)

    def _placed(self, case: _Case, row: int) -> _Case | None:
        """A recloser may also take the place of a lesser device."""
        (layout, causes), slot = case, int(case[0].section_slots[row])
        if slot in layout.microgrid_slots:
            return None
        if self.device == "microgrid":
            equipment = causes.with_equipment(slot, self.failures_per_year, self.repair_hours)
            return layout.with_microgrids([row], [self.islanding_success]), equipment
        free = layout.device[slot] == NONE or (self.device == "recloser" and layout.device[slot] != RECLOSER)
        return (layout.with_device(slot, DEVICES.index(self.device)), causes) if free else None

    def answer(self, study: "Feeder", options: RunOptions) -> Answer:
        if self.index == "ecost" and not study.damage:
            raise InputError(Fault("ecost needs the damage table.", column="index"))
        layout, judge, rows = Layout.of(study), _judge(study), range(len(study.sections))
        case, share = (layout, Causes.of(study, layout)), Share(options, self.count * (len(rows) // 100 + 1))
        base, rounds = judge(case), []
        for _ in range(self.count):
            tried = {}
            for row in rows:
                if row % 100 == 0:
                    share.next(options)
                if trial := self._placed(case, row):
                    tried[row] = {"name": study.sections[row].name, **judge(trial)}
            if not tried:
                break
            order = sorted(tried, key=lambda row: float(f"{tried[row][self.index]:.12g}"))
            rounds.append([tried[row] for row in order])
            case = self._placed(case, order[0]) or case
        if not rounds:
            raise AnalysisError(
                f"Every section has a device at its source end, so there is no place for a {self.device}."
            )

        def table(found: list[dict[str, Any]]) -> pd.DataFrame:
            frame = pd.DataFrame(found)
            return frame.assign(
                **{
                    f"{key}_improvement": (100 * (1 - frame[key] / value)).round(9) + 0.0
                    for key, value in base.items()
                    if value
                }
            )

        warnings = ["The microgrids are taken to carry their load without limit here."] if study.resources else []
        return Answer({}, {"chosen": table([found[0] for found in rounds]), "ranking": table(rounds[0])}, warnings)


class Islanding(Question):
    """Shows how far an unlimited microgrid flatters the result, beside one with its real resources, and follows one
    outage hour by hour."""

    label: ClassVar[str] = "Microgrid resources"

    microgrid: Text = column("Microgrid", "The one to follow. Blank takes the first with resources.", default="")
    day: Count = column("Day", "Of the year, on which the outage begins.", default=172, ge=1, le=365)
    hour: Number = column("Hour", "Of that day.", default=15.0, ge=0, le=24)
    hours: Number = column("Outage", "How long it lasts.", unit="h", default=24.0, ge=0.01, le=1000)

    @classmethod
    def applies(cls, study: "Feeder") -> bool:
        return bool(study.resources)

    @classmethod
    def choices(cls, study: "Feeder", column: Column, given: Mapping[str, Any]) -> Sequence[str]:
        return list(dict.fromkeys(row.microgrid for row in study.resources)) if column.key == "microgrid" else ()

    def answer(self, study: "Feeder", options: RunOptions) -> Answer:
        supplied = [row.microgrid for row in study.resources]
        if not supplied:
            raise InputError(Fault("is empty. List what the microgrid runs on.", "resources"))
        if (name := self.microgrid or supplied[0]) not in supplied:
            raise InputError(Fault(not_one_of(name, "a microgrid with resources", set(supplied)), column="microgrid"))
        unlimited = study.replace(resources=[], scenarios=[])
        cases = {"No microgrid": unlimited.replace(microgrids=[]), "Unlimited": unlimited, "With its resources": study}
        compared, islands = compare_cases(cases, "monte_carlo", options), Islands.of(study, Layout.of(study).zones())
        start, stream = 24 * (self.day - 1) + self.hour, SFC64().stream(options.get("seed") or 0)
        trace = _core.trace_island(islands, islands.names.index(name), stream, start, self.hours, 10_000)[
            :, : len(TRACE)
        ]
        return Answer({}, compared.tables | {"islanding": pd.DataFrame(trace, columns=list(TRACE))}, compared.warnings)


QUESTIONS: Mapping[str, type[Question]] = {"ranking": Ranking, "islanding": Islanding}
