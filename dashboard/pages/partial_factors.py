"""Partial safety factors against the coefficient of variation."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
import streamlit as st

from relcore import partial_factors
from relcore.charts import marks
from relcore.columns import Number, column
from relcore.common.digits import format_number
from relcore.common.validation import Inputs

from .. import forms, widgets


class Choice(Inputs):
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


def _chart(title: str, factor: Callable[..., Any], most: float) -> marks.Chart:
    cov = np.linspace(0, most, 41)
    curves = [
        pd.DataFrame({"x": cov, "value": factor(beta, cov), "series": f"β = {beta:.2f}"})
        for beta in partial_factors.TARGET_BETAS
    ]
    return marks.lines(pd.concat(curves), title, "Coefficient of variation V", "Partial factor")


def show() -> None:
    widgets.text("Partial safety factors", "title")
    widgets.text(
        "The factor that takes a characteristic value to the design value for a target reliability index.", "caption"
    )
    inputs = forms.ask(Choice, "partial factors", 5)
    with widgets.reporting(Choice):
        choice = inputs()
        alpha, s = choice.sensitivity, -1.64 if choice.fractile == "5%" else -1.28
        table = partial_factors.design_values(choice.mean, choice.beta, choice.cov, alpha, s)
        formulas = [
            "(1 + s V) / exp(−α β V − V²/2)",
            "(1 + α β V) / (1 + 1.64 V)",
            "The Φ(α β) fractile over the 99% one",
        ]
        widgets.cards(
            (
                role,
                formula,
                f"{factor:.4f}",
                "",
                [f"Characteristic {format_number(typical)}, design {format_number(design)}"],
            )
            for (role, typical, factor, design), formula in zip(table.itertuples(index=False), formulas, strict=True)
        )
        made = [
            _chart("Lognormal strength", partial(partial_factors.strength_factor, sensitivity=alpha, s=s), 0.3),
            _chart("Normal permanent load", partial(partial_factors.permanent_load_factor, sensitivity=alpha), 0.3),
            _chart("Gumbel variable load", partial(partial_factors.variable_load_factor, sensitivity=alpha), 0.6),
        ]
        widgets.charts(widgets.specifications(made), across=3)
    st.caption("For the factors that your own design point implies, open a limit state and go to What if.")
