"""A collapse mechanism, and its virtual-work equation in the user's own terms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relcore.columns import IDENTIFIER
from relcore.common.arrays import Floats
from relcore.structural.frame.statics import AT_END, ROTATION, ROWS_PER_NODE, Section, Statics, X, Y

_FACTOR = rf"(?:{IDENTIFIER}|\d+\.?\d*)"
_PRODUCT = re.compile(rf"(?P<minus>-?)\s*(?P<factors>{_FACTOR}(?:\s*[*/]\s*{_FACTOR})*)")  # needs no brackets
_NAME = re.compile(rf"(?<![\d.]){IDENTIFIER}")  # not the e of an exponent
_NEGLIGIBLE_TURN = 1e-8  # as a share of the largest
_WITHIN_SPAN = 0.5  # stands for any place between a member's ends


@dataclass(frozen=True, eq=False)
class Mechanism:
    """A motion of the frame with hinges, scaled so that its smallest hinge turns by 1."""

    statics: Statics
    motion: Floats  # of each row of the statics
    hinges: list[int]  # its sections
    resisting: Floats  # for each formula, the internal work that a unit of it does as a plastic moment
    driving: Floats  # and the external work as a load

    @classmethod
    def of(cls, statics: Statics, motion: Floats) -> "Mechanism":
        """The mechanism of a motion that limit analysis gave."""
        turns = np.abs(statics.turns(motion))
        turns[turns < _NEGLIGIBLE_TURN * turns.max()] = 0
        hinges = np.flatnonzero(turns)
        scale = 1 / turns[hinges].min()
        driving = statics.work(motion * scale)
        resisting = np.bincount(statics.capacity_of, turns * scale, len(driving)).astype(float)
        return cls(statics, motion * scale, hinges.tolist(), resisting, driving)

    def tidied(self) -> "Mechanism":
        """The same mechanism with the fewest hinges.

        Between equal sections, limit analysis may split a hinge in two. Turning the joint makes it one again.
        """
        best = self
        statics = self.statics
        for row in range(ROTATION, ROWS_PER_NODE * len(statics.frame.nodes), ROWS_PER_NODE):
            turns_with_joint = statics.forces[[row]].toarray()[0]
            hinges_at_joint = [section for section in best.hinges if turns_with_joint[section]]
            if len(hinges_at_joint) < 2:
                continue
            for section in hinges_at_joint:
                motion = best.motion.copy()
                motion[row] -= statics.turns(motion)[section] / turns_with_joint[section]
                if np.abs(statics.turns(motion)).max() < _NEGLIGIBLE_TURN:
                    continue  # the mechanism is that this joint alone turns, under a moment
                other = Mechanism.of(statics, motion)
                if len(other.hinges) < len(best.hinges) and other._has_equation_of(best):
                    best = other
        return best

    def _has_equation_of(self, other: "Mechanism") -> bool:
        scale = other.resisting.sum() / self.resisting.sum()
        return bool(np.allclose(self.coefficients * scale, other.coefficients))

    @property
    def coefficients(self) -> Floats:
        """Of each formula in the margin, which is the internal work less the external."""
        return self.resisting - self.driving

    @property
    def _hinge_sections(self) -> list[Section]:
        return [self.statics.sections[k] for k in self.hinges]

    @property
    def pattern(self) -> frozenset[tuple[int, float, bool]]:
        """Each hinge's member, place and sense. It is equal for mechanisms whose hinges differ only within a span."""
        is_sagging = self.statics.turns(self.motion)[self.hinges] > 0
        return frozenset(
            (section.member, section.along if section.row == AT_END else _WITHIN_SPAN, sagging)
            for section, sagging in zip(self._hinge_sections, is_sagging.tolist(), strict=True)
        )

    def expression(self, digits: int) -> str:
        """The margin as a formula with so many digits: the frame collapses when it is <= 0. A number comes last."""
        terms: dict[str, float] = {}
        for work in (self.resisting, -self.driving):
            for formula in np.flatnonzero(work):
                text, factor = self._as_term(int(formula))
                terms[text] = terms.get(text, 0.0) + factor * work[formula]
        in_order = sorted(terms, key=lambda text: not text)
        written = " ".join(_signed_term(terms[text], text, digits) for text in in_order)
        return written.removeprefix("+ ") or "0"

    def _as_term(self, formula: int) -> tuple[str, float]:
        """A formula as a text that can be multiplied, and a factor on it. A mere number has no text."""
        text = self.statics.formulas[formula]
        if not _NAME.search(text):
            return "", self.statics.at_mean[formula]
        if product := _PRODUCT.fullmatch(text):
            return product["factors"], -1.0 if product["minus"] else 1.0
        return f"({text})", 1.0

    def hinge_names(self) -> Iterator[str]:
        """Each hinge by its member, and by its node or its share of the member's length."""
        for section in self._hinge_sections:
            member = self.statics.frame.members[section.member]
            ends = {0.0: member.from_, 1.0: member.to}
            place = ends.get(section.along, f"{section.along:.3g} L")
            yield f"{member.name} at {place}"

    def shape(self) -> Iterator[tuple[str, float, float, float, bool]]:
        """Along each member: its name, how far along, the displacement in x and y, and whether a hinge is there."""
        frame = self.statics.frame
        places = {node.name: complex(node.x, node.y) for node in frame.nodes}
        moves = {node.name: self._displacement(number) for number, node in enumerate(frame.nodes)}
        for number, member in enumerate(frame.members):
            hinges = [section for section in self._hinge_sections if section.member == number]
            hinge_places = {section.along for section in hinges}
            sagging_direction = -1j * (places[member.to] - places[member.from_])
            start = moves[member.from_]
            for along in sorted({0.0, 1.0, *hinge_places}):
                chord = start + (moves[member.to] - start) * along
                moved = chord + sagging_direction * self._sag(hinges, along)
                yield member.name, along, moved.real, moved.imag, along in hinge_places

    def _displacement(self, node: int) -> complex:
        first = ROWS_PER_NODE * node
        return complex(self.motion[first + X], self.motion[first + Y]) * self.statics.length

    def _sag(self, hinges: list[Section], along: float) -> float:
        """How far the hinges within a span take a place from the chord, as a share of the member's length."""
        sag = 0.0
        for hinge in hinges:
            if hinge.row != AT_END:
                sag += self.motion[hinge.row] * min(along, hinge.along) * (1 - max(along, hinge.along))
        return sag


def _signed_term(factor: float, text: str, digits: int) -> str:
    """Such as "+ 2*M1", "- H" or "- 1362"."""
    sign = "-" if factor < 0 else "+"
    size = f"{abs(factor):.{digits}g}"
    if not text:
        return f"{sign} {size}"
    return f"{sign} {text}" if size == "1" else f"{sign} {size}*{text}"
