"""What the results of a composite study mean."""

from relcore.power import adequacy
from relcore.result import Quantity

QUANTITIES = adequacy.QUANTITIES | {
    "state_frequency_per_year": Quantity(
        "Curtailments", "/yr", "The textbook count: every entry to a failed state, also from another failed one."
    ),
    "load_curtailed_mw_per_year": Quantity("Load curtailed", "MW/yr", "The MW shed, summed over those curtailments."),
    "mean_curtailment_mw": Quantity("Load per curtailment", "MW", "The load curtailed over the curtailments."),
    "mean_curtailment_mwh": Quantity("Energy per curtailment", "MWh", "EENS over the curtailments."),
    "mean_curtailment_hours": Quantity("Time per curtailment", "h", "LOLE over the curtailments."),
    "isolation_eens_mwh": Quantity("EENS from isolation", "MWh/yr", "Lost while cut off from every plant."),
    "isolation_share": Quantity("Share from isolation", help="The share of EENS lost while cut off from every plant."),
    "bulk_interruption": Quantity("Bulk interruption index", "MW/MW/yr", "The load curtailed over the peak load."),
    "bulk_energy_curtailment": Quantity("Bulk energy curtailment index", "MWh/MW/yr", "EENS over the peak load."),
    "severity_minutes": Quantity("Severity index", "system min/yr", "EENS as minutes of the whole peak load."),
    "unexamined_probability": Quantity("Probability not examined", help="Of the states that the enumeration left out."),
    "lolp_upper": Quantity("LOLP, upper bound", help="If every state left out failed."),
    "eens_upper_mwh": Quantity("EENS, upper bound", "MWh/yr", "If every state left out lost all the load."),
    "states": Quantity("States examined", help="Identical units at a bus count as one kind."),
    "load_points": Quantity(
        "Load points", help="By priority: the lowest is shed first, and among equals the later row."
    ),
    "maxima": Quantity("Maxima", help="The worst curtailments in states with a probability above 1e-8."),
    "max_mw": Quantity("Most load", "MW", "The largest curtailment."),
    "max_mwh": Quantity("Most energy", "MWh", "The largest curtailment times its state's mean duration."),
    "max_hours": Quantity("Longest", "h", "The longest mean duration of a state with a curtailment."),
    "max_mw_state": Quantity("Most load: out"),
    "max_mwh_state": Quantity("Most energy: out"),
    "max_hours_state": Quantity("Longest: out"),
    "contingencies": Quantity("Contingencies", help="The states that add most to EENS."),
    "outages": Quantity("Out", help="Everything else is in service."),
    "probability": Quantity("Probability"),
    "frequency_per_year": Quantity("Frequency", "/yr", "How often the state is entered."),
    "curtailed_mw": Quantity("Shed at the peak", "MW"),
    "contingencies.share": Quantity("Share of EENS"),
    "effort": Quantity(
        "Effort", help="The states that were not found in the cache, and the linear programs that they needed."
    ),
    "states_judged": Quantity("States judged"),
    "programmes": Quantity("Linear programs"),
    "ratings": Quantity("Rating against peak", help="The risk for each pair of a line rating and a peak load."),
    "rating_share": Quantity("Ratings", help="As a share of the present ones."),
    "peak_mw": Quantity("Peak load", "MW"),
}
