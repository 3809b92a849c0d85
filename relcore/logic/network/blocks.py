"""Networks from nested blocks.

>>> parallel(0.9, series(0.8, k_of_n(2, 0.9, 0.9, 0.9))).run()["reliability"].value
0.97776
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from relcore.errors import InputError
from relcore.logic.network.model import Network
from relcore.result import Result
from relcore.sampling.generators import whole_number
from relcore.sampling.options import RunOptions


@dataclass(frozen=True)
class Block:
    """Works when `needs` of its parts do. A part is a block, a reliability, or a component's row without its nodes,
    such as {"name": "Pump", "mttf_hours": 1000}. Parts with one name are one component."""

    needs: int
    parts: tuple["Block | Mapping[str, Any]", ...]

    def network(self, **settings: Any) -> Network:
        """The settings are a network's, such as `mission_hours`."""
        tables: dict[str, list[dict[str, Any]]] = {"components": [], "nodes": []}
        _wire(self, "source", "target", tables, itertools.count(1))
        for number, row in enumerate((row for row in tables["components"] if "name" not in row), 1):
            row["name"] = f"#{number}"
        return Network.of(source="source", target="target", **tables, **settings)

    def run(
        self, method: str = "analytic", mission_hours: float | None = None, **options: Unpack[RunOptions]
    ) -> Result:
        return self.network(mission_hours=mission_hours).run(method, **options)

    def __float__(self) -> float:
        return self.run()["reliability"].value


Part = Block | Mapping[str, Any] | float


def series(*parts: Part | Sequence[Part]) -> Block:
    """Works when all its parts do."""
    return Block(len(listed := _listed(parts)), listed)


def parallel(*parts: Part | Sequence[Part]) -> Block:
    """Works when any of its parts does."""
    return Block(1, _listed(parts))


def k_of_n(k: int, *parts: Part | Sequence[Part]) -> Block:
    """Works when at least k of its parts do."""
    listed = _listed(parts)
    return Block(whole_number("k", k, 1, len(listed)), listed)


def _listed(parts: Sequence[Any]) -> tuple[Block | Mapping[str, Any], ...]:
    flat = [item for part in parts for item in (part if isinstance(part, list | tuple) else [part])]
    if not flat:
        raise InputError("A block needs at least one part.")
    return tuple(part if isinstance(part, Block | Mapping) else {"reliability": part} for part in flat)


def _wire(whole: Block, start: str, end: str, tables: dict[str, list[dict[str, Any]]], numbers: Iterator[int]) -> None:
    def connector(tail: str, head: str) -> tuple[Mapping[str, Any], str, str]:
        return {"name": f"link {next(numbers)}", "connector": True, "directed": True}, tail, head

    waiting: list[tuple[Block | Mapping[str, Any], str, str]] = [(whole, start, end)]
    while waiting:
        block, start, end = waiting.pop()
        if not isinstance(block, Block):
            tables["components"].append({**block, "from": start, "to": end})
        elif block.needs == 1:
            waiting += [(part, start, end) for part in reversed(block.parts)]
        elif block.needs == len(block.parts):
            nodes = [start, *(f"n{next(numbers)}" for _ in block.parts[1:]), end]
            waiting += reversed(list(zip(block.parts, nodes, nodes[1:], strict=False)))
        else:  # a vote counts components, so it gets a node of its own, and each named or nested part a single link
            vote = f"n{next(numbers)}"
            tables["nodes"].append({"name": vote, "needs": block.needs})
            waiting.append(connector(vote, end))
            for part in reversed(block.parts):
                if isinstance(part, Block) or "name" in part:
                    waiting += [connector(own := f"n{next(numbers)}", vote), (part, start, own)]
                else:
                    waiting.append(({**part, "directed": True}, start, vote))
