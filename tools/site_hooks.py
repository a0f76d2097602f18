"""MkDocs hooks. The manual links to files outside docs/, such as the rule sets, and the site must carry them too."""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
CARRIED = ("rules/*.rules", "shapes/*.ttl", "examples/demo/*", "examples/harris/*", "examples/isbn/isbn.*")
CHANGELOG = "CHANGELOG.md"


def place_in_site(path):
    """As .txt, a browser shows the file and does not download it."""
    return path if path == CHANGELOG else f"files/{path}.txt"


def on_files(files, config):
    changes = (ROOT / CHANGELOG).read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, CHANGELOG, content=changes))
    for path in (path for pattern in CARRIED for path in ROOT.glob(pattern)):
        content = path.read_text(encoding="utf-8").encode("utf-8-sig")  # The mark tells a browser the encoding.
        files.append(File.generated(config, place_in_site(path.relative_to(ROOT).as_posix()), content=content))
    return files


def on_page_markdown(markdown, page, **_):
    folder = posixpath.dirname(page.file.src_uri) or "."

    def moved(link):
        target = posixpath.normpath(posixpath.join("docs", folder, link[1]))
        return link[0] if target.startswith("docs/") else f"]({posixpath.relpath(place_in_site(target), folder)}"

    return re.sub(r"\]\((\.\./[^)#]+)", moved, markdown)
