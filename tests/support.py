"""What several test files use."""

import random

import pytest
from hypothesis import strategies as st

import relcore

# A seed is drawn bit by bit. Hypothesis would mix the constants of whatever modules are loaded into a drawn integer,
# and a sampled value must be tested on the same cases in every run.
randoms = st.tuples(*[st.booleans()] * 32).map(lambda bits: random.Random(sum(b << k for k, b in enumerate(bits))))


def near(estimate, exact, errors=4.5):
    """Whether a sampled value is within so many of its own standard errors."""
    return abs(estimate.value - exact) <= errors * estimate.std_error + 1e-9 * abs(exact) + 1e-13


def column_near(table, key, exact, errors=5):
    gaps = abs(table[key].to_numpy() - exact)
    return bool((gaps <= errors * table[f"{key}_std_error"].to_numpy() + 1e-9).all())


def refusal(make, *words):
    """Asserts that `make` raises InputError with these words in it."""
    with pytest.raises(relcore.InputError) as caught:
        make()
    for word in words:
        assert word in str(caught.value)
    return caught.value


def rows(keys, *values):
    return [dict(zip(keys.split(), row, strict=False)) for row in values]


def limit_state(expression, **variables):
    """Each variable is (distribution, mean, std)."""
    listed = rows("name distribution mean std", *((name, *given) for name, given in variables.items()))
    return relcore.LimitState(variables=listed, limit_states=[{"name": "g", "expression": expression}])


HOSTILE_NAMES = ["=SUM(A1)", "<b>bold</b>", "![x](y)", "+1", "@a", 'a"b; c, d', "$x$ :red[y]", "007", "no", "ığİş"]


def hostile_feeder():
    return relcore.Feeder(
        title=HOSTILE_NAMES[1] + HOSTILE_NAMES[2],
        sources=["<i>S"],
        sections=rows(
            "name from to failures_per_year repair_hours from_device",
            *((n, "<i>S", n, 0.1 + 0.2, 2, "fuse") for n in HOSTILE_NAMES),
        ),
        loads=rows("name node customers average_kw", *((name, name, 1, 10) for name in HOSTILE_NAMES)),
    )
