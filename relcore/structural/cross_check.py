"""A quick importance-sampling estimate that says whether an approximation can be trusted."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from relcore.common.arrays import Floats
from relcore.common.digits import format_estimate
from relcore.sampling.generators import SFC64
from relcore.structural.margins import Margins
from relcore.structural.mixture import Mixture

_BATCHES, _BATCH, _FRUGAL_SAMPLES = 8, 4096, 400
_TOLERATED_FACTOR = 1.25


def doubts(margins: Margins, centres: Sequence[Floats], pf: float, method: str) -> list[str]:
    """Warnings, if sampling around the design points contradicts `pf`. The rarer outcome is the one compared."""
    survival = pf > 0.5
    claimed = 1 - pf if survival else pf
    if claimed < (1e-12 if survival else 1e-290):
        return []
    mixture, stream = Mixture.around(centres, 0.25, float(special.ndtri(claimed))), SFC64().stream(0)
    draws = (mixture.draw(stream, size) for size in ([_FRUGAL_SAMPLES] if margins.frugal else [_BATCH] * _BATCHES))
    values, weights = np.hstack([[margins.sampled(u), mixture.weights(u)] for u in draws])
    scores = np.minimum(weights * (values > 0 if survival else values <= 0) / claimed, 1e100)
    found, error = float(scores.mean()), float(scores.std()) / math.sqrt(len(scores))

    warnings, advice = [], f"the {'importance method or the subset' if claimed < 1e-3 else 'monte_carlo'} method"
    if found - 3 * error > _TOLERATED_FACTOR or found + 3 * error < 1 / _TOLERATED_FACTOR:
        seen = format_estimate(1 - found * claimed if survival else found * claimed, error * claimed)
        warnings.append(
            f"{method} is not to be trusted here: it gives pf = {pf:.3g}, but a quick sampling check gives {seen}. The "
            f"limit surface is curved, or fails in more than one place. Use {advice}."
        )
    elif error > (0.3 if margins.frugal else 0.15):
        warnings.append(f"A quick sampling check could not confirm {method}'s answer. Compare with {advice}.")
    if (undefined := float((weights * np.isnan(values)).mean())) > 0.01 * claimed:
        warnings.append(
            f"The formula is undefined with a probability of about {undefined:.1g}, which {method} leaves out. The "
            "monte_carlo method counts those samples."
        )
    return warnings
