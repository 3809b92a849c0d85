"""A quick estimate by sampling, which says whether FORM's or SORM's answer can be trusted.

It samples around the design points. Each sample is judged both by the true margins and by the planes whose probability
the method gave. Only their disagreements need estimating (a control variate), so a few hundred samples are enough.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from relcore.common.arrays import Flags, Floats
from relcore.common.digits import format_estimate
from relcore.sampling.generators import SFC64
from relcore.sampling.intervals import FEW_EVENTS, proportion
from relcore.structural.margins import Margins
from relcore.structural.mixture import Mixture
from relcore.structural.modes import may_be_common, plain_count

_TOLERATED_FACTOR = 1.1  # between the method and the check; 10% of a pf of 1e-3 is 0.03 in beta
_STANDARD_ERRORS = 3.0  # by which the check must exceed that, so that a right answer is not doubted by chance
_WIDE_SHARE = 0.25
_SMALLEST_CHECKED = 1e-290  # the weights of a rarer outcome underflow
_LARGEST_SCORE = 1e100  # its square is finite
_NOTABLE_UNDEFINED = 0.01  # as a share of the probability
_RARE = 1e-3  # below this, Monte Carlo is not the method to advise

# Sampling goes on until its verdict is clear, or the samples are used up.
_MOST_SAMPLES = 2**17
_BATCH = 4096
_FEWEST_SAMPLES = 4 * _BATCH  # a failure far from every centre takes many samples to meet
_SMALL_BATCH = 100  # these three hold where the evaluations are limited
_FEWEST_OF_LIMITED = 300
_CLOSE_ENOUGH_OF_LIMITED = 1.2
_PLAIN_SHARE = 0.1  # of the samples, where the medians may not be typical
_MOST_PLAIN = 2048

# A check that ends undecided draws a warning unless, at two standard errors, it rules out an error by this factor.
_RULED_OUT_FACTOR = 1.3


class Claim(NamedTuple):
    """What a method says of the outcome that it holds to be the rarer."""

    probability: float
    survival: bool  # that outcome is survival
    happens: Callable[[Floats], Flags] | None = None  # at each point, by the planes that have this probability

    def as_pf(self, probability: float) -> float:
        """A probability of the outcome as a failure probability."""
        possible = min(max(probability, 0.0), 1.0)
        return 1 - possible if self.survival else possible


class _Ratio(NamedTuple):
    """The sampled probability over the claimed one."""

    value: float
    error: float

    @property
    def contradicts(self) -> bool:
        """Whether it is surely further from 1 than is tolerated."""
        reach = _STANDARD_ERRORS * self.error
        return self.value - reach > _TOLERATED_FACTOR or self.value + reach < 1 / _TOLERATED_FACTOR

    def is_within(self, factor: float, standard_errors: float) -> bool:
        """Whether it lies within this factor of 1, with so many standard errors to spare."""
        reach = standard_errors * self.error
        return 1 / factor < self.value - reach and self.value + reach < factor


def doubts(margins: Margins, centres: Sequence[Floats], pf: float, method: str) -> list[str]:
    """The warnings that are due if sampling around the centres contradicts a method's `pf`."""
    survival = pf > 0.5
    return doubts_about(Claim(1 - pf if survival else pf, survival), margins, centres, method, margins.check_allowance)


def doubts_about(claim: Claim, margins: Margins, centres: Sequence[Floats], method: str, allowance: float) -> list[str]:
    """The warnings that are due if sampling contradicts a claim, or cannot confirm it within `allowance` samples."""
    samples = int(min(allowance, _MOST_SAMPLES))
    plain_samples = min(int(_PLAIN_SHARE * samples), _MOST_PLAIN) if may_be_common(centres) else 0
    if plain_samples >= FEW_EVENTS:
        samples -= plain_samples
        count = plain_count(margins, plain_samples, claim.survival)
        seen = proportion(count, plain_samples)
        if count >= FEW_EVENTS and seen.low > 2 * claim.probability:
            return [_contradiction(claim, method, float(seen.value), float(seen.std_error))]
    if claim.probability < _SMALLEST_CHECKED:
        return []

    is_limited = allowance < _FEWEST_SAMPLES
    ratio, undefined = _sample(claim, margins, centres, samples, is_limited)
    warnings = []
    if ratio.contradicts:
        warnings.append(_contradiction(claim, method, ratio.value * claim.probability, ratio.error * claim.probability))
    elif not ratio.is_within(_RULED_OUT_FACTOR, standard_errors=2):
        advice = _advice(claim.probability) + (", or raise check_evaluations" if is_limited else "")
        warnings.append(f"A quick sampling check could not confirm {method}'s answer. Compare with {advice}.")
    if undefined > _NOTABLE_UNDEFINED * claim.probability:
        warnings.append(
            f"The formula is undefined with a probability of about {min(undefined, 1):.1g}, which {method} leaves "
            "out. The monte_carlo method counts those samples."
        )
    return warnings


def _sample(
    claim: Claim, margins: Margins, centres: Sequence[Floats], samples: int, is_limited: bool
) -> tuple[_Ratio, float]:
    """Sample until the verdict is clear. Return the ratio, and the probability that the margin is undefined."""
    mixture = Mixture.around(centres, _WIDE_SHARE, float(special.ndtri(claim.probability)))
    stream = SFC64().stream(0)
    scores = np.zeros(0)
    happened = np.zeros(0, bool)
    predicted = np.zeros(0, bool)
    undefined = 0.0
    ratio = _Ratio(1.0, math.inf)
    close_enough = _CLOSE_ENOUGH_OF_LIMITED if is_limited else _TOLERATED_FACTOR
    for size in _batches(samples, _SMALL_BATCH if is_limited else _BATCH):
        u = mixture.draw(stream, size)
        values = margins.sampled(u)
        weights = mixture.weights(u)
        undefined += float(weights @ np.isnan(values))
        scores = np.append(scores, np.minimum(weights, _LARGEST_SCORE * claim.probability) / claim.probability)
        happened = np.append(happened, (values > 0) == claim.survival)
        ratio = _direct_ratio(scores, happened)
        if claim.happens:
            predicted = np.append(predicted, claim.happens(u))
            ratio = min(ratio, _ratio_by_disagreement(scores, happened, predicted), key=lambda found: found.error)
        has_enough = len(scores) >= (_FEWEST_OF_LIMITED if is_limited else _FEWEST_SAMPLES)
        if has_enough and (ratio.contradicts or ratio.is_within(close_enough, _STANDARD_ERRORS)):
            break
    return ratio, undefined / max(len(scores), 1)


def _batches(samples: int, size: int) -> Iterator[int]:
    for done in range(0, samples, size):
        yield min(size, samples - done)


def _mean_and_error(terms: Floats, usual_score: float) -> _Ratio:
    """The mean of some terms. Its error allows for one more term of the usual size, in case none has come yet."""
    variance_of_sum = len(terms) * float(terms.var()) + usual_score**2
    return _Ratio(float(terms.mean()), math.sqrt(variance_of_sum) / len(terms))


def _direct_ratio(scores: Floats, happened: Flags) -> _Ratio:
    """The ratio by importance sampling alone. It is the better estimate where the planes are far from the truth."""
    usual_score = float(scores[happened].mean()) if happened.any() else len(scores)
    return _mean_and_error(scores * happened, usual_score)


def _ratio_by_disagreement(scores: Floats, happened: Flags, predicted: Flags) -> _Ratio:
    """The planes give a ratio of exactly 1. Add what they miss, and take away what they wrongly include."""
    usual_score = len(scores) / max(int(predicted.sum()), 1)
    correction = _mean_and_error(scores * happened - scores * predicted, usual_score)
    return _Ratio(1 + correction.value, correction.error)


def _contradiction(claim: Claim, method: str, probability: float, error: float) -> str:
    seen = format_estimate(claim.as_pf(probability), min(error, 1.0))
    return (
        f"{method} is not to be trusted here: it gives pf = {claim.as_pf(claim.probability):.3g}, but a quick sampling "
        f"check gives {seen}. The limit surface is curved, or fails in more than one place. Use {_advice(probability)}."
    )


def _advice(probability: float) -> str:
    is_rare = min(probability, 1 - probability) < _RARE
    return "the importance method or the subset method" if is_rare else "the monte_carlo method"
