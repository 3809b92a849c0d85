"""What the results of a Boolean system mean."""

from relcore.result import Quantity

QUANTITIES = {
    "reliability": Quantity("Reliability", help="The probability of working."),
    "unreliability": Quantity("Unreliability", help="The probability of failing."),
    "cut_sets": Quantity("Minimal cut sets", help="The smallest groups of components whose failure fails the system."),
    "path_sets": Quantity("Minimal path sets", help="The smallest groups of components that keep the system working."),
    "rare_event": Quantity("Sum over cut sets", help="The rare-event approximation: an upper bound on failure."),
    "components": Quantity("Components"),
    "order": Quantity("Order", help="The number of components in the set."),
    "cut_sets.probability": Quantity("Probability", help="That all of the set have failed."),
    "path_sets.probability": Quantity("Probability", help="That all of the set work."),
    "importance": Quantity("Importance", help="How much each component matters to the system."),
    "birnbaum": Quantity("Birnbaum", help="The system's failure probability with it failed, less that with it working."),
    "criticality": Quantity("Criticality", help="The share of system failures that repairing it alone would end."),
    "fussell_vesely": Quantity("Fussell-Vesely", help="The share of system failures with it in a failed cut set."),
    "raw": Quantity("RAW", help="Risk achievement worth: the factor by which failure grows if it has failed."),
    "rrw": Quantity("RRW", help="Risk reduction worth: the factor by which failure shrinks if it never fails."),
    "trace": Quantity("Sample trace", help="The first samples of the run. A component is up when u <= its reliability."),
    "sample": Quantity("Sample"),
    "u": Quantity("u", help="The uniform random number drawn for it."),
    "up": Quantity("Up"),
    "system_up": Quantity("System up"),
}
