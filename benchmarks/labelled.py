"""The labelled catalogues of ../shared/bench, read as `sudocqual train` reads a user's corrections."""

import importlib.util
import json
import multiprocessing
import os
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import cache

from measuring import SHARED

from sudocqual import Catalogue
from sudocqual.cli import tune_collector
from sudocqual.evaluate.scores import Correction
from sudocqual.expertise.loading import load_expertise
from sudocqual.settings import Settings
from sudocqual.train.fit import Trainer
from sudocqual.train.run import CorrectedBlocks

BENCH = SHARED / "bench"
WEIGHTS = {
    "sudoc": (3, 2),
    "sudoc-2": (3, 2),
    "arnetminer": (1, 1),
    "qian": (0.6, 0.6),
    "qian-magnets": (0.6, 0.6),
    "yale": (2, 2),
    "acl": (0.4, 3),
    "gutenberg-2016": (0.4, 2),
    "tib": (0.15, 1),
}
"""Of each set's examples: in telling namesakes apart, and in finding strangers.

The hard names teach the first, and the real faults of ordinary names the second. `qian` is there twice.
"""
SOURCES = {
    "Sudoc": ("sudoc", "sudoc-2"),
    "arnetminer": ("arnetminer",),
    "qian": ("qian", "qian-magnets"),
    "yale": ("yale",),
    "acl": ("acl",),
    "gutenberg-2016": ("gutenberg-2016",),
    "tib": ("tib",),
}
FOLDS = 5

_OPEN = ExitStack()


@cache
def scorer():
    if not (BENCH / "score.py").exists():
        sys.exit(f"This needs the labelled catalogues in {BENCH}.")
    spec = importlib.util.spec_from_file_location("score", BENCH / "score.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@cache
def gold(name):
    scorer()
    return json.loads((BENCH / name / "gold.json").read_bytes())


@cache
def _transaction(name):
    (catalogue := Catalogue()).load(BENCH / name / "catalogue.ttl.gz")
    return _OPEN.enter_context(catalogue._store.scratch())


@cache
def blocks_of(name):
    tune_collector()
    corrections = {
        one["mention"]: Correction(frozenset(one["right"]), person=one.get("person")) for one in gold(name)["mentions"]
    }
    return CorrectedBlocks(_transaction(name), corrections, load_expertise("default"))


@cache
def _sudoc_names():
    """The largest first. They are too few to be dealt out by checksum."""
    sizes = {}
    for example in (example for name in SOURCES["Sudoc"] for example in blocks_of(name).examples):
        sizes[example.name] = sizes.get(example.name, 0) + len(example.corrections)
    return sorted(sizes, key=lambda name: (-sizes[name], name))


def fold_of(name, example):
    """It goes by surname and initial, so a name that several made sets have is in one fold for all."""
    if name in SOURCES["Sudoc"]:
        return _sudoc_names().index(example.name) % FOLDS
    return zlib.crc32(f"0 {example.name}".encode()) % FOLDS


def is_left_out(part, name, example):
    """`part` is a fold's number, a source's name, or None for nothing."""
    if isinstance(part, int):
        return fold_of(name, example) == part
    return name in SOURCES.get(part, ())


def on_all_cores(function, parts):
    """The results in order. Each process has one thread, which also keeps a fit the same on any machine."""
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    # A large load starts workers of its own, which those of a multiprocessing pool may not.
    with ProcessPoolExecutor(min(os.cpu_count(), len(parts)), multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(function, parts))


def examples_without(part):
    return [
        replace(example, weight=weight, link_weight=link_weight, catalogue=name)
        for name, (weight, link_weight) in WEIGHTS.items()
        for example in blocks_of(name).examples
        if not is_left_out(part, name, example)
    ]


def models_without(part, seeds):
    examples = examples_without(part)
    sizes = {"mentions": sum(len(one.corrections) for one in examples), "names": len({one.name for one in examples})}
    trainer = Trainer(examples, Settings())
    return [trainer.model({"sets": list(WEIGHTS), **sizes, "seed": seed}, seed) for seed in seeds]


def model_without(part):
    return models_without(part, [0])[0]
