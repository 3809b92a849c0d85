"""The kinds of study, by the name that a study file gives."""

from collections.abc import Mapping
from typing import Any

from relcore.errors import Fault, InputError, not_one_of, quoted
from relcore.logic.fault_tree import FaultTree
from relcore.logic.network import Network
from relcore.markov import Markov
from relcore.power.composite import Composite
from relcore.power.feeder import Feeder
from relcore.power.generation import Generation
from relcore.structural.frame import Frame
from relcore.structural.limit_state import LimitState
from relcore.study import Study

KINDS: dict[str, type[Study]] = {
    kind.kind: kind for kind in (Feeder, Generation, Composite, LimitState, Frame, Network, FaultTree, Markov)
}


def kind_of(data: object) -> type[Study]:
    if not isinstance(data, Mapping):
        raise InputError(
            f"A study is a mapping of settings and tables that starts with format and kind, not {quoted(data)}."
        )
    kind = data.get("kind")
    if kind is None:
        raise InputError(Fault(f"is missing. Give one of {', '.join(KINDS)}.", column="kind"))
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(Fault(not_one_of(kind, "a kind of study", KINDS), column="kind"))
    return KINDS[kind]


def from_dict(data: Mapping[str, Any]) -> Study:
    """A study from what a study file holds. A table is a list of rows, or a DataFrame."""
    return kind_of(data)(**{str(key): value for key, value in data.items()})
