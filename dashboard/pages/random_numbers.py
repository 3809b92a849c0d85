"""Linear congruential generators and the mid-square method, beside the default generator."""

import pandas as pd
import streamlit as st

from relcore import random
from relcore.charts import marks
from relcore.common.digits import format_number
from relcore.random import LCG, PRESETS, Stream

from .. import session, widgets

_PAIRS, _ZOOM, _NORMALS = 2500, 40, 4_000_000


def _charts(generator: LCG, seed: int) -> list[marks.Chart]:
    generators: dict[str, LCG | str] = {"This generator": generator, "Default (SFC64)": "sfc64"}
    made = []
    for label, choice in generators.items():
        u = Stream(seed, choice).uniform(_PAIRS * _ZOOM)
        pairs = pd.DataFrame({"x": u[:-1], "value": u[1:], "series": label})
        pairs = pairs[pairs["x"] < 1 / _ZOOM] if generator.m > _PAIRS * _ZOOM else pairs
        pairs = pairs.drop_duplicates().head(_PAIRS)
        made.append(marks.scatter(pairs, f"{label}: successive pairs", "u(i)", "u(i + 1)"))
    tails = {label: random.normal_tail(Stream(seed, choice), _NORMALS) for label, choice in generators.items()}
    curves = [tail.assign(value=tail["seen"], series=label) for label, tail in tails.items()]
    exact = curves[0].assign(value=curves[0]["exact"], series="Exact normal")
    both = pd.concat([*curves, exact]).rename(columns={"z": "x"})
    merit = pd.DataFrame(
        [(f"{k} numbers in a row", v) for k, v in generator.lattice_merit(seed).items()], columns=["name", "value"]
    )
    title = f"Box-Muller tails in {_NORMALS:,} draws"
    return [
        *made,
        marks.lines(both, title, "z", "Share of draws beyond z", log_y=True),
        marks.bars(
            merit.assign(series="", low=None, high=None), "Spectral test", "Evenness of the lattice (1 is the best)", ""
        ),
    ]


def _congruential() -> None:
    presets = {name: preset for name, preset in PRESETS.items() if isinstance(preset, LCG)}
    first, *cells = st.columns(5)
    preset = presets[name := first.selectbox("Preset", presets)]
    modulus = f"2^{preset.m.bit_length() - 1}" if preset.m.bit_count() == 1 else str(preset.m)
    fields = {"Multiplier a": preset.a, "Increment c": preset.c, "Modulus m": modulus, "Seed x0": 1}
    typed = [
        cell.text_input(label, str(value), key=f"{label} {name}")
        for cell, (label, value) in zip(cells, fields.items(), strict=True)
    ]
    a, c, m, seed = (random.read_integer(key, text) for key, text in zip(("a", "c", "m", "seed"), typed, strict=True))
    generator, period = LCG(a, c, m), LCG(a, c, m).period(seed)
    states = ", ".join(map(str, Stream(seed, generator).integers(4)))
    uniforms = ", ".join(f"{u:.4g}" for u in Stream(seed, generator).uniform(4))
    widgets.cards(
        [
            (
                "Period",
                "How many numbers come before they repeat.",
                f"{period:,}",
                "",
                [f"{format_number(100 * period / m)}% of the modulus"],
            ),
            ("First numbers", "x becomes (a x + c) mod m, and u = x / m.", uniforms, "", [f"x = {states}"]),
        ]
    )
    widgets.note(generator.warnings(seed, 10**6), "warning")
    widgets.charts(
        session.remembered("generator", (a, c, m, seed), lambda: widgets.specifications(_charts(generator, seed)))
    )
    widgets.text(
        "To drive a simulation with it, type this as the generator under Options on a study's page:", "caption"
    )
    st.code(generator.name, language=None)


def _mid_square() -> None:
    left, right = st.columns([1, 3], gap="large")
    with left:
        seed = random.read_integer("seed", st.text_input("Four-digit seed", "9876"))
        values = random.mid_square(seed, 120)
        widgets.text(", ".join(f"{value:.4f}" for value in values[:8]) + ", …")
        widgets.text(
            "Each number is the middle four digits of the square of the last. The sequence soon falls into a "
            "short cycle or to zero, so the method is of historical interest only.",
            "caption",
        )
    with right:
        frame = pd.DataFrame({"x": range(len(values)), "value": values, "series": ""})
        widgets.charts(widgets.specifications([marks.lines(frame, "The first 120 numbers", "Step", "u", points=True)]))


def show() -> None:
    widgets.text("Random numbers", "title")
    widgets.text(
        "A simulation is only as good as its generator. See how a classic one compares with relcore's default.",
        "caption",
    )
    for tab, show in zip(st.tabs(["Linear congruential", "Mid-square"]), (_congruential, _mid_square), strict=True):
        with tab, widgets.reporting():
            show()
