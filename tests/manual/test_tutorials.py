"""Each tutorial's commands, typed in an empty folder, print what its page shows.

TUTORIAL_BIN names the folder of another install's commands, such as a wheel's.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import ROOT

ADDRESS = "127.0.0.1:8000"
BIN = os.environ.get("TUTORIAL_BIN", str(Path(sys.executable).parent))
VARIABLES = {name: value for name, value in os.environ.items() if not name.startswith("SUDOCQUAL")}
VARIABLES |= {"PATH": BIN + os.pathsep + os.environ["PATH"], "no_proxy": "127.0.0.1"}


def steps_of(page):
    """Each command with the output that is shown for it."""
    blocks = re.findall(r"(?s)```console\n(.*?)```", page.read_text(encoding="utf-8"))
    return [step.partition("\n")[::2] for block in blocks for step in re.split(r"(?m)^\$ ", block)[1:]]


def is_shown(output, shown):
    pattern = re.escape(shown.strip()).replace("…" + re.escape("\n"), "…").replace(re.escape("\n") + "…", "…")
    return re.fullmatch(pattern.replace("…", ".*?"), output.strip(), re.S) is not None


def run(command, folder):
    done = subprocess.run(command, shell=True, cwd=folder, env=VARIABLES, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.long
@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "tutorials").glob("*.md")), ids=lambda page: page.stem)
def test_a_tutorial_does_what_it_shows(page, tmp_path):
    if "curl" in page.read_text(encoding="utf-8") and not shutil.which("curl"):
        pytest.skip("this tutorial needs curl")
    address, steps = ADDRESS, steps_of(page)
    assert len(steps) > 4
    with ExitStack() as servers:
        for command, shown in steps:
            if command.startswith("sudocqual serve"):
                words = [*shlex.split(command), "--port", "0"]
                started = subprocess.Popen(words, cwd=tmp_path, env=VARIABLES, stdout=subprocess.PIPE, text=True)
                servers.enter_context(started)
                servers.callback(started.terminate)
                output = "".join(started.stdout.readline() for _ in range(3))
                address = re.search(r"127\.0\.0\.1:\d+", output)[0]
            else:
                output = run(command.replace(ADDRESS, address), tmp_path)
            assert is_shown(output.replace(address, ADDRESS), shown), f"{command}\n{output}"


@pytest.mark.long
def test_the_how_tos_that_show_output_print_it(tmp_path):
    run("sudocqual example koha && sudocqual audit records.xml authorities.xml --store catalogue", tmp_path)
    mention, authority = "urn:sudocqual:local:record:{}#harrowgale-edith".format, "urn:sudocqual:local:authority:1"
    rows = ["mention,authority", f"{mention(101)},{authority}", f"{mention(102)},{authority}", f"{mention(105)},"]
    (tmp_path / "corrected.csv").write_text("\n".join(rows))
    for page in ("linking", "clustering", "evaluating"):
        ((command, shown),) = steps_of(ROOT / "docs" / "how-to" / f"{page}.md")
        assert is_shown(output := run(command, tmp_path), shown), output


@pytest.mark.long
def test_the_nightly_script_reports_a_new_error(tmp_path):
    page = (ROOT / "docs" / "how-to" / "nightly.md").read_text(encoding="utf-8")
    (tmp_path / "nightly.sh").write_text(re.search(r"(?s)```sh\n(#!.*?)```", page)[1])
    run("sudocqual example koha --out dump && sudocqual audit dump/ --store catalogue", tmp_path)
    records = (tmp_path / "dump" / "records.xml").read_text(encoding="utf-8")
    (tmp_path / "night.xml").write_text(records.replace("2009.", "1949."), encoding="utf-8")
    assert "Sourdough for small bakeries" in run("sh nightly.sh night.xml", tmp_path).partition("Newly flagged: 1")[2]


def test_an_example_replaces_no_file_of_the_users(tmp_path):
    (tmp_path / "records.xml").write_text("mine")
    done = subprocess.run(["sudocqual", "example", "koha"], cwd=tmp_path, env=VARIABLES, capture_output=True, text=True)
    assert (done.returncode, "records.xml exists" in done.stderr) == (2, True)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("records.xml", "mine")]
