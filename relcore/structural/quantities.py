"""What the results of a structural study mean."""

from relcore.result import Quantity

_BOUND = "A bound on the system's failure probability, from the linearised limit states"

QUANTITIES = {
    "pf": Quantity("Failure probability", help="The probability that the margin is zero or below."),
    "beta": Quantity("Reliability index β", help="The standard normal value with pf above it; negative past pf = 0.5.", higher_is_better=True),
    "pf_simple_low": Quantity("Simple bound, low", help=f"{_BOUND} one at a time."),
    "pf_simple_high": Quantity("Simple bound, high", help=f"{_BOUND} one at a time."),
    "pf_ditlevsen_low": Quantity("Ditlevsen bound, low", help=f"{_BOUND} in pairs."),
    "pf_ditlevsen_high": Quantity("Ditlevsen bound, high", help=f"{_BOUND} in pairs."),
    "margin_mean": Quantity("Mean margin", help="The mean of the margin, in the formula's units."),
    "margin_std": Quantity("Deviation of the margin", help="Its standard deviation, in the formula's units."),
    "undefined": Quantity("Undefined samples", help="The share of samples in which the formula has no value."),
    "limit_states": Quantity("Limit states", help="Each limit state by itself."),
    "design_point": Quantity("Design point", help="The likeliest values of the variables at failure."),
    "limit_state": Quantity("Limit state"),
    "variable": Quantity("Variable"),
    "alpha": Quantity("Sensitivity α", help="Positive for a load, negative for a resistance. The squares add up to 1."),
    "iterations": Quantity("Iterations", help="The steps of the search that found each design point."),
    "iteration": Quantity("Step"),
    "margin": Quantity("Margin", help="The value of the formula at this step."),
    "mode_correlations": Quantity("Correlations", help="Between the linearised limit states."),
    "a": Quantity("Limit state"),
    "b": Quantity("With"),
    "rho": Quantity("Correlation"),
    "margin_histogram": Quantity("Margin histogram", help="The distribution of the (system's) margin."),
    "probability": Quantity("Share of samples", help="The share of the samples that fall in this range."),
}
