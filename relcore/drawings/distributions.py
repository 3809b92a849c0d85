"""The density of each random variable, with its design value once FORM has found one."""

from collections.abc import Mapping

import numpy as np

from relcore.drawings.canvas import Canvas, Drawing, Point, shortened
from relcore.result import Result
from relcore.sampling.distributions import Distribution
from relcore.structural.variables import VariableStudy

_WIDTH, _HEIGHT, _ACROSS, _MOST = 190, 58, 2, 40


def draw(study: VariableStudy, results: Mapping[str, Result]) -> Drawing:
    canvas, design = Canvas(), _design_values(results)
    variables = sorted(study.variables, key=lambda variable: variable.marginal.is_constant)
    for k, variable in enumerate(variables[:_MOST]):
        corner = complex(k % _ACROSS * (_WIDTH + 36), k // _ACROSS * (_HEIGHT + 56))
        marginal = variable.marginal
        canvas.label(corner - (_HEIGHT + 12) * 1j, shortened(variable.name, 14), "bold", "start")
        family = "constant" if marginal.is_constant else marginal.family
        canvas.label(corner + _WIDTH - (_HEIGHT + 12) * 1j, family, "soft", "end")
        _density(canvas, corner, marginal, design.get(variable.name))
    notes = ["The orange line is the design value in the likeliest failure."] if design else []
    notes += [f"The first {_MOST} of {len(variables):,} variables."] if len(variables) > _MOST else []
    return canvas.finish(" ".join(notes))


def _design_values(results: Mapping[str, Result]) -> dict[str, float]:
    tables = results["analytic"].tables if "analytic" in results else {}
    if not len(tables.get("design_point", ())):
        return {}
    points, states = tables["design_point"], tables["limit_states"]
    likeliest = states.sort_values("beta", kind="stable")["name"].iloc[0]
    rows = points[points["limit_state"] == likeliest]
    return dict(zip(rows["variable"], rows["value"], strict=True))


def _density(canvas: Canvas, corner: Point, marginal: Distribution, design: float | None) -> None:
    canvas.line(corner, corner + _WIDTH, style="soft thin")
    if marginal.is_constant:
        canvas.line(corner + _WIDTH / 2, corner + _WIDTH / 2 - _HEIGHT * 1j, style="accent")
        canvas.label(corner + _WIDTH / 2 + 11j, f"{marginal.mean:.4g}", "soft")
        return
    x, density = marginal.density(61)
    low, high = min(x[0], x[0] if design is None else design), max(x[-1], x[-1] if design is None else design)
    finite = np.isfinite(density)
    if not (finite.any() and 0 < high - low < np.inf and density[finite].max() > 0):
        return

    def at(value: float) -> Point:
        return corner + float((value - low) / (high - low)) * _WIDTH

    heights = density[finite] / density[finite].max() * _HEIGHT
    outline = [at(value) - 1j * height for value, height in zip(x[finite], heights, strict=True)]
    canvas.line(at(x[0]), *outline, at(x[-1]), style="tint accent")
    canvas.line(at(marginal.mean), at(marginal.mean) + 4j, style="soft")
    canvas.label(corner + 12j, f"{low:.3g}" if abs(low) < 1e3 else f"{low:.4g}", "soft", "start")
    canvas.label(corner + _WIDTH + 12j, f"{high:.3g}" if abs(high) < 1e3 else f"{high:.4g}", "soft", "end")
    if 45 < (at(marginal.mean) - corner).real < _WIDTH - 45:
        canvas.label(at(marginal.mean) + 12j, f"{marginal.mean:.4g}", "soft")
    if design is not None:
        canvas.line(at(design), at(design) - 0.8j * _HEIGHT, style="warm")
