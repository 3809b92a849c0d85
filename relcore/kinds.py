"""The kinds of study, by the name that a study file gives."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from relcore.errors import InputError, InputProblem, not_one_of, quoted
from relcore.study import Study

# A line for each kind, in the order of the menus. Its view in relcore.views is found by the kind's name.
_LISTED = (
    "relcore.power.feeder:Feeder",
    "relcore.power.generation:Generation",
    "relcore.power.composite:Composite",
    "relcore.structural.limit_state:LimitState",
    "relcore.structural.frame:Frame",
    "relcore.logic.network:Network",
    "relcore.logic.fault_tree:FaultTree",
    "relcore.markov:Markov",
)

KINDS: dict[str, type[Study]] = {kind.kind: kind for kind in map(resolve_name, _LISTED)}


def kind_of(data: object) -> type[Study]:
    """The class of study that some data name as their `kind`."""
    if not isinstance(data, Mapping):
        raise InputError(
            f"A study is a mapping of settings and tables that starts with format and kind, not {quoted(data)}."
        )
    kind = data.get("kind")
    if kind is None:
        raise InputError(InputProblem(f"is missing. Give one of {', '.join(KINDS)}.", column="kind"))
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(InputProblem(not_one_of(kind, "a kind of study", KINDS), column="kind"))
    return KINDS[kind]


def from_dict(data: Mapping[str, Any]) -> Study:
    """Build a study from what a study file holds.

    Parameters
    ----------
    data : mapping
        The `kind`, the settings and the tables. A table is a list of rows, or a DataFrame.

    Examples
    --------
    >>> units = [{"name": "A", "capacity_mw": 100, "forced_outage_rate": 0.1}]
    >>> print(from_dict({"kind": "generation", "peak_mw": 50, "units": units}).run()["lolp"])
    0.1
    """
    return kind_of(data)(**{str(key): value for key, value in data.items()})
