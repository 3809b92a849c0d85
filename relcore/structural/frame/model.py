"""The frame study, and the template that builds a regular one."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

from relcore.result import Answer, Estimate
from relcore.structural.frame.collapse import Collapse
from relcore.structural.frame.inputs import FrameInputs
from relcore.structural.frame.regular import RegularLayout
from relcore.structural.frame.search import find_mechanisms
from relcore.structural.margins import Margins
from relcore.structural.study import MarginStudy
from relcore.study import Template

_ALL_DIGITS = 14  # of a mechanism's coefficients, for the solvers


class RegularFrame(RegularLayout):
    """Fixed feet, uniform loads on the beams and wind at the left. Each storey has its own variables."""

    label: ClassVar[str] = "Regular frame"

    def study(self) -> "Frame":
        """Build the frame.

        Examples
        --------
        >>> import relcore
        >>> len(relcore.RegularFrame(bays=2, storeys=3).study().members)
        15
        """
        return Frame.of(title=f"Frame of {self.storeys} storeys and {self.bays} bays", **self.tables())


class Frame(FrameInputs, MarginStudy):
    """The probability that a plane frame collapses plastically. relcore finds the mechanisms itself.

    Limit analysis by linear programming finds them, and the virtual-work equation of each is then a limit state of a
    series system. So the methods are those of `LimitState`. The equations are in docs/frame.md. Any consistent units
    will do.

    Examples
    --------
    >>> import relcore
    >>> result = relcore.example("propped_cantilever").run()
    >>> f"{result['collapse_factor']:.3f}, {result['beta']:.2f}"
    '1.656, 2.67'
    """

    kind: ClassVar[str] = "frame"
    label: ClassVar[str] = "Frame"
    headline: ClassVar[tuple[str, ...]] = ("pf", "beta", "collapse_factor")
    templates: ClassVar[Mapping[str, type[Template]]] = {"regular": RegularFrame}
    assumptions: ClassVar[tuple[str, ...]] = (
        "The frame is plane and rigid-plastic, and fails in bending alone: no buckling, no second-order effects, and "
        "no loss of moment capacity to axial force or shear.",
        "A member has one plastic moment along its length. Hinges form at its ends, and within it under a "
        "uniform load.",
        *MarginStudy.assumptions,
    )

    @cached_property
    def collapse(self) -> Collapse:
        """The mechanisms that matter, and the check that none is missing."""
        return find_mechanisms(self)

    def margins(self) -> Margins:
        """The mechanisms' margins as a series system. A frame with no mechanism gets one that cannot fail."""
        collapse = self.collapse
        formulas = [mechanism.expression(_ALL_DIGITS) for mechanism in collapse.mechanisms]
        return Margins(
            variables=self.variable_names,
            joint=self.joint,
            names=collapse.names or ["none"],
            definitions=formulas or ["1"],
            warnings=self.correlation_warnings() + collapse.warnings,
            plain=collapse.plain,
            always_a_system=True,
        )

    def finished(self, answer: Answer) -> Answer:
        """Add the collapse factor and the mechanisms. Their margins have no common scale, so those are left out."""
        tables = dict(answer.tables)
        tables.pop("margin_histogram", None)
        mechanism_tables = self.collapse.tables(tables.pop("limit_states", None))
        indices = {name: estimate for name, estimate in answer.indices.items() if not name.startswith("margin")}
        indices["collapse_factor"] = Estimate(self.collapse.factor)
        return Answer(indices, mechanism_tables | tables, answer.warnings)
