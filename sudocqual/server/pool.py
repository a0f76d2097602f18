"""Worker processes that can be ended. Oxigraph cannot cancel a query, and rules would hold the server's one thread."""

import gc
import multiprocessing
import os
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import anyio
import psutil

from sudocqual.errors import BusyError, SudocqualError
from sudocqual.server.settings import Limits

_T = TypeVar("_T")
_TICK = 0.05
_QUEUE = 30
"""Seconds that a request may wait for a free worker."""
_SPARE = 200_000_000
"""A worker that has grown by this much is replaced, so that the next query has its whole allowance."""


class LimitError(SudocqualError):
    """A request passed a limit, and was ended."""


def _serve(connection: Connection, module: str, parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The server still ends it as a daemon. But an audit of many names must be able to start processes of its own.
    multiprocessing.current_process().daemon = False
    threading.Thread(target=watch, daemon=True).start()
    import_module(module)
    gc.freeze()
    gc.set_threshold(50_000)
    with suppress(EOFError, ConnectionError):
        connection.send(None)
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((function(*arguments), None))
            except SudocqualError as error:
                connection.send((None, error))
            except Exception:
                connection.send((None, RuntimeError(traceback.format_exc())))


class _Worker:
    def __init__(self, module: str) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, module, os.getpid()), daemon=True)
        self.process.start()
        theirs.close()
        self._usage = psutil.Process(self.process.pid)
        self._start: int | None = None

    @property
    def grown(self) -> int:
        try:
            return self._usage.memory_info().rss - (self._start or 0)
        except psutil.Error:
            return 0

    def call(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], limits: Limits | None
    ) -> tuple[Any, Exception | None]:
        try:
            if self._start is None:
                self.connection.recv()
                self._start = self.grown
            self.connection.send((function, arguments))
            started = time.monotonic()
            while not self.connection.poll(_TICK):
                if limits and time.monotonic() - started > limits.seconds:
                    raise LimitError(f"The request was ended: it passed the time limit of {limits.seconds:g} s.")
                if limits and self.grown > limits.memory * 1_000_000:
                    raise LimitError(f"The request was ended: it passed the memory limit of {limits.memory:,} MB.")
            answer: tuple[Any, Exception | None] = self.connection.recv()
            return answer
        except (EOFError, OSError):
            raise LimitError(
                "The request ended its process. It may be nested too deep, or need too much memory."
            ) from None

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


class Pool:
    """Up to `size` workers, of which `warm` start at once. Each imports `module` before its clock runs."""

    def __init__(self, module: str, size: int, warm: int, limits: Limits | None) -> None:
        self._module, self._limits = module, limits
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
        self._all: set[_Worker] = set()
        self._turns, self._threads = anyio.Semaphore(size), anyio.CapacityLimiter(size)
        for _ in range(warm):
            self._idle.put(self._new())

    def _new(self) -> _Worker:
        self._all.add(worker := _Worker(self._module))
        return worker

    async def call(self, function: Callable[..., _T], *arguments: Any) -> _T:
        with anyio.move_on_after(_QUEUE) as waiting:
            await self._turns.acquire()
        if waiting.cancelled_caught:
            raise BusyError("The server is busy with other requests. Try again shortly.")
        try:
            value: _T = await anyio.to_thread.run_sync(self._call, function, arguments, limiter=self._threads)
            return value
        finally:
            self._turns.release()

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = self._new()
        sound = False
        try:
            value, error = worker.call(function, arguments, self._limits)
            sound = worker.grown < _SPARE
        finally:
            if sound:
                self._idle.put(worker)
            else:
                worker.end()
                self._all.discard(worker)
        if error:
            raise error
        return value

    def end_idle(self) -> None:
        """Ends the idle processes, which may hold an old state of the store open."""
        with suppress(queue.Empty):
            while worker := self._idle.get_nowait():
                worker.end()
                self._all.discard(worker)

    def close(self) -> None:
        for worker in list(self._all):
            worker.process.kill()
