"""The exact analysis that networks and fault trees share."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd

from relcore.columns import HOURS_PER_YEAR
from relcore.logic import timing
from relcore.logic.failure import Failure
from relcore.logic.life import Lives
from relcore.logic.sets import MinimalSets
from relcore.result import Answer, Estimate


def outcome_names(lives: Lives, failure_index: str) -> tuple[list[str], list[str]]:
    """The indices that hold the probability of failing, and those that hold the probability of working."""
    own = [failure_index], ["reliability"] if failure_index == "unreliability" else []
    if not lives.repairable.any():
        return own
    return (["unavailability", *own[0]] if own[1] else [*own[0], "unavailability"]), ["availability", *own[1]]


def mixed_warnings(lives: Lives) -> list[str]:
    if not (lives.repairable.any() and lives.ageing.any()):
        return []
    return [
        "Some elements are repaired and some are not. The latter are taken as they stand at the mission time, so the "
        "failure frequency and the mean times count only the failures that the repairable ones set off."
    ]


def analyse(failure: Failure, failure_index: str, warnings: list[str], hidden: Collection[str] = ()) -> Answer:
    """`hidden` names elements that the importance table leaves out."""
    works, fails = failure.chances[-1]
    failing, working = outcome_names(failure.lives, failure_index)
    indices = dict.fromkeys(working, works) | dict.fromkeys(failing, fails)
    if failure.lives.repairable.any():
        frequency = float(failure.pivotal() @ failure.lives.failures_per_hour())
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            indices |= {
                "failures_per_year": frequency * HOURS_PER_YEAR,
                "mean_up_hours": works / frequency,
                "mean_down_hours": fails / frequency,
            }
    if (mttf := timing.mean_time_to_failure(failure)) is not None:
        indices["mttf_hours"] = mttf

    tables, missing = {}, (["failure frequency"] if math.isnan(indices.get("failures_per_year", 0)) else [])
    cuts, paths = MinimalSets.of(failure), None
    indices |= {"cut_sets": cuts.count if cuts else math.nan, "rare_event": cuts.first_order if cuts else math.nan}
    if cuts:
        tables["cut_sets"] = cuts.table(listed := cuts.likeliest())
        if len(listed) == indices["cut_sets"]:
            indices["second_order"] = cuts.second_order(listed)
    else:
        missing.append("minimal cut sets")
    tables["importance"] = importance = _importance(failure, cuts, hidden)
    if failure.monotone:
        paths = MinimalSets.of(failure, paths=True)
        indices["path_sets"] = paths.count if paths else math.nan
        tables |= {"path_sets": paths.table(paths.likeliest())} if paths else {}
        missing += ["minimal path sets"] if not paths else []
    if fails and (unknown := int(importance["fussell_vesely"].isna().sum())):
        missing.append(f"Fussell-Vesely importance of {unknown:,} of its {len(importance):,} elements")
    if (curve := timing.over_time(failure)) is not None:
        tables["over_time"] = curve

    warnings = warnings + mixed_warnings(failure.lives)
    if missing:
        warnings.append(
            f"The probability is exact, but the system is too large to give the {', or the '.join(missing)}."
        )
    return Answer({name: Estimate(value) for name, value in indices.items()}, tables, warnings)


def _importance(failure: Failure, cuts: MinimalSets | None, hidden: Collection[str]) -> pd.DataFrame:
    if_working, if_failed, birnbaum = failure.conditionals.T
    probability = failure.chances[-1, 1]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        columns = {
            "birnbaum": birnbaum,
            "criticality": birnbaum * failure.chances[: len(birnbaum), 1] / probability,
            "fussell_vesely": (cuts.holding() if cuts else birnbaum * math.nan) / probability,
            "raw": if_failed / probability,
            "rrw": probability / if_working,
        }
    table = pd.DataFrame({"name": failure.names, **columns})
    return table[~table["name"].isin(list(hidden))].reset_index(drop=True)
