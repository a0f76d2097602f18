"""Where the queries, shapes, rules and examples that come with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

QUERIES = _ROOT / "queries"
SHAPES = _ROOT / "shapes"
RULES = _ROOT / "rules"
DEMO = _ROOT / "examples" / "demo" / "catalogue.ttl"
TUTORIALS = _ROOT / "examples" / "tutorials"
