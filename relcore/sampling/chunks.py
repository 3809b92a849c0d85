"""Cuts a run into chunks, runs them anywhere, and hands back their tallies in order."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")
_FIRST_SIZE = 64  # samples; every chunk but the last is a multiple of this, or as large as its sampler allows
TASK_SECONDS = 2.0  # on an executor: long beside its overhead, and short enough to cancel or to lose
_MOST_CHUNKS_IN_TASK = 256
_FASTEST_GROWTH = 4  # of a task from one to the next, since the time of a short one says little
_SHORTEST_SECONDS = 1e-6
_TASKS_PER_WORKER = 2  # one that runs, and one that waits so that the worker is never idle


class Chunk(NamedTuple):
    """One piece of a run. Its tally depends only on the model, the seed and these numbers."""

    number: int
    samples: int
    position: int  # where it starts along the one sequence of an LCG
    draws: int  # the numbers set aside for it there


def plan(samples: int, largest: int, draws: Callable[[int], int]) -> Iterator[Chunk]:
    """Cut a run into chunks of at most `largest` samples. `draws` gives the numbers that a chunk of some size takes.

    Chunks start small and grow by half of what went before, which gives the convergence curve its early points and
    lets an easy target stop early. The cuts depend on the model alone, never on the threads.
    """
    draws_of = cache(draws)
    number = done = position = 0
    while done < samples:
        half_of_done = max(done // 2 // _FIRST_SIZE, 1) * _FIRST_SIZE
        size = min(half_of_done, largest, samples - done)
        yield Chunk(number, size, position, draws_of(size))
        number += 1
        done += size
        position += draws_of(size)


def _task(work: Callable[[Chunk], _T], chunks: list[Chunk]) -> tuple[list[_T], float]:
    start = time.perf_counter()
    return [work(chunk) for chunk in chunks], time.perf_counter() - start


def in_order(
    work: Callable[[Chunk], _T], chunks: Iterable[Chunk], threads: int, executor: Executor | None
) -> Generator[tuple[Chunk, _T], None, None]:
    """Do `work` on each chunk, on threads or on an executor, and yield each chunk with its tally in chunk order.

    Only two tasks for each worker are in flight, so memory does not grow with the run. A task holds several chunks
    but keeps their tallies apart, so that they add up in one order however they were grouped.
    """
    if executor is None and threads == 1:
        yield from ((chunk, work(chunk)) for chunk in chunks)
        return
    waiting = iter(chunks)
    task = partial(_task, work)
    size = 1  # chunks in a task
    workers = max(threads, getattr(executor, "workers", 0), getattr(executor, "_max_workers", 0))
    room = _TASKS_PER_WORKER * workers
    flying: deque[tuple[list[Chunk], Future[tuple[list[_T], float]]]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(threads, "relcore"))
        try:
            while True:
                while len(flying) < room and (group := list(islice(waiting, size))):
                    flying.append((group, pool.submit(task, group)))
                if not flying:
                    return
                group, oldest = flying[0]
                tallies, seconds = oldest.result()
                flying.popleft()
                yield from zip(group, tallies, strict=True)
                if executor and flying:
                    newest_group, _ = flying[-1]
                    chunks_stopped_growing = newest_group[0].samples <= group[0].samples
                    if chunks_stopped_growing:
                        size = _next_task_size(size, len(group), seconds)
        finally:
            for _, future in flying:
                future.cancel()


def _next_task_size(size: int, chunks_timed: int, seconds: float) -> int:
    """The chunks that take about TASK_SECONDS, given that so many took so long."""
    fitting = int(TASK_SECONDS / max(seconds, _SHORTEST_SECONDS) * chunks_timed)
    return min(max(fitting, 1), _FASTEST_GROWTH * size, _MOST_CHUNKS_IN_TASK)
