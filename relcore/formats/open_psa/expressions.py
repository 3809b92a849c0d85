"""Open-PSA's numerical expressions. A random deviate stands at its mean."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from xml.etree.ElementTree import Element

from relcore.columns import HOURS_PER_YEAR
from relcore.errors import quoted
from relcore.formats.open_psa.document import Definition, Document, content


def _glm(demand: float, rate: float, repair: float, hours: float) -> float:
    return demand * math.exp(-(rate + repair) * hours) - rate * math.expm1(-(rate + repair) * hours) / (rate + repair)


def _lognormal(*arguments: float) -> float:
    """Given by its mean, error factor and confidence level; or by the mean and deviation of its logarithm."""
    if len(arguments) == 3:
        return arguments[0]
    mu, sigma = arguments
    return math.exp(mu + sigma**2 / 2)


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "abs": abs,
    **{
        name: getattr(math, name)
        for name in ("exp", "log", "log10", "pow", "sqrt", "sin", "cos", "tan", "ceil", "floor")
    },
    "add": lambda *terms: reduce(operator.add, terms),
    "sub": lambda *terms: reduce(operator.sub, terms),
    "mul": lambda *terms: reduce(operator.mul, terms),
    "div": lambda *terms: reduce(operator.truediv, terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "mean": lambda *terms: sum(terms) / len(terms),
    "exponential": lambda rate, hours: -math.expm1(-rate * hours),
    "Weibull": lambda scale, shape, shift, hours: -math.expm1(-math.pow(max(hours - shift, 0) / scale, shape)),
    "GLM": _glm,
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _: mean,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda a, b: a / (a + b),
}
_TRUTHS = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}
MISSION = "system-mission-time"


class Calculator:
    def __init__(self, document: Document, mission_hours: float = HOURS_PER_YEAR) -> None:
        self._document, self.mission_hours = document, mission_hours
        self._parameters: dict[Definition, float | None] = {}
        self.deviates = False  # whether any was met

    def life(self, element: Element, owner: Definition) -> dict[str, float]:
        """A law over the mission time stays a life, so that the mission time can still be changed."""
        *arguments, last = content(element) or [element]
        if last.tag == MISSION and element.tag in ("exponential", "Weibull"):
            match element.tag, [self.value(argument, owner) for argument in arguments]:
                case "exponential", [rate]:
                    return {"failures_per_hour": rate}
                case "Weibull", [scale, shape, 0]:
                    return {"weibull_shape": shape, "weibull_scale_hours": scale}
        return {"probability": self.value(element, owner)}

    def value(self, element: Element, owner: Definition) -> float:
        tag, text = element.tag, element.get("value", "").strip()
        if tag == MISSION:
            return self.mission_hours
        if tag == "parameter":
            return self._parameter(self._document.find(element, owner))
        if tag not in (*_FUNCTIONS, "float", "int", "bool", "constant"):
            raise owner.refusal(f"it uses <{tag[:60]}>, which relcore does not support.")
        self.deviates |= tag.endswith("-deviate")
        arguments = [self.value(child, owner) for child in content(element)]
        try:
            found = float(
                _FUNCTIONS[tag](*arguments) if tag in _FUNCTIONS else text if tag in ("float", "int") else _TRUTHS[text]
            )
        except (ArithmeticError, ValueError, TypeError, KeyError):
            found = math.nan
        if not math.isfinite(found):
            raise owner.refusal(f"<{tag}> has no value for {quoted(text or ', '.join(map(str, arguments[:6])))}.")
        return found

    def _parameter(self, parameter: Definition) -> float:
        if parameter not in self._parameters:
            self._parameters[parameter] = None
            if (unit := parameter.element.get("unit")) in ("years", "years-1", "fit"):
                raise parameter.refusal(f"it is in {unit}, and units are not converted. Give times and rates in hours.")
            self._parameters[parameter] = self.value(parameter.only(), parameter)
        if (found := self._parameters[parameter]) is None:
            raise parameter.refusal("it depends on itself.")
        return found
