"""Starting a run, and watching it."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from relcore.charts import marks
from relcore.common.digits import format_estimate
from relcore.errors import Fault, InputError
from relcore.formats import numbers
from relcore.random import PRESETS
from relcore.sampling.options import Options
from relcore.study import Simulation, Study
from relcore.views.display import method_label
from relcore.workspace import Draft

from .. import session, widgets
from ..hosting.jobs import Job
from ..hosting.services import shared
from ..hosting.visitor import visitor
from ..hosting.worker import RUN

_QUICK_SECONDS = 0.4  # a run that ends within this is shown at once, without a progress bar


def show(draft: Draft) -> None:
    job = shared().pool.get(draft.id)  # asked once: a job may end at any time, and only its watcher frees the button
    study = session.checked(draft).study
    _controls(draft, study, busy=job is not None)
    if job:
        _watch(job, study)


def _controls(draft: Draft, study: Study | None, busy: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        asked = st.button("Run", type="primary", icon=":material/play_arrow:", disabled=busy or not study, width=110)
        if not study:
            widgets.text("Mend the faults listed on the Model tab, then run.", "caption")
            return
        labels = {method: study.solvers[method].label for method in study.methods}
        methods = st.pills(
            "Methods",
            labels,
            selection_mode="multi",
            default=["analytic", study.sampling_methods[0]],
            format_func=labels.__getitem__,
            key=f"methods {draft.kind} {study.methods}",
            label_visibility="collapsed",
            persist_state="session",
        )
        _option_fields(study, methods)
    if asked:
        with widgets.reporting():
            if not methods:
                raise InputError("Choose at least one method.")
            submit(draft, RUN, {"methods": [method for method in study.methods if method in methods]})


def _option_fields(study: Study, methods: list[str]) -> None:
    solvers = [solver for method in methods if isinstance(solver := study.solvers[method], Simulation)]
    usual = ", ".join(dict.fromkeys(f"{solver.default_samples:,} {solver.sample_noun}" for solver in solvers))
    kept: dict[str, Any] = {"persist_state": "session"}
    st.text_input(
        "Samples",
        key=f"samples {study.kind}",
        placeholder=usual or "Samples",
        label_visibility="collapsed",
        width=230,
        icon=":material/casino:",
        **kept,
    )
    with st.popover("Options", type="tertiary", icon=":material/tune:"):
        st.text_input(
            "Seed",
            key="seed",
            placeholder="A new one for each run",
            help="The same seed repeats a run exactly.",
            **kept,
        )
        st.text_input(
            "Stop at a relative error of",
            key="target_cov",
            placeholder="such as 1%",
            help="The standard error as a share of the value. Samples is then the most to draw.",
            **kept,
        )
        st.selectbox(
            "Generator",
            list(PRESETS),
            key="generator",
            accept_new_options=True,
            help="Keep sfc64 for real work. You can also type lcg(a, c, m).",
            **kept,
        )


def _number(key: str, name: str, whole: bool) -> Any:
    if not (typed := str(st.session_state.get(key) or "").strip()):
        return None
    try:
        plain = numbers.settled(typed, numbers.readings(typed), set(), whole)
    except ValueError as error:
        raise InputError(Fault(str(error), column=name)) from None
    return int(plain) if plain.isdecimal() and len(plain) < 50 else float(plain) if numbers.readings(typed) else typed


def submit(draft: Draft, task: str, inputs: dict[str, Any], sized: bool = True) -> None:
    """With the options of the run bar; `sized` takes its samples too. Raises InputError."""
    services, me, study = shared(), visitor(), session.checked(draft).study
    options = {"seed": _number("seed", "seed", True), "generator": st.session_state.get("generator")}
    if sized:
        options |= {
            "samples": _number(f"samples {draft.kind}", "samples", True),
            "target_cov": _number("target_cov", "target_cov", False),
        }
    Options.checked(options)
    if sized and study and not options["samples"]:
        solvers = [solver for solver in study.solvers.values() if isinstance(solver, Simulation)]
        most = max(solver.default_samples for solver in solvers) * (1000 if options["target_cov"] else 1)
        options["samples"] = services.settings.limits.samples if most > services.settings.limits.samples else None
    request = {"task": task, "inputs": inputs, "options": options, "cells": draft.cells, "notes": draft.notes}
    job = Job(
        me.owner,
        request | {"scheduler": services.settings.scheduler},
        partial(services.workspace.runs.add, draft, task, me.person),
    )
    services.pool.submit(draft.id, job)
    job.done.wait(_QUICK_SECONDS)
    st.rerun()


@st.fragment(run_every=0.6)
def _watch(job: Job, study: Study | None) -> None:
    if job.done.is_set():
        st.rerun()
    points, words = job.points, "Running" if job.step else "Waiting for a free worker"
    if study and points and job.step:
        last, quantity = points[-1], study.quantity(points[-1].watched)
        estimate = f"{quantity.label} {format_estimate(last.value, last.std_error)} {quantity.unit}"
        words = f"{method_label(study, job.step)}: {last.done:,} of {last.total:,}. So far {estimate}"
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap="xxsmall"):
            widgets.text(words, "caption")
            st.progress(min(points[-1].done / points[-1].total, 1.0) if points else 0.0)
        st.button(
            "Cancel", icon=":material/stop:", on_click=job.cancel.set, help="A simulation keeps its estimate so far."
        )
    if study and len(points) > 3 and job.request["task"] == RUN:
        curve = pd.DataFrame(points[1:]).rename(columns={"done": "x"}).assign(series="")
        chart = marks.lines(curve, "", "Samples", study.quantity(points[-1].watched).heading).properties(height=170)
        widgets.charts(widgets.specifications([chart]))
