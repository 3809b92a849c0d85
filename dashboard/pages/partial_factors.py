"""Partial safety factors against the coefficient of variation."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from relcore import partial_factors
from relcore.columns import Number, column
from relcore.common.digits import format_number
from relcore.common.validation import Inputs
from relcore.views.common import marks

from .. import forms, widgets

_FIELDS_ACROSS = 5
_DEVIATIONS_FROM_MEAN = {"5%": -1.64, "10%": -1.28}  # of the characteristic strength; `s` in the formulas
_CURVE_POINTS = 41
_LARGEST_COV = 0.3  # on the charts of the strength and the permanent load
_LARGEST_VARIABLE_LOAD_COV = 0.6
# For the rows of `design_values`: strength, permanent load and variable load.
_FORMULAS = ("(1 + s V) / exp(−α β V − V²/2)", "(1 + α β V) / (1 + 1.64 V)", "The Φ(α β) fractile over the 99% one")


class Choice(Inputs):
    """The variable whose partial factors are wanted."""

    sensitivity: Number = column(
        "Sensitivity α", "The variable's share of the reliability index.", default=0.75, ge=0, le=1
    )
    fractile: Literal["5%", "10%"] = column(
        "Characteristic strength", "1.64 or 1.28 deviations below the mean.", default="5%"
    )
    beta: Number = column("Target β", "The reliability index to design for.", default=4.75, ge=0, le=10)
    cov: Number = column(
        "Coefficient of variation V", "The standard deviation over the mean.", default=0.15, ge=0, le=0.6
    )
    mean: Number = column("Mean", "Of the strength or load.", default=100.0, ge=-1e30, le=1e30)


def show() -> None:
    """Show the factors of one variable as a strength, a permanent load and a variable load, and their curves."""
    widgets.text("Partial safety factors", "title")
    widgets.text(
        "The factor that takes a characteristic value to the design value for a target reliability index.", "caption"
    )
    inputs = forms.ask(Choice, "partial factors", _FIELDS_ACROSS)
    with widgets.reporting(Choice):
        choice = inputs()
        widgets.cards(_cards(choice))
        widgets.charts(widgets.specifications(_charts(choice)), across=3)
    widgets.text("For the factors that your own design point implies, open a limit state and go to What if.", "caption")


def _cards(choice: Choice) -> list[widgets.Card]:
    deviations = _DEVIATIONS_FROM_MEAN[choice.fractile]
    table = partial_factors.design_values(choice.mean, choice.beta, choice.cov, choice.sensitivity, deviations)
    cards = []
    for (role, characteristic, factor, design), formula in zip(table.itertuples(index=False), _FORMULAS, strict=True):
        values = f"Characteristic {format_number(characteristic)}, design {format_number(design)}"
        cards.append(widgets.Card(role, formula, f"{factor:.4f}", lines=[values]))
    return cards


def _charts(choice: Choice) -> list[marks.Chart]:
    """A chart of the factor for each of the three roles."""
    alpha = choice.sensitivity
    strength = partial(partial_factors.strength_factor, sensitivity=alpha, s=_DEVIATIONS_FROM_MEAN[choice.fractile])
    permanent_load = partial(partial_factors.permanent_load_factor, sensitivity=alpha)
    variable_load = partial(partial_factors.variable_load_factor, sensitivity=alpha)
    return [
        _chart("Lognormal strength", strength, _LARGEST_COV),
        _chart("Normal permanent load", permanent_load, _LARGEST_COV),
        _chart("Gumbel variable load", variable_load, _LARGEST_VARIABLE_LOAD_COV),
    ]


def _chart(title: str, factor: Callable[..., Any], largest_cov: float) -> marks.Chart:
    cov = np.linspace(0, largest_cov, _CURVE_POINTS)
    curves = [
        pd.DataFrame({"x": cov, "value": factor(beta, cov), "series": f"β = {beta:.2f}"})
        for beta in partial_factors.TARGET_BETAS
    ]
    return marks.lines(pd.concat(curves), title, "Coefficient of variation V", "Partial factor")
