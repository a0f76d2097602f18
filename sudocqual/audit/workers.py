"""Where parcels are decided: in this process, on this machine's cores, or on a Dask cluster."""

import gc
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

import loky

from sudocqual.audit.job import Job, fill
from sudocqual.blocks.index import Outline
from sudocqual.blocks.parcels import in_parcels
from sudocqual.errors import InputError, WorkerError
from sudocqual.model import Rulings
from sudocqual.results.rows import Decided

_WORTH_PROCESSES = 3
"""Parcels. Fewer take less time than starting a process does."""
_WAIT = 60
"""Seconds for a scheduler to answer, and then for a worker to join it."""
_LOOK_AGAIN = 5
"""Seconds after which the workers are counted again, as they may come and go."""
_RESUME = "What was decided is kept: run the audit again to go on from there."


@dataclass(frozen=True)
class Workers:
    processes: int | None = None
    """By default, one a core."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.processes is not None and self.processes < 1:
            raise InputError("The number of workers must be at least 1.")

    def decide(self, job: Job, outlines: Sequence[Outline], rulings: Mapping[str, Rulings]) -> Iterator[list[Decided]]:
        """Each parcel's results as they come. Only a few parcels exist at a time."""
        batches = list(in_parcels(outlines))
        parcels = (job.parcel(batch, rulings) for batch in batches)
        processes = min(self.processes or loky.cpu_count(), len(batches))
        if not batches:
            return
        if not self.scheduler and (processes == 1 or (len(batches) < _WORTH_PROCESSES and not self.processes)):
            yield from map(job.decider(many=len(batches) > 1), parcels)
            return
        order = job.order()
        with _cluster(self.scheduler) if self.scheduler else _local(processes) as (executor, size):
            running: set[Future[list[Decided]]] = set()
            while True:
                running |= {executor.submit(fill, order, p) for p in islice(parcels, max(0, 2 * size() - len(running)))}
                if not running:
                    return
                done, running = wait(running, _LOOK_AGAIN, FIRST_COMPLETED)
                yield from (future.result() for future in done)


def _start(parent: int) -> None:
    """A worker ends with its parent, even one that was killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    gc.set_threshold(200_000)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _local(processes: int) -> Iterator[tuple[Executor, Callable[[], int]]]:
    # Unlike multiprocessing, loky neither forks Oxigraph's threads nor runs a user's script again.
    # It also renews a worker that has grown, as one does after a large block. That is no fault.
    warnings.filterwarnings("ignore", "A worker was restarted", UserWarning, "loky")
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    executor = loky.ProcessPoolExecutor(processes, initializer=_start, initargs=(os.getpid(),), env=one_thread)
    try:
        yield executor, lambda: processes
    except BrokenExecutor:
        raise WorkerError(
            f"A worker process died, perhaps for lack of memory: try fewer --workers. {_RESUME}"
        ) from None
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    """Dask gives the parcels of a worker that dies to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("A scheduler needs Dask. Install sudocqual with its extra 'dask'.") from None
    try:
        client = distributed.Client(address, timeout=_WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"No Dask scheduler answers at {address}: {error}") from None

    def threads() -> int:
        client.wait_for_workers(1, timeout=_WAIT)
        return max(1, sum(client.nthreads().values()))

    with client:
        try:
            yield client.get_executor(pure=False), threads
        except (
            TimeoutError,
            ConnectionError,
            ImportError,
            distributed.KilledWorker,
            distributed.CancelledError,
        ) as error:
            raise WorkerError(f"The cluster at {address} failed: {error}. {_RESUME}") from error
