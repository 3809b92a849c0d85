"""Whatever is thrown at our own parsers, only InputError comes out."""

import contextlib
import json
import re

import pytest
from hypothesis import given

import relcore
from relcore.columns import tables_of
from relcore.examples import example_text
from relcore.formats.files import open_files
from relcore.formats.saving import study_content
from relcore.kinds import KINDS

from support import limit_state, randoms

ODD = ["", "0", "-1", "1e400", "1e-320", "nan", "1,5", "1.234", "50%", "9" * 400, "x", "İ", "\0", '"', "'", "\n", "²"]
ODD += ["[", "]", "{}", "[[]]", "*a", "&a", ":", ";", ",", "\t", "<and>", "</or>", "<not/>", "null", "true", "31/02/21"]


def mutated(rng, text):
    tokens = re.findall(r"[\w.]+|\s+|.", text, re.DOTALL)
    words = [k for k, token in enumerate(tokens) if token[0].isalnum()]
    for _ in range(rng.randint(1, 3)):
        at = rng.choice(words) if rng.random() < 0.8 else rng.randrange(len(tokens))
        tokens[at] = rng.choice(ODD) if rng.random() < 0.6 else tokens[rng.choice(words)]
    return "".join(tokens)


def outcome(make):
    """What was accepted must be as good a study as any."""
    try:
        study = make()
    except relcore.InputError:
        return
    assert relcore.from_dict(study.to_dict()).to_dict() == study.to_dict()
    with contextlib.suppress(relcore.AnalysisError):
        assert study.run().indices


@given(randoms)
def test_formulas(rng):
    parts = [
        "x",
        "y",
        "pi",
        "2",
        "1e308",
        "0",
        ".",
        *"+-*/^(),<>=[]",
        "**",
        "min(",
        "where(",
        "log(",
        "if",
        "lambda",
        *ODD,
    ]
    for _ in range(10):
        text = (
            "".join(rng.choices(parts, k=rng.randint(1, 9)))
            if rng.random() < 0.5
            else mutated(rng, "max(x, 2) - sqrt(3*x)/(1 + x^2)")
        )
        outcome(lambda text=text: limit_state(text, x=("normal", 1, 1)))


@pytest.mark.parametrize(
    "name",
    [
        "four_load_protected",
        "village_microgrid",
        "mission",
        "every_gate",
        "common_mode",
        "derated_unit",
        "three_bus",
        "steel_beam",
    ],
)
@given(rng=randoms)
def test_studies_and_their_tables(name, rng):
    outcome(open_text({"s.yaml": mutated(rng, example_text(name))}))
    study = relcore.example(name)
    table = rng.choice([key for key in tables_of(KINDS[study.kind]) if getattr(study, key)])
    text = mutated(
        rng,
        study.table(table)
        .map(lambda c: ", ".join(map(str, c)) if isinstance(c, tuple) else c)
        .to_csv(index=False, sep=rng.choice(",;\t")),
    )
    outcome(open_text({"s.json": json.dumps(study.to_dict() | {table: "t.csv"}), "t.csv": text}))


def open_text(files):
    return lambda: open_files({name: text.encode() for name, text in files.items()}).study()


@pytest.mark.parametrize("name", ["every_gate", "cooling_system"])
@given(rng=randoms)
def test_open_psa(name, rng):
    text = study_content(relcore.example(name), ".xml").decode()
    for _ in range(5):
        outcome(open_text({"s.xml": mutated(rng, text)}))


@given(randoms)
def test_damaged_workbooks(rng):
    content = bytearray(study_content(relcore.example("bridge"), ".xlsx"))
    content[rng.randrange(len(content))] = rng.randrange(256)
    outcome(lambda: open_files({"s.xlsx": bytes(content)}).study())
