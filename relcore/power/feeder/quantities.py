"""What a feeder's results mean."""

from relcore.result import Quantity

QUANTITIES = {
    "saidi": Quantity("SAIDI", "h/customer/yr", "The hours that the average customer is without supply in a year."),
    "saifi": Quantity("SAIFI", "/customer/yr", "The interruptions that the average customer has in a year."),
    "caidi": Quantity("CAIDI", "h", "The mean length of a customer's interruption: SAIDI over SAIFI."),
    "asai": Quantity("ASAI", "", "The share of the year that the average customer has supply.", True),
    "asui": Quantity("ASUI", "", "The share of the year that the average customer is without supply."),
    "ens": Quantity("ENS", "kWh/yr", "The energy not supplied."),
    "aens": Quantity("AENS", "kWh/customer/yr", "The energy not supplied, per customer."),
    "load_points": Quantity("Load points", help="What each load point sees."),
    "failures_per_year": Quantity("Interruptions", "/yr", "How often its supply is lost."),
    "outage_hours": Quantity("Outage time", "h/yr", "How long it is without supply in a year."),
    "mean_duration_hours": Quantity("Mean duration", "h", "The mean length of one interruption."),
    "contributions": Quantity("Contributions", help="The part of each index that is due to faults on each section."),
}
