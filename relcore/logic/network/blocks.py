"""Networks from nested blocks.

>>> parallel(0.9, series(0.8, k_of_n(2, 0.9, 0.9, 0.9))).run()["reliability"].value
0.97776
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from relcore.errors import InputError
from relcore.logic.network.model import Network
from relcore.result import Result
from relcore.sampling.generators import whole_number
from relcore.sampling.options import RunOptions


@dataclass(frozen=True)
class Block:
    """A block of a reliability block diagram, as `series`, `parallel` and `k_of_n` make it.

    It works when `needs` of its `parts` do. `float(block)` is its reliability.
    """

    needs: int
    parts: tuple["Block | Mapping[str, Any]", ...]

    def network(self, **settings: Any) -> Network:
        """Make the network that this block stands for.

        Parameters
        ----------
        **settings
            Those of a network, such as `mission_hours`.

        Returns
        -------
        Network
            From the node "source" to the node "target". Components without a name are called #1, #2 and so on.
        """
        wiring = _Wiring(self, "source", "target")
        unnamed = [row for row in wiring.components if "name" not in row]
        for number, row in enumerate(unnamed, 1):
            row["name"] = f"#{number}"
        return Network.of(
            source="source", target="target", components=wiring.components, nodes=wiring.nodes, **settings
        )

    def run(
        self, method: str = "analytic", mission_hours: float | None = None, **options: Unpack[RunOptions]
    ) -> Result:
        """Run the block's network.

        Parameters
        ----------
        method : str
            One of a network's methods.
        mission_hours : float, optional
            The mission time, in hours. It is needed if some part has a failure rate and no repair.
        **options
            Those of `Study.run`, such as `samples` and `seed`.

        Returns
        -------
        Result
            That of the network.
        """
        return self.network(mission_hours=mission_hours).run(method, **options)

    def __float__(self) -> float:
        return self.run()["reliability"].value


Part = Block | Mapping[str, Any] | float


def series(*parts: Part | Sequence[Part]) -> Block:
    """Make a block that works when all its parts do.

    Parameters
    ----------
    *parts
        Each is a block, a reliability, a list of parts, or a component's row without its nodes, such as
        `{"name": "Pump", "mttf_hours": 1000}`. Parts with one name are one component.

    Examples
    --------
    >>> round(float(series(0.9, 0.8)), 6)
    0.72
    """
    listed = _listed(parts)
    return Block(len(listed), listed)


def parallel(*parts: Part | Sequence[Part]) -> Block:
    """Make a block that works when any of its parts does.

    Parameters
    ----------
    *parts
        As for `series`.

    Examples
    --------
    >>> round(float(parallel(0.9, 0.8)), 6)
    0.98
    """
    return Block(1, _listed(parts))


def k_of_n(k: int, *parts: Part | Sequence[Part]) -> Block:
    """Make a block that works when at least k of its parts do.

    Parameters
    ----------
    k : int
        How many must work.
    *parts
        As for `series`.

    Examples
    --------
    >>> round(float(k_of_n(2, [0.9] * 3)), 6)
    0.972
    """
    listed = _listed(parts)
    return Block(whole_number("k", k, 1, len(listed)), listed)


def _listed(parts: Sequence[Any]) -> tuple[Block | Mapping[str, Any], ...]:
    flat: list[Any] = []
    for part in parts:
        flat += part if isinstance(part, list | tuple) else [part]
    if not flat:
        raise InputError("A block needs at least one part.")
    return tuple(part if isinstance(part, Block | Mapping) else {"reliability": part} for part in flat)


class _Placed(NamedTuple):
    """A part, and the two nodes that it joins."""

    part: Block | Mapping[str, Any]
    start: str
    end: str


class _Wiring:
    """The rows of the network for a block. It uses no recursion, since blocks may be nested deeply."""

    def __init__(self, whole: Block, start: str, end: str) -> None:
        self.components: list[dict[str, Any]] = []
        self.nodes: list[dict[str, Any]] = []
        self._numbers = itertools.count(1)
        waiting = [_Placed(whole, start, end)]  # the last is taken first
        while waiting:
            waiting += self._unfold(*waiting.pop())

    def _unfold(self, part: Block | Mapping[str, Any], start: str, end: str) -> list[_Placed]:
        """Add a component's row, or place the parts of a block, last first."""
        if not isinstance(part, Block):
            self.components.append({**part, "from": start, "to": end})
            return []
        if part.needs == 1:
            return [_Placed(own, start, end) for own in reversed(part.parts)]
        if part.needs == len(part.parts):
            nodes = [start, *(self._new_node() for _ in part.parts[1:]), end]
            return list(map(_Placed, part.parts, nodes, nodes[1:]))[::-1]
        return self._vote(part, start, end)

    def _vote(self, block: Block, start: str, end: str) -> list[_Placed]:
        """A node counts the components that deliver to it, so each nested or named part gets one link of its own."""
        vote = self._new_node()
        self.nodes.append({"name": vote, "needs": block.needs})
        placed = [self._connector(vote, end)]
        for part in reversed(block.parts):
            if isinstance(part, Block) or "name" in part:
                own_end = self._new_node()
                placed += [self._connector(own_end, vote), _Placed(part, start, own_end)]
            else:
                placed.append(_Placed({**part, "directed": True}, start, vote))
        return placed

    def _new_node(self) -> str:
        return f"n{next(self._numbers)}"

    def _connector(self, start: str, end: str) -> _Placed:
        return _Placed({"name": f"link {next(self._numbers)}", "connector": True, "directed": True}, start, end)
