"""Where parcels are decided: in this process, on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from sudocqual.audit.job import Job, fill
from sudocqual.blocks.index import Outline
from sudocqual.blocks.parcels import in_parcels
from sudocqual.errors import InputError, WorkerError
from sudocqual.model import Rulings
from sudocqual.processes import WORTH_PROCESSES, checked_number, local_processes
from sudocqual.results.rows import Decided

_WAIT = 60
"""Seconds for a scheduler to answer, and then for a worker to join it."""
_LOOK_AGAIN = 5
"""Seconds after which the workers are counted again, as they may come and go."""
_RESUME = "What was decided is kept: run the audit again to go on from there."


@dataclass(frozen=True)
class Workers:
    processes: int | None = None
    """The number of worker processes. By default there is one for each core."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        checked_number(self.processes)

    def decide(self, job: Job, outlines: Sequence[Outline], rulings: Mapping[str, Rulings]) -> Iterator[list[Decided]]:
        """Each parcel's results as they come. Only a few parcels exist at a time."""
        batches = list(in_parcels(outlines))
        parcels = (job.parcel(batch, rulings) for batch in batches)
        processes = min(checked_number(self.processes), len(batches))
        if not batches:
            return
        if not self.scheduler and (processes == 1 or (len(batches) < WORTH_PROCESSES and not self.processes)):
            yield from map(job.deciders(many=len(batches) > 1), parcels)
            return
        order = job.order()
        with _cluster(self.scheduler) if self.scheduler else _local(processes) as (executor, size):
            running: set[Future[list[Decided]]] = set()
            while True:
                room = max(0, 2 * size() - len(running))
                running |= {executor.submit(fill, order, parcel) for parcel in islice(parcels, room)}
                if not running:
                    return
                done, running = wait(running, _LOOK_AGAIN, FIRST_COMPLETED)
                yield from (future.result() for future in done)


@contextmanager
def _local(processes: int) -> Iterator[tuple[Executor, Callable[[], int]]]:
    with local_processes(processes, _RESUME) as executor:
        yield executor, lambda: processes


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
