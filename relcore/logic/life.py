"""How likely a component is to work."""

from collections.abc import Iterator

from relcore.columns import Number, Place, Row, column
from relcore.errors import Fault


class Life(Row):
    """The columns that say how a component or node fails."""

    reliability: Number | None = column(
        "Reliability", "The probability that it works. Or give its unreliability.", default=None, ge=0, le=1
    )
    unreliability: Number | None = column(
        "Unreliability", "The probability that it fails: the better way to give a small one.", default=None, ge=0, le=1
    )

    @property
    def life(self) -> dict[str, float]:
        """The cells that are filled."""
        return {key: value for key in Life.model_fields if (value := getattr(self, key)) is not None}

    def life_faults(self, place: Place) -> Iterator[Fault]:
        if len(self.life) > 1:
            yield place.fault("unreliability", "reliability is given too. Keep one of the two.")

    def chances(self) -> tuple[float, float]:
        """Of working, and of failing."""
        if self.reliability is not None:
            return self.reliability, 1 - self.reliability
        return 1 - (self.unreliability or 0.0), self.unreliability or 0.0
