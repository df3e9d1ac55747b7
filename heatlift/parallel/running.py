"""Cutting work into chunks, and keeping a bounded number of them in flight."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import closing
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

import cloudpickle

from heatlift.errors import InputError
from heatlift.parallel.cluster import DaskPool
from heatlift.parallel.pools import LocalPool, WorkerPool, start_seconds, usable_cores
from heatlift.parallel.worker import RareCollections

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]  # called with the items done, and the items in all
Answers = Generator[tuple[int, Any], None, None]

MAX_WORKERS = 1024
_CHUNK_SECONDS = 0.25
_CHUNK_ITEMS = 2000
_CHUNKS_A_WORKER = 2


def run_all(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    *,
    count: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Generator[tuple[int, Answer], None, None]:
    """Yield `(index, function(item))` for every item, as each finishes.

    By default work begins in this process, and moves to all cores once that would save time.
    `workers` sets the number of processes, or says how many an `executor` has. `scheduler` is the
    address of a Dask cluster. Items with a `count` are drawn only as they are needed.

    The function may be a closure. Neighbouring items mostly go, in order, to one copy of it, so
    it may keep a warm start. What it raises is raised here, and ends the run.
    """
    _check(workers, executor, scheduler)
    if count is None:
        items = items if isinstance(items, Sized) else list(items)
        count = len(items)
    run = _Run(function, iter(items), count)
    return _reported(run.answers(workers, executor, scheduler), count, progress)


def _check(workers: Any, executor: Any, scheduler: Any) -> None:
    is_whole = isinstance(workers, Integral) and not isinstance(workers, bool)
    if workers is not None and not (is_whole and 1 <= workers <= MAX_WORKERS):
        raise InputError(
            f"{str(workers)[:60]} is not a whole number from 1 to {MAX_WORKERS}. "
            "Leave it out to use all cores.",
            "workers",
            code="out-of-range",
        )
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"a {type(executor).__name__} is no concurrent.futures.Executor. "
            "For a Dask client, pass client.get_executor().",
            "executor",
            code="wrong-type",
        )
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError("write its address, like tcp://127.0.0.1:8786.", "scheduler")
    if scheduler is not None and (executor is not None or workers is not None):
        other = "workers" if executor is None else "executor"
        raise InputError(
            f"a cluster brings its own workers. Leave out {other}.",
            "scheduler",
            code="conflicting-values",
        )


def _reported(answers: Answers, count: int, progress: Progress | None) -> Answers:
    with closing(answers):
        for done, answer in enumerate(answers, 1):
            yield answer
            if progress is not None:
                progress(done, count)


class _Run:
    def __init__(self, function: Callable[[Any], Any], items: Iterator[Any], count: int) -> None:
        self.function, self.items, self.count = function, items, count
        self.drawn = 0
        self.seconds_each = math.inf

    def answers(self, workers: int | None, executor: Executor | None, dask: str | None) -> Answers:
        width = workers or getattr(executor, "_max_workers", None) or usable_cores()
        is_local = executor is None and dask is None
        if is_local and (workers is None or min(width, self.count) == 1):
            yield from self._here(width)
        if self.drawn == self.count:
            return
        function = _pickled(self.function)
        if dask is not None:
            pool: WorkerPool = DaskPool(dask.strip())
        else:
            pool = LocalPool(width) if executor is None else WorkerPool(executor, width)
        is_finished = False
        try:
            yield from self._on(pool, function)
            is_finished = True
        finally:
            pool.close(is_finished)

    def _here(self, width: int) -> Answers:
        """Work in this process, until `width` processes would finish the rest sooner."""
        spent, start_up = 0.0, start_seconds(width)
        for item in self.items:
            start = time.perf_counter()
            with RareCollections():
                answer = self.function(item)
            seconds = time.perf_counter() - start
            self.drawn += 1
            yield self.drawn - 1, answer
            if width > 1 and self.drawn > 1:  # the first item pays for loading fluids
                spent += seconds
                left = self.count - self.drawn
                saved = spent / (self.drawn - 1) * (left - math.ceil(left / width))
                if saved > start_up and spent > 0.02:
                    return
        self.count = self.drawn

    def _on(self, pool: WorkerPool, function: bytes) -> Answers:
        flying: dict[Future[Any], tuple[int, bytes]] = {}
        waiting: list[tuple[int, bytes]] = []
        try:
            while True:
                try:
                    while len(flying) < _CHUNKS_A_WORKER * pool.width and (
                        waiting or self._draw(pool.width, waiting)
                    ):
                        future = pool.submit(function, waiting[-1][1])
                        flying[future] = waiting.pop()
                    if not flying:
                        return
                    finished = _finished(flying, pool)
                except Exception as error:
                    if not _is_loss(error):
                        raise
                    waiting += flying.values()
                    flying.clear()
                    pool.recover(error)
                    continue
                for future in finished:
                    answers, seconds = future.result()
                    self.seconds_each = seconds / len(answers)
                    yield from enumerate(answers, flying.pop(future)[0])
        finally:
            if not isinstance(pool, LocalPool):  # those are killed
                for future in flying:
                    future.cancel()

    def _draw(self, width: int, waiting: list[tuple[int, bytes]]) -> bool:
        """Chunks grow with what is known of the speed, and shrink so that all end together."""
        size = min(
            _CHUNK_SECONDS / max(self.seconds_each, 1e-9),
            (self.count - self.drawn) / (2 * _CHUNKS_A_WORKER * width),
            _CHUNK_ITEMS,
            self.drawn,
        )
        if chunk := list(islice(self.items, max(int(size), 1))):
            waiting.append((self.drawn, _pickled(chunk)))
            self.drawn += len(chunk)
        return bool(chunk)


def _finished(flying: Iterable[Future[Any]], pool: WorkerPool) -> list[Future[Any]]:
    """Chunks that ended well. A failure is raised once those beside it have been handed on."""
    while not (done := wait(flying, 1.0, FIRST_COMPLETED).done):
        pool.check()
        if any(future.cancelled() for future in flying):  # `wait` may never hear of it
            raise CancelledError
    good = [future for future in done if not future.cancelled() and future.exception() is None]
    if not good:
        done.pop().result()
    return good


def _is_loss(error: Exception) -> bool:
    """The workers failed, and not the function."""
    is_from_dask = type(error).__name__ in ("KilledWorker", "CommClosedError", "ClosedClientError")
    return is_from_dask or isinstance(error, BrokenExecutor | CancelledError)


def _pickled(value: Any) -> bytes:
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:  # pickling runs the objects' own code
        raise InputError(
            f"this work cannot be sent to other processes: {error}. Set it to 1.", "workers"
        ) from error
