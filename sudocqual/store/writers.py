"""What the process that holds the writer's lock is doing, so that others can say why they wait."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

LOCK = "writer.lock"
_FILE = f"{LOCK}.json"
_PACE = 0.2
"""Seconds between two reports of one stage."""


class Writing(NamedTuple):
    task: str
    """load, audit, repair or review; or change, if the writer does not say."""
    stage: str = ""
    done: int = 0
    total: int = 0


class Notice:
    """Tells others what the writer is doing. With no folder, nobody else can be waiting, and nothing is written."""

    def __init__(self, folder: Path | None, task: str) -> None:
        self._path, self._task = folder and folder / _FILE, task
        self._stage: str | None = None
        self._written = 0.0

    def tell(self, stage: str, done: int, total: int) -> None:
        if self._path and (stage != self._stage or time.monotonic() - self._written > _PACE):
            self._stage, self._written = stage, time.monotonic()
            with suppress(OSError):  # The change itself reports a disk that is full.
                self._path.write_text(json.dumps(Writing(self._task, stage, done, total)), encoding="utf-8")


@contextmanager
def posted(folder: Path, task: str) -> Iterator[Notice]:
    """Posts the notice. Only the holder of the lock may."""
    notice = Notice(folder, task)
    notice.tell("", 0, 0)
    try:
        yield notice
    finally:
        with suppress(OSError):
            (folder / _FILE).unlink()


def writing_now(folder: Path) -> Writing | None:
    """A writer that was killed leaves its notice behind, but not its lock."""
    for _ in range(3):
        try:
            writing = Writing(*json.loads((folder / _FILE).read_text(encoding="utf-8")))
            break
        except OSError:
            return None
        except (ValueError, TypeError):  # It is being written.
            time.sleep(0.01)
    else:
        writing = Writing("change")
    try:
        with FileLock(folder / LOCK).acquire(blocking=False):
            return None
    except (Timeout, OSError):  # One who may not try the lock takes the notice at its word.
        return writing
