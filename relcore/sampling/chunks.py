"""Cuts a run into chunks, runs them anywhere, and hands back their tallies in order."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")
_FIRST_SIZE = 64
TASK_SECONDS = 2.0  # on an executor: long beside its overhead, and short enough to cancel or to lose
_MOST_CHUNKS_IN_TASK = 256


class Chunk(NamedTuple):
    number: int
    samples: int
    position: int  # where it starts along the one sequence of an LCG
    draws: int  # the numbers set aside for it there


def plan(samples: int, largest: int, draws: Callable[[int], int]) -> Iterator[Chunk]:
    """Chunks start small and grow by half of what went before, which gives the convergence curve its early points
    and lets an easy target stop early. The cuts depend on the model alone, never on the threads."""
    number = done = position = size = drawn = 0
    while done < samples:
        if size != (size := min(max(done // 2 // _FIRST_SIZE, 1) * _FIRST_SIZE, largest, samples - done)):
            drawn = draws(size)
        yield Chunk(number, size, position, drawn)
        number, done, position = number + 1, done + size, position + drawn


def _task(work: Callable[[Chunk], _T], chunks: list[Chunk]) -> tuple[list[_T], float]:
    start = time.perf_counter()
    return [work(chunk) for chunk in chunks], time.perf_counter() - start


def in_order(
    work: Callable[[Chunk], _T], chunks: Iterable[Chunk], threads: int, executor: Executor | None
) -> Generator[tuple[Chunk, _T], None, None]:
    """Only two tasks for each worker are in flight, so memory does not grow with the run. A task holds several chunks
    but keeps their tallies apart, so that they add up in one order however they were grouped."""
    if executor is None and threads == 1:
        yield from ((chunk, work(chunk)) for chunk in chunks)
        return
    waiting, task, size = iter(chunks), partial(_task, work), 1
    room = 2 * max(threads, getattr(executor, "workers", 0), getattr(executor, "_max_workers", 0))
    flying: deque[tuple[list[Chunk], Future[tuple[list[_T], float]]]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(threads, "relcore"))
        try:
            while True:
                while len(flying) < room and (group := list(islice(waiting, size))):
                    flying.append((group, pool.submit(task, group)))
                if not flying:
                    return
                tallies, seconds = flying[0][1].result()
                yield from zip(group := flying.popleft()[0], tallies, strict=True)
                if executor and flying and flying[-1][0][0].samples <= group[0].samples:
                    size = min(
                        max(int(TASK_SECONDS / max(seconds, 1e-6) * len(group)), 1), 4 * size, _MOST_CHUNKS_IN_TASK
                    )
        finally:
            for _, future in flying:
                future.cancel()
