"""The tables of a feeder."""

from typing import Annotated, Literal

from relcore.columns import ANY_CASE, Count, Name, Number, Row, Text, column

Device = Annotated[Literal["breaker", "recloser", "fuse", "disconnector"], ANY_CASE]
RepairFamily = Annotated[Literal["exponential", "lognormal", "weibull", "gamma", "fixed"], ANY_CASE]
SHAPED_REPAIRS = ("lognormal", "weibull", "gamma")

_DEVICE_HELP = "A breaker, recloser or fuse clears faults. Any device isolates them."
LARGEST = 1e12  # far past any real value, and small enough that no sum of squares overflows


class Section(Row):
    name: Name = column("Name", "The line, cable or transformer.", defines="sections")
    from_: Name = column("From", "The node at one end. Either way round will do.", alias="from", defines="nodes")
    to: Name = column("To", "The node at the other end.", defines="nodes")
    failures_per_year: Number | None = column(
        "Failures", "Its failure rate. Or give a length and a rate per km.", unit="/yr", default=None, ge=0, le=LARGEST
    )
    repair_hours: Number = column("Repair", "The mean time to repair or replace it.", unit="h", ge=0, le=LARGEST)
    from_device: Device | None = column("Device at From", _DEVICE_HELP, default=None)
    to_device: Device | None = column("Device at To", _DEVICE_HELP, default=None)
    length_km: Number | None = column(
        "Length", "Used with a rate per km.", advanced=True, unit="km", default=None, ge=0, le=LARGEST
    )
    failures_per_km_year: Number | None = column(
        "Failures per km", "The failure rate of each km.", advanced=True, unit="/km/yr", default=None, ge=0, le=LARGEST
    )
    device_success: Number = column(
        "Device success",
        "The probability that its breaker, recloser or fuse opens on a fault.",
        advanced=True,
        default=1.0,
        ge=0,
        le=1,
    )
    repair_distribution: RepairFamily | None = column(
        "Repair distribution",
        "Of the simulated repair times, where it differs from the study's.",
        advanced=True,
        default=None,
    )
    repair_cov: Number | None = column(
        "Repair CoV",
        "Deviation over mean of a lognormal, Weibull or gamma repair time.",
        advanced=True,
        default=None,
        ge=1e-6,
        le=10,
    )

    @property
    def rate(self) -> float:
        if self.failures_per_year is not None:
            return self.failures_per_year
        return (self.length_km or 0.0) * (self.failures_per_km_year or 0.0)


class Load(Row):
    name: Name = column("Name", "The load point.")
    node: Name = column("Node", "The node that feeds it.", refers_to="nodes")
    customers: Count = column("Customers", "How many customers it serves.", ge=0, le=10**12)
    average_kw: Number = column("Average load", "Its mean demand over the year.", unit="kW", ge=0, le=LARGEST)
    peak_kw: Number | None = column(
        "Peak load", "Its highest demand, for the record.", advanced=True, unit="kW", default=None, ge=0
    )
    sector: Text = column("Sector", "Residential, commercial and so on, for the record.", advanced=True, default="")


class Tie(Row):
    name: Name = column("Name", "The normally open point.")
    from_: Name = column("From", "The node at one end.", alias="from", refers_to="nodes")
    to: Name = column("To", "The node or source at the other end.", refers_to="nodes")
    transfer_probability: Number = column(
        "Transfer probability", "The probability that it can take load when needed.", default=1.0, ge=0, le=1
    )
