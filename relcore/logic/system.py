"""What every method needs to know of a network or a fault tree, and which indices hold its probabilities."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from relcore.logic.life import Lives

SPANS = 50  # between the rows of the table over_time
_NAMES_SHOWN = 10


class OutcomeNames(NamedTuple):
    """The indices that hold the probability of being failed, and those that hold the probability of working."""

    failing: list[str]
    working: list[str]


@dataclass(frozen=True, eq=False)
class System:
    """A system's elements, apart from the logic that joins them."""

    names: Sequence[str]
    lives: Lives
    is_tree: bool
    model_warnings: list[str]
    failures_can_help: bool = False  # some element with a rate stands under a negation
    connectors: Collection[str] = ()  # elements that cannot fail, which the importance table leaves out

    @property
    def is_repaired(self) -> bool:
        """Whether any element is repaired."""
        return bool(self.lives.repairable.any())

    @property
    def can_recover(self) -> bool:
        """Whether it may work again after failing. If not, working at a time means never having failed before."""
        return self.is_repaired or self.failures_can_help or bool(self.lives.formulas)

    @property
    def has_mission_history(self) -> bool:
        """Whether the reliability over the mission is wanted, and has to be found by following the system in time."""
        return self.lives.mission is not None and self.can_recover and not self.lives.formulas

    @property
    def outcome_names(self) -> OutcomeNames:
        """The indices that hold the chances of the system's state. The first failing one leads the result."""
        names = OutcomeNames(["probability"] if self.is_tree else [], [])
        if self.is_repaired:
            names.failing.append("unavailability")
            names.working.append("availability")
        # Without a mission time, a network keeps its long-run values under these two keys too.
        state_is_reliability = not self.is_tree if self.lives.mission is None else not self.can_recover
        if state_is_reliability:
            names.failing.append("unreliability")
            names.working.append("reliability")
        return names

    @property
    def warnings(self) -> list[str]:
        """What every method must say."""
        warnings = list(self.model_warnings)
        if self.lives.mission is not None and not self.lives.has_rate.any() and not self.lives.formulas:
            warnings.append(
                "The mission time changes nothing, since every probability is fixed. Give failure rates, or clear "
                "mission_hours."
            )
        if self.lives.formulas and self.is_repaired:
            names = listed([self.names[element] for element in self.lives.formulas])
            warnings.append(
                f"The formulas of {names} do not say when these events occur or end. They are taken as they stand at "
                "the mission time, and the result has no reliability or MTTF. Give them rates to get those."
            )
        return warnings


def mixed_warnings(lives: Lives) -> list[str]:
    """What the failure frequency leaves out when only some of the elements are repaired."""
    if not (lives.repairable.any() and lives.ageing.any()):
        return []
    return [
        "Some elements are repaired and some are not. The availability takes the latter as they stand at the mission "
        "time, and the failure frequency and the mean up and down times count only the failures that the repairable "
        "ones set off. The reliability and the MTTF count them all."
    ]


def listed(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    return ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")
