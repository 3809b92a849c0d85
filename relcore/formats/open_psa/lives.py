"""An event's life in an Open-PSA file: the nearest law for other programs, and the exact cells for relcore.

The cells are written in an attribute. They are used on reading only while the law still agrees with them, so an edit
made by another program is never overruled.
"""

import ast
import json
import math
from typing import Any
from xml.etree.ElementTree import Element

from relcore.columns import Place
from relcore.formats.open_psa.document import content
from relcore.formats.open_psa.expressions import MISSION
from relcore.logic import formula
from relcore.logic.fault_tree.rows import Event
from relcore.logic.life import FAILS, Lives

LIFE_ATTRIBUTE = "life"

_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_SAME_NUMBER = 1e-9  # relative


def life_attributes(event: Event) -> dict[str, str]:
    """The attribute that holds the cells of the life. A plain probability needs none."""
    return {} if event.probability is not None else {LIFE_ATTRIBUTE: json.dumps(event.life)}


def law_of(event: Event) -> Element:
    """The expression for an event's probability."""
    if event.probability_formula:
        return _expression(formula.parse(event.probability_formula))
    # The format has no law for a Weibull life with repair, so that is written as its long-run unavailability.
    if event.fixed or (event.weibull_shape and event.repair_hours):
        return _number(Lives.of([event], None).chances()[0, FAILS])
    if event.weibull_shape:
        return _of_mission_time("Weibull", event.scale_hours, event.weibull_shape, 0.0)
    rate = event.failures_per_hour or 1 / event.scale_hours
    if event.repair_hours:
        return _of_mission_time("GLM", 0.0, rate, 1 / event.repair_hours)
    return _of_mission_time("exponential", rate)


def stored_life(text: str, law: Element) -> dict[str, Any] | None:
    """The cells that an attribute holds, or None if they are no life or if the law is not theirs."""
    try:
        event = Event(name="stored", **json.loads(text))
        if not event.life or any(event.life_faults(Place("events", 1, None))):
            return None
        if event.probability_formula:
            formula.check(event.probability_formula)
        return event.life if _same(law_of(event), law) else None
    except (ValueError, TypeError, RecursionError):
        return None


def _same(first: Element, second: Element) -> bool:
    if first.tag != second.tag or first.attrib.keys() != second.attrib.keys():
        return False
    if first.tag == "float":
        return math.isclose(float(first.attrib["value"]), float(second.attrib["value"]), rel_tol=_SAME_NUMBER)
    arguments = content(second)
    return len(first) == len(arguments) and all(map(_same, first, arguments))


def _number(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _operation(tag: str, *arguments: Element) -> Element:
    element = Element(tag)
    element.extend(arguments)
    return element


def _of_mission_time(tag: str, *numbers: float) -> Element:
    return _operation(tag, *map(_number, numbers), Element(MISSION))


def _expression(node: ast.expr) -> Element:
    """A node of a checked formula, as an expression."""
    match node:
        case ast.Constant(value=int() | float() as number):
            return _number(number)
        case ast.Name(id=name):
            return Element(MISSION if name == formula.TIME else name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _operation("neg", _expression(operand))
        case ast.UnaryOp(operand=operand) | ast.Call(func=ast.Name(id="min" | "max"), args=[operand]):
            return _expression(operand)
        case ast.BinOp(left=left, op=operator, right=right):
            return _operation(_OPERATORS[type(operator)], _expression(left), _expression(right))
        case ast.Call(func=ast.Name(id="expm1"), args=[argument]):
            return _operation("sub", _operation("exp", _expression(argument)), _number(1))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _operation(name, *map(_expression, arguments))
    raise ValueError(f"{ast.unparse(node)} is not part of a formula of time.")
