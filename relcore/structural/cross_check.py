"""A quick importance-sampling estimate that says whether a first-order answer can be trusted."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from relcore.digits import format_estimate
from relcore.sampling.generators import SFC64
from relcore.sampling.program import Builder, Floats, Op
from relcore.structural.form import Margin

_SAMPLES = 2**15
_MOST_CENTRES = 32
_TOLERATED_FACTOR = 1.25
_BATCH = 4096


def doubts(margin: Margin, centres: Sequence[Floats], pf: float) -> list[str]:
    """Warnings, if sampling around the design points contradicts `pf`. The rarer outcome is the one compared."""
    survival = pf > 0.5
    claimed = 1 - pf if survival else pf
    if claimed < (1e-12 if survival else 1e-290):
        return []
    values, weights = _weighted_sample(margin, np.array(centres[:_MOST_CENTRES]), float(-special.ndtri(claimed)))
    scores = np.minimum(weights * (values > 0 if survival else values <= 0) / claimed, 1e100)
    found, error = float(scores.mean()), float(scores.std()) / math.sqrt(len(scores))

    warnings = []
    if found - 3 * error > _TOLERATED_FACTOR or found + 3 * error < 1 / _TOLERATED_FACTOR:
        seen = format_estimate(1 - found * claimed if survival else found * claimed, error * claimed)
        warnings.append(
            f"FORM is not to be trusted here: it gives pf = {pf:.3g}, but a quick sampling check gives {seen}. The "
            "limit surface is curved, or fails in more than one place. Use the monte_carlo method."
        )
    elif error > 0.15:
        warnings.append("A quick sampling check could not confirm FORM's answer. Compare with the monte_carlo method.")
    if (undefined := float((weights * np.isnan(values)).mean())) > 0.01 * claimed:
        warnings.append(
            f"The formula is undefined with a probability of about {undefined:.1g}, which FORM leaves out. The "
            "monte_carlo method counts those samples."
        )
    return warnings


def _weighted_sample(margin: Margin, centres: Floats, beta: float) -> tuple[Floats, Floats]:
    """Draw from unit normals at the centres, and a quarter from a wide one at the origin, which can find failures
    far from every centre. Returns the margins, and the standard normal density over the mixture's."""
    dimension = centres.shape[1]
    shares = special.softmax(-(centres**2).sum(1) / 4)
    counts = np.append(np.ceil(shares * _SAMPLES * 3 / 4), _SAMPLES // 4).astype(int)
    means = np.vstack([centres, np.zeros(dimension)])
    spreads = np.append(np.ones(len(centres)), math.sqrt(1 + beta**2 / dimension))
    log_shares = np.log(np.maximum(counts, 1e-300) / counts.sum()) - dimension * np.log(spreads)

    builder, stream = Builder(), SFC64().stream(0)
    normals = builder.finish([builder.emit(Op.NORMAL) for _ in range(dimension)])
    values, weights, parts = [], [], np.repeat(np.arange(len(means)), counts)
    for part in np.array_split(parts, len(parts) // _BATCH):
        u = means[part].T + spreads[part] * normals.sample(stream, len(part))
        radius = (u**2).sum(0)
        apart = (radius - 2 * means @ u + (means**2).sum(1)[:, None]) / spreads[:, None] ** 2
        values.append(margin(u))
        weights.append(np.exp(-radius / 2 - special.logsumexp(log_shares[:, None] - apart / 2, axis=0)))
    return np.concatenate(values), np.concatenate(weights)
