"""Small closed forms: the availabilities of one item, and identical elements in series and in parallel."""

from typing import ClassVar

import numpy as np
import pandas as pd

from relcore.columns import Count, Number, column
from relcore.common.validation import Inputs


class Availability(Inputs):
    """The inherent, achieved and operational availability of one repairable item.

    Failures and planned maintenance both come per hour of operation. All times are in hours.

    Examples
    --------
    >>> Availability(mttf_hours=990, mttr_hours=10).inherent
    0.99
    """

    label: ClassVar[str] = "Availability of one item"

    mttf_hours: Number = column("MTTF", "The mean operating time between failures.", unit="h", ge=1e-9, le=1e15)
    mttr_hours: Number = column("MTTR", "The mean time of an actual repair.", unit="h", ge=0, le=1e15)
    service_interval_hours: Number | None = column(
        "Service interval", "The operating time between planned services.", unit="h", default=None, ge=1e-9
    )
    service_hours: Number = column(
        "Service time", "The length of a planned service.", unit="h", default=0.0, ge=0, le=1e15
    )
    delay_hours: Number = column(
        "Delay", "The wait for crew, parts and permits at each repair or service.", unit="h", default=0.0, ge=0, le=1e15
    )

    @property
    def _services_per_hour(self) -> float:
        return 1 / self.service_interval_hours if self.service_interval_hours else 0.0

    @property
    def mtbf_hours(self) -> float:
        """The mean time from one failure to the next, the repair included."""
        return self.mttf_hours + self.mttr_hours

    @property
    def mtbm_hours(self) -> float:
        """The mean operating time between maintenance of either kind."""
        return 1 / (1 / self.mttf_hours + self._services_per_hour)

    @property
    def inherent(self) -> float:
        """The availability that counts repairs alone: MTTF / (MTTF + MTTR)."""
        return self.mttf_hours / self.mtbf_hours

    @property
    def achieved(self) -> float:
        """The availability that counts repairs and planned service."""
        return 1 / (1 / self.inherent + self.service_hours * self._services_per_hour)

    @property
    def operational(self) -> float:
        """The availability that counts repairs, planned service and the delays before both."""
        return 1 / (1 / self.achieved + self.delay_hours / self.mtbm_hours)


class Redundancy(Inputs):
    """The reliability of identical, independent elements, in series and in parallel.

    Examples
    --------
    >>> Redundancy(reliability=0.9, most=2).table()["parallel"].round(6).tolist()
    [0.9, 0.99]
    """

    label: ClassVar[str] = "Identical elements"

    reliability: Number = column("Reliability of one", "The probability that one element works.", ge=0, le=1)
    most: Count = column("Up to", "The largest number of elements.", default=10, ge=1, le=1000)

    def table(self) -> pd.DataFrame:
        """The reliability of each number of them, in series and in parallel."""
        count = np.arange(1, self.most + 1)
        with np.errstate(divide="ignore"):
            parallel = -np.expm1(count * np.log1p(-self.reliability))
        return pd.DataFrame({"elements": count, "series": self.reliability**count, "parallel": parallel})
