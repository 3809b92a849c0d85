"""A collapse mechanism, and its virtual-work equation in the user's own terms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relcore.columns import IDENTIFIER
from relcore.common.arrays import Floats
from relcore.structural.frame.statics import Statics

_FACTOR = rf"(?:{IDENTIFIER}|\d+\.?\d*)"
_PRODUCT = re.compile(rf"(-?)\s*({_FACTOR}(?:\s*[*/]\s*{_FACTOR})*)")


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Scaled so that its smallest hinge turns by 1."""

    statics: Statics
    motion: Floats  # of each row of the statics
    hinges: list[int]  # its sections
    resisting: Floats  # per formula: the work that a unit of it does
    driving: Floats

    @classmethod
    def of(cls, statics: Statics, motion: Floats) -> "Mechanism":
        turns = np.abs(statics.turns(motion))
        turns[turns < 1e-8 * turns.max()] = 0
        hinges = np.flatnonzero(turns)
        scale = 1 / turns[hinges].min()
        driving = statics.work(motion * scale)
        return cls(
            statics,
            motion * scale,
            hinges.tolist(),
            np.bincount(statics.capacity_of, turns * scale, len(driving)).astype(float),
            driving,
        )

    def tidied(self) -> "Mechanism":
        """Between equal sections the programme may split a hinge in two. Turning the joint makes it one again."""
        best, statics = self, self.statics
        for row in range(2, 3 * len(statics.frame.nodes), 3):
            joint = statics.forces[[row]].toarray()[0]
            meeting = [k for k in best.hinges if joint[k]]
            for k in meeting if len(meeting) > 1 else ():
                motion = best.motion.copy()
                motion[row] -= statics.turns(motion)[k] / joint[k]
                other = Mechanism.of(statics, motion)
                scale = best.resisting.sum() / other.resisting.sum()
                if len(other.hinges) < len(best.hinges) and np.allclose(other.coefficients * scale, best.coefficients):
                    best = other
        return best

    @property
    def coefficients(self) -> Floats:
        return self.resisting - self.driving

    @property
    def pattern(self) -> tuple[tuple[int, float], ...]:
        """Equal for mechanisms that differ only in where along a span their hinges sit."""
        sections = (self.statics.sections[k] for k in self.hinges)
        sense = np.sign(self.statics.turns(self.motion))[self.hinges]
        return tuple(
            sorted(
                {
                    (s.member, (s.along if s.row < 0 else 0.5) + 2 * sign)
                    for s, sign in zip(sections, sense, strict=True)
                }
            )
        )

    def expression(self, digits: int) -> str:
        """The internal work less the external: it collapses when this is <= 0."""
        terms: dict[str, float] = {}
        for work in (self.resisting, -self.driving):
            for k in np.flatnonzero(work):
                product = _PRODUCT.fullmatch(text := self.statics.formulas[k])
                name, factor = (product[2], -1.0 if product[1] else 1.0) if product else (f"({text})", 1.0)
                if not re.search(rf"(?<![\d.]){IDENTIFIER}", text):
                    name, factor = "", self.statics.at_mean[k]
                terms[name] = terms.get(name, 0.0) + factor * work[k]
        parts = []
        for name, factor in sorted(terms.items(), key=lambda term: not term[0]):
            size = f"{abs(factor):.{digits}g}"
            parts.append(
                f"{'-' if factor < 0 else '+'} "
                + (name if size == "1" and name else "*".join(filter(None, [size, name])))
            )
        return " ".join(parts).removeprefix("+ ") or "0"

    def hinge_names(self) -> Iterator[str]:
        for section in (self.statics.sections[k] for k in self.hinges):
            member = self.statics.frame.members[section.member]
            yield f"{member.name} at " + {0.0: member.from_, 1.0: member.to}.get(
                section.along, f"{section.along:.3g} L"
            )

    def shape(self) -> Iterator[tuple[str, float, float, float, bool]]:
        """Along each member: its name, how far along, the displacement in x and y, and whether a hinge is there."""
        statics, frame = self.statics, self.statics.frame
        number = {node.name: k for k, node in enumerate(frame.nodes)}
        for k, member in enumerate(frame.members):
            a, b = number[member.from_], number[member.to]
            start, end = (complex(*self.motion[3 * node : 3 * node + 2]) * statics.length for node in (a, b))
            across = -1j * complex(frame.nodes[b].x - frame.nodes[a].x, frame.nodes[b].y - frame.nodes[a].y)
            hinges = {s.along: s.row for s in (statics.sections[h] for h in self.hinges) if s.member == k}
            for along in sorted({0.0, 1.0, *hinges}):
                sag = sum(
                    self.motion[row] * min(along, at) * (1 - max(along, at)) for at, row in hinges.items() if row >= 0
                )
                moved = start + (end - start) * along + across * sag
                yield member.name, along, moved.real, moved.imag, along in hinges
