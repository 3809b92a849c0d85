"""The tables of a generation study, besides its units."""

from relcore.columns import Count, Name, Number, Row, column
from relcore.power.demand import MOST_LOAD_MW, LoadStep
from relcore.power.units import MOST_MW, OutageData


class DeratedState(Row):
    """A partial outage, which a unit enters from full capacity and leaves for full capacity."""

    unit: Name = column("Unit", "The unit that can run derated.", refers_to="units")
    outage_mw: Number = column("Outage", "The capacity that it then lacks.", unit="MW", gt=0, le=MOST_MW)
    probability: Number = column("Probability", "The share of the time in this state.", ge=0, le=1)
    failures_per_year: Number | None = column(
        "Deratings",
        "For frequencies: how often it enters this state per year at full capacity. Or give the duration.",
        unit="/yr",
        default=None,
        ge=1e-12,
        le=1e9,
    )
    repair_hours: Number | None = column(
        "Duration", "The mean time until it is back at full capacity.", unit="h", default=None, ge=1e-9, le=1e12
    )


class Hour(LoadStep):
    """A step of the load table, with the wind and solar power in it."""

    wind_mw: Number = column(
        "Wind", "The wind power in this step.", unit="MW", advanced=True, default=0.0, ge=0, le=MOST_LOAD_MW
    )
    solar_mw: Number = column(
        "Solar", "The solar power in this step.", unit="MW", advanced=True, default=0.0, ge=0, le=MOST_LOAD_MW
    )


class Maintenance(Row):
    """A planned outage of whole days, which comes in every year."""

    unit: Name = column("Unit", "The unit to take out.", refers_to="units")
    first_day: Count = column(
        "First day",
        "The day on which it goes out. Day 1 is 1 January if the load has times, and otherwise its first day.",
        ge=1,
        le=10**6,
    )
    days: Count = column("Days", "For how long. Past the end of the year it goes on at the start.", ge=1, le=10**6)
    count: Count = column("Count", "How many of the identical units.", default=1, ge=1, le=10**6)


class _Store(Row):
    """A class of its own only so that these columns come before the outage data."""

    name: Name = column("Name", "The battery or pumped store.")
    power_mw: Number = column("Power", "The most that it charges or discharges at.", unit="MW", ge=0, le=MOST_MW)
    energy_mwh: Number = column("Energy", "What it can deliver when full.", unit="MWh", ge=0, le=1e12)
    efficiency: Number = column("Efficiency", "The round trip.", default=1.0, gt=0, le=1)
    initial_charge: Number = column(
        "Initial charge", "Its share of full at the start of each year.", default=1.0, ge=0, le=1
    )


class Storage(OutageData, _Store):
    """A battery or a pumped store. Without outage data it never fails."""

    @property
    def has_outage_data(self) -> bool:
        """Whether any of the outage columns is filled."""
        return any(getattr(self, key) is not None for key in OutageData.model_fields)
