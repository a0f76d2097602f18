"""Worker processes on this machine's cores."""

import gc
import os
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from typing import TypeVar

import loky
import psutil

from sudocqual.errors import InputError, WorkerError

WORTH_PROCESSES = 3
"""Batches. Fewer take less time than starting a process does."""

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")


def checked_number(processes: int | None) -> int:
    """The number of processes to use. By default there is one for each core."""
    if processes is not None and processes < 1:
        raise InputError("The number of workers must be at least 1.")
    return processes or int(loky.cpu_count())


def _start(parent: int) -> None:
    """A worker ends with its parent, even one that was killed."""

    def watch() -> None:
        # On Windows, os.getppid() goes on giving a dead parent's id.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    gc.set_threshold(200_000)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_processes(number: int, advice: str) -> Iterator[Executor]:
    """Starts worker processes. `advice` ends the message for a worker that dies."""
    # Unlike multiprocessing, loky neither forks Oxigraph's threads nor runs a user's script again.
    # It also renews a worker that has grown, as one does after a large block. That is no fault.
    warnings.filterwarnings("ignore", "A worker was restarted", UserWarning, "loky")
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    executor = loky.ProcessPoolExecutor(number, initializer=_start, initargs=(os.getpid(),), env=one_thread)
    try:
        yield executor
    except BrokenExecutor:
        raise WorkerError(f"A worker process died, perhaps for lack of memory: try fewer --workers. {advice}") from None
    finally:
        executor.shutdown(kill_workers=True)


class Pool:
    """Processes that start only when there is enough work for them, and end with `stack`."""

    def __init__(self, stack: ExitStack, processes: int | None) -> None:
        self._stack, self._size = stack, checked_number(processes)
        self._executor: Executor | None = None

    def map(self, function: Callable[[_Batch], _Result], batches: Iterable[_Batch]) -> Iterator[_Result]:
        """Gives each batch's result, in order. Only a few batches exist at a time."""
        batches = iter(batches)
        first = list(islice(batches, WORTH_PROCESSES))
        if self._size == 1 or len(first) < WORTH_PROCESSES:
            yield from map(function, chain(first, batches))
            return
        if not self._executor:
            self._executor = self._stack.enter_context(local_processes(self._size, "The store is as it was."))
        running: deque[Future[_Result]] = deque()
        for batch in chain(first, batches):
            running.append(self._executor.submit(function, batch))
            if len(running) > self._size + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def in_batches(items: Iterable[_Batch], size: int) -> Iterator[list[_Batch]]:
    items = iter(items)
    while batch := list(islice(items, size)):
        yield batch
