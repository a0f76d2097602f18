import json
import os
import shlex
import subprocess
import sys

import pytest
from support import DEMO, EX, authority, book, write


@pytest.fixture
def run(tmp_path):
    def call(*arguments, typed=None, **variables):
        inherited = {name: value for name, value in os.environ.items() if name != "SUDOCQUAL_STORE"}
        command = [sys.executable, "-m", "sudocqual", *map(str, arguments)]
        return subprocess.run(
            command,
            input=typed,
            cwd=tmp_path,
            env=inherited | variables,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    return call


def test_the_demo_and_what_it_says_to_try(run, tmp_path):
    demo = run("demo")
    assert demo.returncode == 0
    assert (tmp_path / "sudocqual-demo" / "report.html").exists()
    explain, query, _ = demo.stdout.partition("Try next:\n")[2].splitlines()
    for line, verb, expected in ((explain, "explain", "ERRONEOUS"), (query, "query", "before-birth")):
        words = shlex.split(line)
        assert expected in run(*words[words.index(verb) :]).stdout


@pytest.mark.long
def test_a_store_named_by_the_variable(run):
    assert "6 authorities" in run("load", DEMO, SUDOCQUAL_STORE="store").stdout
    audit = run("audit", "--name", "Thackwold, Ansel", SUDOCQUAL_STORE="store")
    assert audit.stdout.startswith("3 documents")
    assert "Applying rules" in audit.stderr
    assert "5 constraint violations" in run("check", "--store", "store").stdout
    answer = run("query", "ASK { ?m owl:differentFrom ?a }", "--store", "store", "--format", "json")
    assert json.loads(answer.stdout)["boolean"] is True


def test_files_stay_in_memory_unless_the_option_names_a_store(run, tmp_path):
    assert run("audit", DEMO, SUDOCQUAL_STORE="store").returncode == 0
    assert not list(tmp_path.iterdir())


def test_the_hash_seed_changes_no_file(run, tmp_path):
    for seed in "12":
        run("audit", DEMO, "--out", seed, PYTHONHASHSEED=seed)
    for name in ("links.jsonl", "authorities.jsonl"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["audit"], "--store"),
        (["audit", "gone.ttl"], "gone.ttl: no such file"),
        (["audit", DEMO, "--rules", "sudoqual", "--store", "store"], "Did you mean 'sudocqual'?"),
        (["audit", DEMO, "--out", DEMO], "Cannot write results"),
        (["load", DEMO], "--store"),
        (["explain", EX + "nothing", DEMO], "is not a mention"),
        (["query", "erroneous-links", DEMO], "there are none"),
    ],
)
@pytest.mark.long
def test_bad_usage_exits_with_2_and_leaves_nothing(run, tmp_path, arguments, message):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert not list(tmp_path.iterdir())


def test_control_codes_do_not_reach_the_terminal(run, tmp_path):
    path = write(tmp_path / "a.ttl", authority("a", birth=1972), book("x", link="a", issued=1965, title="A\x1b[2Jb"))
    assert "“A[2Jb”" in run("audit", path).stdout


def test_help_imports_no_heavy_library():
    script = "import sys, sudocqual.cli; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"pyoxigraph", "rdflib", "pyshacl", "scipy", "numpy", "lark"}.isdisjoint(imported)


@pytest.mark.long
def test_a_load_says_what_it_understood_and_strict_fails_instead(run, tmp_path):
    (tmp_path / "a.csv").write_text('title,name,linked_to\nSalt,"Ab, Cy",7\nReeds,,7\n', encoding="utf-8")
    load = run("load", "a.csv", "--store", "store", "--base", EX)
    assert "1 document, 1 mention (1 linked), 1 authority" in load.stdout
    assert "broken row" in load.stdout
    assert "a.csv, line 3: it has no name" in load.stderr
    assert f"{EX}7" in run("query", "SELECT ?a { ?m sq:linkedTo ?a }", "--store", "store").stdout
    strict = run("load", "a.csv", "--store", "other", "--strict")
    assert (strict.returncode, (tmp_path / "other").exists()) == (2, False)


@pytest.mark.long
def test_link_cluster_and_evaluate(run, tmp_path):
    team = ["Quorrin, Maël", "Ozanvel, Tibor"]
    write(tmp_path / "a.ttl", authority("a"), book("b", link="a", others=team), book("c", others=team))
    details = "--name", "Valdrenne, O.", "--with", team[0], "--with", team[1], "--year", "1970"
    assert f"Link: {EX}a" in run("link", *details, "--catalogue", "a.ttl").stdout
    assert "6 mentions of 3 names: 3 persons" in run("cluster", "a.ttl", "--store", "store").stdout
    write(tmp_path / "new.ttl", book("n", others=team))
    assert "3 mentions: 1 linked" in run("link", "new.ttl", "--store", "store").stdout
    (tmp_path / "c.csv").write_text(f"mention,authority\n{EX}c,")
    assert "You say no authority" in run("evaluate", "c.csv", "--method", "link", "--store", "store").stdout
    assert run("link", "new.ttl", "--title", "Salt", "--store", "store").returncode == 2


@pytest.mark.long
def test_the_loop_from_the_terminal(run, tmp_path):
    def ok(*arguments, **options):
        done = run(*arguments, "--store", "store", **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    failing = run("audit", DEMO, "--store", "store", "--fail-on", "erroneous")
    assert (failing.returncode, failing.stderr.splitlines()[-1]) == (1, "Failing, as asked: 3 erroneous.")
    walked = ok(
        "review", "--name", "Valdrenne", typed="y\nu\nx\n2 seen on the shelf\ne\n2\nw\n\n", SUDOCQUAL_REVIEWER="R"
    )
    assert "Nothing is left to look at.\n\n3 decisions recorded" in walked
    assert "Note: seen on the shelf" in ok("review", "list")
    ok("review", "different", EX + "demo/mention/railways")
    assert [json.loads(line)["reviewer"] for line in ok("review", "export").splitlines()][:5] == ["R"] * 5
    assert "Add --apply" in ok("repair")
    assert "Applied as" in ok("repair", "--apply")
    ok("audit", "--fail-on", "erroneous,suspect")
    assert "Mended: 4" in ok("runs", "--diff")
    assert "patch-inverse.ru" in ok("export", "--format", "patch", "--out", "out")
    assert "Undid" in ok("repair", "--undo")
    assert "whole catalogue" in ok("runs")


@pytest.mark.long
def test_an_option_of_review_may_stand_before_or_after_the_action(run):
    run("audit", DEMO, "--store", "store")
    railways, lichens = EX + "demo/mention/railways", EX + "demo/mention/lichens"
    run("review", "--store", "store", "--note", "before", "different", railways, "--reviewer", "A")
    run("review", "--reviewer", "B", "unsure", "--store", "store", lichens, "--note", "after")
    journal = run("review", "export", "--store", "store", "--reviewer", "A", "--note", "", "--encoding", "cp1252")
    said = [(one["verdict"], one["reviewer"], one["note"]) for one in map(json.loads, journal.stdout.splitlines())]
    assert said == [("different", "A", "before"), ("unsure", "B", "after")]


@pytest.mark.parametrize("error", ["MemoryError()", "type('PanicException', (BaseException,), {})('OutOfMemory')"])
def test_running_out_of_memory_gives_a_message(error):
    script = "from sudocqual import api, cli\n"
    script += f"def load(*paths, **options): raise {error}\n"
    script += "api.Catalogue.load = load; cli.main()"
    done = subprocess.run([sys.executable, "-c", script, "audit", "x.ttl"], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.startswith("sudocqual: There is not enough memory")) == (2, True)
