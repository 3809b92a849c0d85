"""Open-PSA's numerical expressions.

An expression comes to a number, or to a law of the mission time. A law is kept as a life or as a formula, so that it
still follows the mission time when that is changed. A random deviate stands at its mean.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from relcore.errors import InputError, InputProblem, quoted
from relcore.formats.open_psa.document import Definition, Document, content
from relcore.logic import formula

MISSION = "system-mission-time"

# Each operation as a formula of its arguments, by its tag and by how many it takes.
_FORMULAS = {
    ("pi", 0): "pi",
    ("neg", 1): "-{0}",
    **{
        (name, 1): name + "({0})"
        for name in ("abs", "exp", "log", "log10", "sqrt", "sin", "cos", "tan", "ceil", "floor")
    },
    ("pow", 2): "{0} ** {1}",
    ("add", 2): "{0} + {1}",
    ("sub", 2): "{0} - {1}",
    ("mul", 2): "{0} * {1}",
    ("div", 2): "{0} / {1}",
    ("min", 2): "min({0}, {1})",
    ("max", 2): "max({0}, {1})",
    ("exponential", 2): "-expm1(-{0} * {1})",  # rate, time
    ("Weibull", 4): "-expm1(-(max({3} - {2}, 0) / {0}) ** {1})",  # scale, shape, shift, time
    # probability on demand, failure rate, repair rate, time
    ("GLM", 4): "{0} * exp(-({1} + {2}) * {3}) - {1} * expm1(-({1} + {2}) * {3}) / ({1} + {2})",
    ("uniform-deviate", 2): "({0} + {1}) / 2",  # low, high
    ("normal-deviate", 2): "{0}",  # mean, deviation
    ("lognormal-deviate", 3): "{0}",  # mean, error factor, confidence level
    ("lognormal-deviate", 2): "exp({0} + {1} ** 2 / 2)",  # the mean and deviation of its logarithm
    ("gamma-deviate", 2): "{0} * {1}",  # shape, scale
    ("beta-deviate", 2): "{0} / ({0} + {1})",  # alpha, beta
}
_OF_ANY_NUMBER = ("add", "sub", "mul", "div", "min", "max")  # these take their arguments two at a time, from the left
_OPERATIONS = {"mean", *(tag for tag, _ in _FORMULAS)}
_TRUTHS = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}
_UNITS_AS_THEY_STAND = ("hours", "hours-1", "bool", "int", "float", "demands")
_ARGUMENTS_SHOWN = 6


@dataclass(frozen=True)
class Law:
    """An expression that depends on the mission time."""

    formula: str
    multiple: float | None = None  # if it is just this multiple of the mission time
    life: dict[str, float] = field(default_factory=dict)  # if it is the failure probability of this life


Value = float | Law


class Calculator:
    """Works out the expressions of one document."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._parameters: dict[Definition, Value | None] = {}  # None while it is being worked out
        self._refused: dict[Definition, tuple[InputProblem, ...]] = {}
        self.deviates = False  # whether any was met

    def life(self, element: Element, owner: Definition) -> dict[str, Any]:
        """The cells of the event whose probability this expression gives."""
        value = self._evaluate(element, owner)
        if isinstance(value, Law):
            return value.life or {"probability_formula": value.formula}
        return {"probability": value}

    def value(self, element: Element, owner: Definition) -> float:
        """The value of an expression that must be a plain number."""
        value = self._evaluate(element, owner)
        if isinstance(value, Law):
            raise owner.refusal("it depends on the mission time, which only the probability of a basic event may.")
        return value

    def _evaluate(self, element: Element, owner: Definition) -> Value:
        """The value of any expression."""
        _check_unit(element, owner)
        tag = element.tag
        if tag == MISSION:
            return Law(formula.TIME, multiple=1.0)
        if tag == "parameter":
            return self._parameter(element, owner)
        if tag in ("float", "int", "bool", "constant"):
            return _constant(element, owner)
        if tag not in _OPERATIONS:
            raise owner.unsupported(element)

        self.deviates |= tag.endswith("-deviate")
        arguments = [self._evaluate(child, owner) for child in content(element)]
        if arguments and tag in _OF_ANY_NUMBER:
            return reduce(lambda left, right: _apply(tag, [left, right], owner), arguments)
        if arguments and tag == "mean":
            total = reduce(lambda left, right: _apply("add", [left, right], owner), arguments)
            return _apply("div", [total, float(len(arguments))], owner)
        return _apply(tag, arguments, owner)

    def _parameter(self, reference: Element, user: Definition) -> Value:
        """The value of the parameter that a reference means. Each is worked out once."""
        parameter = self._document.find(reference, user)
        _check_unit(parameter.element, parameter)
        defined_unit = parameter.element.get("unit")
        if defined_unit and reference.get("unit", defined_unit) != defined_unit:
            raise user.refusal(
                f"it takes the parameter {quoted(parameter.name)} in {reference.get('unit')}, but that is defined in "
                f"{defined_unit}."
            )
        if parameter not in self._parameters:
            self._parameters[parameter] = None
            try:
                self._parameters[parameter] = self._evaluate(parameter.only(), parameter)
            except InputError as error:
                self._refused[parameter] = error.faults
        if parameter in self._refused:
            raise InputError(self._refused[parameter])
        value = self._parameters[parameter]
        if value is None:
            raise parameter.refusal("it depends on itself.")
        return value


def _check_unit(element: Element, owner: Definition) -> None:
    unit = element.get("unit", "").strip()
    if unit and unit not in _UNITS_AS_THEY_STAND:
        subject = "it" if element is owner.element else f"its <{element.tag}>"
        raise owner.refusal(
            f"{subject} is in {quoted(unit)}, and units are not converted. Give times and rates in hours."
        )


def _constant(element: Element, owner: Definition) -> float:
    text = element.get("value", "").strip()
    try:
        value = float(text) if element.tag in ("float", "int") else _TRUTHS[text]
    except (ValueError, KeyError):
        value = math.nan
    if not math.isfinite(value):
        raise owner.refusal(f"<{element.tag}> has no value for {quoted(text)}.")
    return value


def _apply(tag: str, arguments: Sequence[Value], owner: Definition) -> Value:
    """One operation, which gives a number unless its formula holds the mission time."""
    if (tag, len(arguments)) not in _FORMULAS:
        raise owner.refusal(f"<{tag}> cannot take {len(arguments)} arguments.")
    template = _FORMULAS[tag, len(arguments)]
    if template == "{0}":
        return arguments[0]
    texts = [_as_operand(argument) for argument in arguments]
    text = template.format(*texts)
    if any(isinstance(argument, Law) for argument in arguments):
        if len(text) > formula.LONGEST_FORMULA:
            raise owner.refusal("its law of the mission time is too long. Simplify it.")
        return _recognised(Law(text), tag, arguments)
    (value,) = formula.evaluate(text, np.zeros(1)).tolist()
    if not math.isfinite(value):
        raise owner.refusal(f"<{tag}> has no value for {quoted(', '.join(texts[:_ARGUMENTS_SHOWN]))}.")
    return float(value)


def _as_operand(value: Value) -> str:
    if isinstance(value, Law):
        return value.formula if value.formula == formula.TIME else f"({value.formula})"
    return repr(value) if math.copysign(1, value) > 0 else f"({value!r})"


def _recognised(law: Law, tag: str, arguments: Sequence[Value]) -> Law:
    """The law with its `multiple` or its `life`, if it has one."""
    match tag, arguments:
        case "mul", [Law(multiple=float(multiple)), float(factor)] | [float(factor), Law(multiple=float(multiple))]:
            return replace(law, multiple=multiple * factor)
        case "div", [Law(multiple=float(multiple)), float(divisor)] if divisor:
            return replace(law, multiple=multiple / divisor)
        case ("exponential", [float(rate), Law(multiple=float(multiple))]) | (
            "GLM",
            [0, float(rate), 0, Law(multiple=float(multiple))],
        ):
            return replace(law, life={"failures_per_hour": rate * multiple})
        case "Weibull", [float(scale), float(shape), 0, Law(multiple=float(multiple))] if multiple > 0:
            return replace(law, life={"weibull_shape": shape, "weibull_scale_hours": scale / multiple})
    return law
