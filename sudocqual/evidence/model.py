"""A trained model, and its JSON file. The file is only numbers and names: reading one runs no code."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sudocqual.digests import sha256
from sudocqual.evidence.arrays import Features, Floats
from sudocqual.evidence.features import OF_GROUPS, OF_LINKS, OF_PAIRS, OF_STRANGERS, TOPICS_OF_LINKS
from sudocqual.evidence.trees import Trees
from sudocqual.settings import Settings

FORMAT = 2
"""Format 1 has no trees on strangers, and is still read."""
BUNDLED = Path(__file__).with_name("model.json")


class Thresholds(NamedTuple):
    """The thresholds that training chose. `Settings` describes each, and can replace it."""

    sure_from: float
    new_link_from: float
    no_authority_below: float
    stranger_below: float = 1

    def under(self, settings: Settings) -> "Thresholds":
        given = {name: getattr(settings, name) for name in self._fields}
        return self._replace(**{name: value for name, value in given.items() if value is not None})


@dataclass(frozen=True)
class Model:
    pairs: Trees
    groups: Trees
    links: tuple[Trees, ...]
    """Each was fitted without some of the names, so that no one name can sway them all."""
    thresholds: Thresholds
    trained_on: Mapping[str, Any]
    strangers: tuple[Trees, ...] = ()
    """They judge the catalogue's own links again, with the name's commonness, the chains and the fields."""
    sha256: str = ""
    """The digest of the file that it was read from."""

    def weights(self, features: Features) -> dict[str, float]:
        """For the first row, how far each topic of the evidence moved the log odds."""
        moves = [trees.contributions(features) for trees in self.links]
        return {
            topic: sum(by_feature.get(name, 0) for by_feature in moves for name in names) / len(moves)
            for topic, names in TOPICS_OF_LINKS.items()
        }


def mean_log_odds(several: Sequence[Trees], features: Features) -> Floats:
    mean: Floats = np.mean([trees.log_odds(features) for trees in several], axis=0)
    return mean


def model_text(model: Model) -> str:
    content = {
        "sudocqual_model": FORMAT,
        "trained_on": model.trained_on,
        "thresholds": model.thresholds._asdict(),
        "pairs": _written(model.pairs),
        "groups": _written(model.groups),
        "links": list(map(_written, model.links)),
        "strangers": list(map(_written, model.strangers)),
    }
    lines = (f"{json.dumps(name)}:{json.dumps(value, separators=(',', ':'))}" for name, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _written(trees: Trees) -> dict[str, Any]:
    return {
        "features": trees.features,
        "bias": trees.bias,
        "columns": trees.columns.tolist(),
        # The shortest text that gives the same single-precision number back.
        "thresholds": [[float(str(value)) for value in tree] for tree in trees.thresholds],
        "values": trees.values.tolist(),
    }


@lru_cache(maxsize=4)
def parse_model(text: str) -> Model:
    """Raises ValueError, with a clause for the user, if the text is not a model that this release can use."""
    try:
        content = json.loads(text)
        if content["sudocqual_model"] not in (1, FORMAT):
            raise _Unusable(f"it has the format {content['sudocqual_model']}, and this release reads 1 and {FORMAT}")
        model = Model(
            _read(content["pairs"], OF_PAIRS),
            _read(content["groups"], OF_GROUPS),
            tuple(_read(trees, OF_LINKS) for trees in content["links"]),
            Thresholds(**{name: float(value) for name, value in dict(content["thresholds"]).items()}),
            dict(content["trained_on"]),
            tuple(_read(trees, OF_STRANGERS) for trees in content.get("strangers", ())),
            sha256(text),
        )
        if not model.links or not all(0 <= value <= 1 for value in model.thresholds):
            raise _Unusable("it is damaged")
    except _Unusable:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise ValueError("it is damaged, or was not written by sudocqual train") from None
    return model


class _Unusable(ValueError):
    pass


def _read(content: Mapping[str, Any], known: Mapping[str, int]) -> Trees:
    features = tuple(content["features"])
    if unknown := [name for name in features if name not in known]:
        raise _Unusable(f"it uses the feature “{unknown[0]}”, which this release does not have")
    columns, thresholds = np.array(content["columns"], np.intp), np.array(content["thresholds"], np.float32)
    values, bias = np.array(content["values"], float), float(content["bias"])
    trees, inner_nodes = columns.shape
    is_complete = inner_nodes + 1 == 2 ** inner_nodes.bit_length() and values.shape == (trees, 2 * inner_nodes + 1)
    in_range = columns.min() >= 0 and columns.max() < 2 * len(features) and np.isfinite(values + bias).all()
    if not is_complete or not in_range or thresholds.shape != columns.shape:
        raise _Unusable("it is damaged")
    return Trees(features, bias, columns, thresholds, values)
