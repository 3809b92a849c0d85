"""The usual small Markov models, built from their rates."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from relcore.columns import Count, Number, Text, column
from relcore.study import Study, Template


def _rate(label: str, help: str, default: float) -> Any:
    return column(label, help, default=default, ge=0, le=1e100)


class _Rates(Template):
    failure_rate: Number = _rate("Failure rate", "Of one working unit.", 0.5)
    repair_rate: Number = _rate("Repair rate", "1 over the mean repair time.", 100.0)
    time_unit: Text = column("Time unit", "What the rates are per.", default="year")

    def build(self, moves: Iterable[tuple[str, str, float]], down: Iterable[str]) -> Study:
        from relcore.markov.model import Markov

        listed, failed = list(moves), set(down)
        states = [
            {"name": name, "up": name not in failed} for name in dict.fromkeys(n for move in listed for n in move[:2])
        ]
        transitions = [{"from": tail, "to": head, "rate": rate} for tail, head, rate in listed if rate]
        return Markov.of(
            title=self.label, time="continuous", time_unit=self.time_unit, states=states, transitions=transitions
        )


class OneUnit(_Rates):
    label: ClassVar[str] = "One repairable unit"

    def study(self) -> Study:
        return self.build([("up", "down", self.failure_rate), ("down", "up", self.repair_rate)], ["down"])


class TwoUnits(_Rates):
    """In parallel, each with its own crew."""

    label: ClassVar[str] = "Two independent units"

    second_failure_rate: Number = _rate("Failure rate, unit 2", "Of the second unit.", 0.5)
    second_repair_rate: Number = _rate("Repair rate, unit 2", "Of the second unit.", 100.0)

    def moves(self) -> list[tuple[str, str, float]]:
        first, second = (self.failure_rate, self.repair_rate), (self.second_failure_rate, self.second_repair_rate)
        pairs = [
            ("both up", "1 down", first),
            ("both up", "2 down", second),
            ("2 down", "both down", first),
            ("1 down", "both down", second),
        ]
        return [move for a, b, (there, back) in pairs for move in ((a, b, there), (b, a, back))]

    def study(self) -> Study:
        return self.build(self.moves(), ["both down"])


class CommonMode(TwoUnits):
    """One cause can take out both units, which are then repaired singly; or together, if that has a rate."""

    label: ClassVar[str] = "Two lines with common-mode outages (IEEE model)"

    common_rate: Number = _rate("Common-mode rate", "Of both failing at once.", 0.05)
    common_repair_rate: Number = _rate("Joint repair rate", "Of both coming back at once.", 0.0)

    def moves(self) -> list[tuple[str, str, float]]:
        return [
            *super().moves(),
            ("both up", "both down", self.common_rate),
            ("both down", "both up", self.common_repair_rate),
        ]


class StationOutages(CommonMode):
    """A fault in the terminal station takes out both lines, until it is switched away."""

    label: ClassVar[str] = "Two lines with station-originated outages"

    station_rate: Number = _rate("Station outage rate", "Of station faults that take out both lines.", 0.1)
    station_repair_rate: Number = _rate("Station restoration rate", "1 over the mean time to switch them back.", 4380.0)

    def study(self) -> Study:
        station = [("both up", "station out", self.station_rate), ("station out", "both up", self.station_repair_rate)]
        return self.build(self.moves() + station, ["both down", "station out"])


class Standby(_Rates):
    """One unit runs and another waits, with one repair crew. After a failed changeover the spare is started by hand."""

    label: ClassVar[str] = "A unit with a standby"

    idle_failure_rate: Number = _rate("Failure rate while waiting", "0 for a cold standby.", 0.0)
    switch_success: Number = column(
        "Changeover success", "The probability that the spare takes over at once.", default=1.0, ge=0, le=1
    )
    manual_rate: Number = _rate("Manual start rate", "1 over the mean time to start the spare by hand.", 8760.0)

    def study(self) -> Study:
        moves = [
            ("spare ready", "no spare", self.failure_rate * self.switch_success + self.idle_failure_rate),
            ("no spare", "spare ready", self.repair_rate),
            ("no spare", "both failed", self.failure_rate),
            ("both failed", "no spare", self.repair_rate),
        ]
        if self.switch_success < 1:
            stuck = self.failure_rate * (1 - self.switch_success)
            moves += [("spare ready", "not switched", stuck), ("not switched", "no spare", self.manual_rate)]
        return self.build(moves, ["both failed", "not switched"])


class SharedCrew(_Rates):
    """Identical units, all running, that queue for the crews."""

    label: ClassVar[str] = "Identical units with shared repair crews"

    units: Count = column("Units", "How many there are.", default=3, ge=1, le=100_000)
    needed: Count = column("Needed", "How many must work.", default=2, ge=1)
    crews: Count = column("Crews", "How many can be repaired at once.", default=1, ge=1)

    def study(self) -> Study:
        moves = []
        for k in range(self.units):
            moves.append((f"{k} failed", f"{k + 1} failed", (self.units - k) * self.failure_rate))
            moves.append((f"{k + 1} failed", f"{k} failed", min(k + 1, self.crews) * self.repair_rate))
        return self.build(moves, (f"{k} failed" for k in range(self.units + 1) if self.units - k < self.needed))


TEMPLATES: Mapping[str, type[Template]] = {
    "one_unit": OneUnit,
    "two_units": TwoUnits,
    "standby": Standby,
    "shared_crew": SharedCrew,
    "common_mode": CommonMode,
    "station_outages": StationOutages,
}
