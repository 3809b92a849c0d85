"""Cuts a run into chunks, runs them anywhere, and hands back their tallies in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")
_FIRST_SIZE = 64


class Chunk(NamedTuple):
    number: int
    samples: int
    position: int  # where it starts along the one sequence of an LCG
    draws: int  # the numbers set aside for it there


def plan(samples: int, largest: int, draws: Callable[[int], int]) -> Iterator[Chunk]:
    """Chunks start small and grow by a third of what went before, which gives the convergence curve its early points
    and lets an easy target stop early. The cuts depend on the model alone, never on the threads."""
    number = done = position = 0
    while done < samples:
        size = min(max(done // 3 // _FIRST_SIZE, 1) * _FIRST_SIZE, largest, samples - done)
        chunk = Chunk(number, size, position, draws(size))
        yield chunk
        number, done, position = number + 1, done + size, position + chunk.draws


def in_order(
    work: Callable[[Chunk], _T], chunks: Iterable[Chunk], threads: int, executor: Executor | None
) -> Generator[tuple[Chunk, _T], None, None]:
    """Only a few chunks are in flight at a time, so memory does not grow with the run."""
    if executor is None and threads == 1:
        yield from ((chunk, work(chunk)) for chunk in chunks)
        return
    waiting = iter(chunks)
    flying: deque[tuple[Chunk, Future[_T]]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(threads, "relcore"))
        try:
            while True:
                flying.extend((chunk, pool.submit(work, chunk)) for chunk in islice(waiting, 2 * threads - len(flying)))
                if not flying:
                    return
                chunk, future = flying.popleft()
                yield chunk, future.result()
        finally:
            for _, future in flying:
                future.cancel()
