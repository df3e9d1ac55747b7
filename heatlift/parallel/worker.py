"""What runs in a worker."""

import gc
import os
import pickle
import signal
import threading
import time
from contextlib import suppress
from typing import Any

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}
_YOUNG_OBJECTS = 100_000  # between two collections of garbage
_here = threading.local()


def is_worker() -> bool:
    return getattr(_here, "is_busy", False)


def prepare(parent: int) -> None:
    """Start one of our own processes. Ctrl-C is the parent's to answer."""
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()  # a collection would copy every page that a fork shares with its parent
    os.environ.update(ONE_THREAD)
    threadpool_limits(1)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


class RareCollections:
    """A search keeps its trials until it ends. Collections meanwhile would free nothing, and
    would age them until Python searched every object of the process."""

    def __enter__(self) -> None:
        self._young = young = gc.get_threshold()[0]
        if 0 < young < _YOUNG_OBJECTS:  # or else the user or another thread has seen to it
            gc.set_threshold(_YOUNG_OBJECTS)

    def __exit__(self, *error: object) -> None:
        if 0 < self._young < _YOUNG_OBJECTS:
            gc.set_threshold(self._young)


def run_chunk(function: bytes, items: bytes, folder: str | None) -> tuple[list[Any], float]:
    """The results, and the seconds that they took. Each chunk has its own copy of the function."""
    if folder is not None:
        with suppress(OSError):
            os.chdir(folder)  # a reused process may have started elsewhere
    call, chunk = pickle.loads(function), pickle.loads(items)
    _here.is_busy, start = True, time.perf_counter()
    try:
        with RareCollections():
            return [call(item) for item in chunk], time.perf_counter() - start
    finally:
        _here.is_busy = False


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers, so they watch it."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
