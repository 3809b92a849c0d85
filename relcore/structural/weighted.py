"""What importance sampling and subset simulation share: independent scores whose mean is the probability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.result import Estimate
from relcore.sampling.driver import Tally
from relcore.sampling.intervals import event_total
from relcore.structural.margins import Margins
from relcore.structural.simulation import WHY_UNDEFINED, reliability_index

_FEW = 30  # failures of equal weight


@dataclass(frozen=True, eq=False)
class WeightedSampler:
    margins: Margins
    overhead: int  # the evaluations that setting it up took
    scale: float  # a rough probability; scores are tallied as multiples of it, so that their squares do not underflow
    survival: bool  # the scores are of surviving

    def tallied(self, trials: int, sums: Floats) -> Tally:
        """With the sums that core_ext/rare.h lists."""
        return {"sums": np.append(trials, sums)}

    def indices(self, tally: Tally, samples: int) -> dict[str, Estimate]:
        trials, evaluations, _, total, squares, _ = tally["sums"]
        one = squares / total if total else max(trials, 1.0)
        found = event_total(total, squares - total**2 / (trials + 1), one, trials).scaled(self.scale).within(0, 1)
        pf = found.complement() if self.survival else found
        calls = {"calls": Estimate((self.overhead + evaluations) * len(self.margins.callables))}
        return {"pf": pf.at(), "beta": reliability_index(pf).at(), **(calls if self.margins.callables else {})}

    def warnings(self, tally: Tally, other: str) -> list[str]:
        _, evaluations, undefined, total, squares, fourth = tally["sums"]
        found = list(self.margins.warnings)
        if undefined:
            found.append(
                f"The margin is undefined in {undefined:,.0f} of {evaluations:,.0f} evaluations. They are "
                f"counted as failures. {WHY_UNDEFINED}"
            )
        if total**2 <= _FEW * squares or squares**2 < 3 * fourth:
            found.append(
                "A few samples carry this estimate, so it is rough and its error is uncertain too. Run more "
                f"samples, or compare with the {other} method."
            )
        return found

    def effort(self, tally: Tally) -> pd.DataFrame:
        return pd.DataFrame(
            {"stage": ["Setting up", "Sampling"], "evaluations": [self.overhead, int(tally["sums"][1])]}
        )
