"""Runs one change on copies of a store, stopping each at another point: crash_driver.py HOW CHANGE STORE FILE."""

import os
import resource
import shutil
import signal
import sys
from itertools import count

from sudocqual import StoreError
from sudocqual.api import Catalogue

how, change, store, file = sys.argv[1:]
CHANGES = {
    "load": lambda catalogue: catalogue.load(file),
    "audit": lambda catalogue: catalogue.audit(rules="sudocqual"),
    "review": lambda catalogue: catalogue.review("different", "https://example.org/demo/mention/lichens"),
    "repair": lambda catalogue: catalogue.repair(apply=True),
}


def kill_at(step, folder):
    """Before each step that links, renames or opens a database in the store, and after the change is kept."""
    steps = count()

    def hook(event, arguments):
        watched = event in ("os.link", "os.rename", "sqlite3.connect") and folder in str(arguments)
        if watched and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)


def attempt(step):
    folder = shutil.copytree(store, f"{store}-{step}")
    if not (child := os.fork()):  # This process has opened no store, so it has no thread to lose.
        if how == "kill":
            kill_at(step, folder)
        else:
            resource.setrlimit(resource.RLIMIT_FSIZE, (4**step * 64,) * 2)
        try:
            CHANGES[change](Catalogue(folder))
        except StoreError:
            os._exit(2)
        os._exit(0)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


for step in count():
    print(status := attempt(step), flush=True)
    if status not in (2, -signal.SIGKILL):
        break
