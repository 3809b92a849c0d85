"""Finds the collapse mechanisms that matter, and checks that none is missing.

Limit analysis gives the mechanism that governs for any values of the variables. It is asked at the mean, around the
design points of the likeliest mechanisms so far, and at draws near them, until the draws bring nothing that matters.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from relcore.common.arrays import Floats
from relcore.sampling.generators import SFC64
from relcore.structural import form
from relcore.structural.frame.mechanism import Mechanism
from relcore.structural.frame.programme import LimitAnalysis
from relcore.structural.frame.statics import Statics
from relcore.structural.mixture import Mixture, standard_normals

if TYPE_CHECKING:
    from relcore.structural.frame.model import Frame

_WORK = 2.5e6  # programmes times their size
_ROUNDS = 5
_LISTED = 20  # the likeliest mechanisms are kept even where others cover them
_MOST_KEPT = 400
_NEGLIGIBLE, _NOTABLE = 2e-4, 0.01  # shares of the failure probability
_DRAWN = 12


@dataclass(frozen=True, eq=False)
class Collapse:
    mechanisms: list[Mechanism]  # about the likeliest first
    names: list[str]
    factor: float
    check: pd.DataFrame
    warnings: list[str]

    def tables(self, each: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
        """`each` has a method's values for every mechanism. Of those that differ only in where along a span their
        hinges sit, the likeliest is listed."""
        rows = [
            (name, m.expression(7), tuple(m.hinge_names())) for name, m in zip(self.names, self.mechanisms, strict=True)
        ]
        table = pd.DataFrame(rows, columns=["name", "expression", "hinges"])
        if each is not None:
            table = table.merge(
                each[[key for key in each if not str(key).startswith("margin")]], on="name"
            ).sort_values("beta", kind="stable")
        table = table[~table["name"].str.contains(".", regex=False)].reset_index(drop=True) if rows else table
        listed = dict(zip(self.names, self.mechanisms, strict=True))
        shapes = [(name, *point) for name in table["name"][:_DRAWN] for point in listed[name].shape()]
        return {
            "mechanisms": table,
            "check": self.check,
            "shapes": pd.DataFrame(shapes, columns=["mechanism", "member", "along", "dx", "dy", "hinge"]),
        }


class _Search:
    def __init__(self, frame: "Frame") -> None:
        spans = sum(bool(member.uniform_load) for member in frame.members)
        self.joint, self.stream = frame.joint, SFC64().stream(0)
        self.analysis = LimitAnalysis(statics := Statics.of(frame, 2 * int(np.clip(160 // max(spans, 1), 10, 50))))
        self.fine = (
            LimitAnalysis(Statics.of(frame, 2 * int(np.clip(2000 // spans, 10, 500)))) if spans else self.analysis
        )
        self.statics, self.programmes = statics, 0
        wanted = np.clip(600 * len(frame.members), 1500, 12_000)
        self.allowed = int(np.clip(_WORK / (sum(statics.forces.shape) + 100), 600, wanted))
        self.found: list[Mechanism] = []
        self.points = np.zeros((0, self.joint.dimension))  # the design point of each
        self.betas = np.zeros(0)
        self._marks = self.values(standard_normals(self.stream, self.joint.dimension, 3))
        self._known: set[tuple[float, ...]] = set()

    def values(self, u: Floats) -> Floats:
        return self.statics.values(self.joint.from_normal(u))

    def solve(self, values: Floats, analysis: LimitAnalysis | None = None) -> Floats:
        """The collapse factor for each column. New mechanisms join the list; an equal expression is not new."""
        factors, before = np.full(values.shape[1], math.nan), len(self.found)
        analysis = analysis or self.analysis
        for k in np.flatnonzero(np.isfinite(values).all(0)):
            factors[k], motion = analysis.solve(values[:, k])
            self.programmes += 1
            if motion is not None and (values[self.statics.capacity_of, k] > 0).all():
                mechanism = Mechanism.of(analysis.statics, motion)
                mark = np.append(
                    mechanism.coefficients @ np.nan_to_num(self._marks), mechanism.driving @ self.statics.at_mean
                )
                if (key := tuple((mark / (mechanism.resisting @ self.statics.at_mean)).round(8))) not in self._known:
                    self._known.add(key)
                    self.found.append(mechanism)
        self._locate(self.found[before:])
        return factors

    def _locate(self, mechanisms: list[Mechanism]) -> None:
        """Rough design points: along each margin's gradient at the origin, to where it vanishes."""
        if not mechanisms:
            return
        coefficients, size = np.array([m.coefficients for m in mechanisms]), self.joint.dimension
        around = coefficients @ self.values(np.hstack([np.zeros((size, 1)), 0.01 * np.eye(size)]))
        slopes = np.nan_to_num(around[:, 1:] - around[:, :1]) / 0.01
        steepness = np.maximum(np.linalg.norm(slopes, axis=1), 1e-300)
        alphas, radii = (
            -slopes / steepness[:, None],
            np.array([-37, -8, -4, -2, -1, *np.arange(0, 8, 0.5), 8, 10, 14, 20, 37]),
        )
        margins = np.array([np.einsum("mf,fm->m", coefficients, self.values(radius * alphas.T)) for radius in radii]).T
        betas = np.array([np.interp(0, np.fmax.accumulate(-np.nan_to_num(row)), radii) for row in margins])
        self.points, self.betas = np.vstack([self.points, alphas * betas[:, None]]), np.append(self.betas, betas)

    def sharpened(self, chosen: list[int]) -> list[int]:
        """These, with FORM's own design points in place of the rough ones, and the likeliest first."""
        for k in chosen:
            margin = partial(lambda work, u: work @ self.values(u), self.found[k].coefficients)
            for point in form.search(margin, self.joint.dimension, plain=True).points[:1]:
                self.points[k], self.betas[k] = point.u, point.beta
        return sorted(chosen, key=lambda k: self.betas[k])

    def likeliest(self, count: int) -> list[int]:
        """One for each pattern of hinges."""
        patterns: dict[object, int] = {}
        for k in np.argsort(self.betas, kind="stable").tolist():
            patterns.setdefault(self.found[k].pattern, k)
            if len(patterns) == count:
                break
        return list(patterns.values())

    def explore(self) -> None:
        """From each likely design point, push every variable far each way, which makes other hinges govern."""
        size, done = self.joint.dimension, set[int]()
        self.solve(self.values(3 * standard_normals(self.stream, size, self.allowed // 20)))
        pushes = np.hstack([np.zeros((size, 1)), *(reach * np.eye(size) for reach in (-3, 3, -7, 7))])
        while self.programmes < self.allowed // 3 and (
            waiting := [k for k in self.likeliest(_LISTED) if k not in done]
        ):
            done.add(waiting[0])
            self.solve(self.values(self.points[waiting[0], :, None] + pushes[:, : self.allowed // 6]))

    def draws(self, count: int) -> tuple[Floats, Floats]:
        """The formulas' values at points near failure, and their weights."""
        order = self.likeliest(64)
        mixture = Mixture.around(self.points[order] * (self.betas[order, None] > 0), 0.15)
        return self.values(u := mixture.draw(self.stream, count)), mixture.weights(u)

    def margins(self, chosen: Iterable[int], values: Floats) -> Floats:
        """As shares of the internal work at the mean."""
        return (
            np.array([m.coefficients / (m.resisting @ self.statics.at_mean) for m in (self.found[k] for k in chosen)])
            @ values
        )

    def complete(self) -> None:
        """Of many draws, solve those that the list holds safe by the least: that is where it would be wrong."""
        for _ in range(_ROUNDS):
            values, weights = self.draws(self.allowed // 2)
            least = self.margins(range(len(self.found)), values).min(0)
            close = np.argsort(np.where(least > 0, least, math.inf))[: min(self.allowed // 10, int((least > 0).sum()))]
            if weights[close] @ (self.solve(values[:, close]) < 1) <= _NEGLIGIBLE * (weights @ (least <= 0)):
                break
        if self.fine is not self.analysis:
            best = self.sharpened(self.likeliest(_LISTED))
            self.solve(self.values(self.points[best].T), self.fine)

    def needed(self) -> list[int]:
        """The likeliest, then whichever covers most of the failures that are left, until those are negligible."""
        chosen = self.likeliest(_LISTED)
        chosen = [k for k in chosen if self.betas[k] < 37] or chosen[:1]
        values, weights = self.draws(int(np.clip(4e7 / len(self.found), 10_000, 200_000)))
        fails = np.vstack(
            [
                self.margins(part, values) <= 0
                for part in np.array_split(np.arange(len(self.found)), len(self.found) // 200 + 1)
            ]
        )
        total, left = weights @ fails.any(0), fails.any(0) & ~fails[chosen].any(0)
        fails, weights = fails[:, left], weights[left]
        while weights.sum() > _NEGLIGIBLE * total and len(chosen) < _MOST_KEPT:
            chosen.append(best := int((fails @ weights).argmax()))
            fails, weights = fails[:, ~fails[best]], weights[~fails[best]]
        return self.sharpened(chosen)

    def check(self, chosen: list[int]) -> pd.DataFrame:
        """Fresh draws, each judged both by the list and by the full programme."""
        values, weights = self.draws(min(self.allowed // 3, 2000))
        least, factors = self.margins(chosen, values).min(0), self.solve(values)
        listed, solved = least <= 0, factors <= 1
        differ = (listed != solved) & ~(np.abs(least) < 1e-7) & (values[self.statics.capacity_of] > 0).all(0)
        missed = weights @ (differ & solved) / max(weights @ solved, 1e-300)
        row = (
            len(weights),
            int(solved.sum()),
            int(listed.sum()),
            int(differ.sum()),
            missed,
            len(chosen),
            self.programmes,
        )
        return pd.DataFrame([row], columns=_CHECK)


_CHECK = ["draws", "collapses", "listed_collapses", "disagreements", "missed_share", "mechanisms", "programmes"]


def find_mechanisms(frame: "Frame") -> Collapse:
    search = _Search(frame)
    factor = float(search.solve(search.statics.at_mean[:, None], search.fine)[0])
    if search.joint.dimension:
        search.explore()
    if not search.found or not search.joint.dimension:
        warnings = (
            ["The loads bend no member, so no mechanism can form. Axial failure is not modelled."]
            if not search.found
            else []
        )
        return Collapse(search.found, ["1"] * len(search.found), factor, pd.DataFrame(columns=_CHECK), warnings)
    search.complete()
    check, warnings = search.check(chosen := search.needed()), []
    if (missed := float(check["missed_share"].iloc[0])) > _NOTABLE:
        warnings.append(
            "The list of mechanisms is incomplete: in a check against the full limit analysis it missed "
            f"{missed:.1%} of the "
            "failure probability, so pf is low by about that much."
        )
    mechanisms, patterns, names = [search.found[k].tidied() for k in chosen], dict[object, list[int]](), []
    for mechanism in mechanisms:  # a variant in the place of a span's hinge is named after the first of its pattern
        (own := patterns.setdefault(mechanism.pattern, [len(patterns) + 1, -1]))[1] += 1
        names.append(f"{own[0]}.{own[1]}" if own[1] else str(own[0]))
    return Collapse(mechanisms, names, factor, check, warnings)
