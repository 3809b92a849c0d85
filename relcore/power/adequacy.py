"""What the results of the generation and composite studies both mean."""

from relcore.result import Quantity

QUANTITIES = {
    "lolp": Quantity("LOLP", help="Loss-of-load probability: the share of the time that some load is not served."),
    "lole_hours": Quantity("LOLE", "h/yr", "Loss-of-load expectation: the hours in a year with some load not served."),
    "eens_mwh": Quantity("EENS", "MWh/yr", "The expected energy not supplied."),
    "lolf_per_year": Quantity("LOLF", "/yr", "Loss-of-load frequency: how often a shortage begins."),
    "mean_duration_hours": Quantity("Mean duration", "h", "The mean length of a shortage: LOLE over LOLF."),
}
