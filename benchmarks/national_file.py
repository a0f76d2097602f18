"""A generated national authority file: indexing it, and auditing against it. national_file.py [RECORDS]"""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

import generate
from measuring import gigabytes_in, measured, print_table

from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.authorities.likeliest import clues_of, shortlist
from sudocqual.records.resources import Resource

PYMARC = "import sys, pymarc; sum(1 for _ in pymarc.MARCReader(open(sys.argv[1], 'rb')))"
AUDITED = 10_000


def iso2709(kind, *fields):
    directory, data = "", b""
    for field in fields:
        body = (field[4:].replace("$", "\x1f") + "\x1e").encode()
        directory += f"{field[:3]}{len(body):04}{len(data):05}"
        data += body
    start = 25 + len(directory)
    return f"{start + len(data) + 1:05}n{kind} a22{start:05}n  4500{directory}\x1e".encode() + data + b"\x1d"


def people(records):
    """Surnames and forenames follow Zipf's law, so that the commonest name has hundreds of bearers in a million."""
    rng = random.Random(0)
    for number in range(records):
        name = (
            f"{generate.zipf(rng, 'surname', 300_000, 4).title()}, {generate.zipf(rng, 'forename', 3_000, 3).title()}"
        )
        person = generate.Person(number, name, 1990 - int(rng.expovariate(1 / 50)) % 400, rng.randrange(1000), 1)
        yield person, generate.title_of(rng, person)


def gnd_id(person):
    return f"(DE-588)9{person.number:09}"


def write_files(folder, records):
    """The dump, a tenth of it, and a catalogue of which half of the records cite it."""
    paths = [folder / name for name in ("dump.mrc", "tenth.mrc", "catalogue.mrc")]
    with paths[0].open("wb") as dump, paths[1].open("wb") as tenth, paths[2].open("wb") as catalogue:
        for person, title in people(records):
            dates = f"$d{person.born}-" if person.number % 2 else ""
            authority = iso2709(
                "z ",
                f"001 {person.number}",
                "003 DE-101",
                "008 900101n||aznnnabbn           | aaa    |c",
                f"035   $a{gnd_id(person)}",
                "040   $aDE-101$cDE-101$bger",
                f"100 1 $a{person.name}{dates}",
                f"400 1 $a{person.name[: person.name.index(', ') + 3]}.{dates}",
                f"670   $a{title}",
            )
            dump.write(authority)
            if person.number < records // 10:
                tenth.write(authority)
            if person.number < AUDITED:
                link = f"$0{gnd_id(person)}" if person.number % 4 < 2 else ""
                fields = (f"100 1 $a{person.name}{link}", f"245 10$a{title}", f"260   $c{person.born + 30}")
                catalogue.write(iso2709("am", f"001 {person.number}", *fields))
    return paths


def look_ups(folder):
    """The seconds that each of 500 names takes, with the choice of its likeliest bearers."""
    file = IndexedFile(folder)
    for person, title in people(500):
        clues = {clues_of(Resource(""), Resource("", f'<http://purl.org/dc/terms/title> "{title}"'))}
        start = time.perf_counter()
        shortlist(file, [person.name], PERSONAL_NAMES, clues)
        yield time.perf_counter() - start


def command(*arguments):
    return measured("-m", "sudocqual", *arguments)


def main(folder, records):
    dump, tenth, catalogue = write_files(folder, records)
    small, whole = command("index", tenth, "--out", folder / "small"), command("index", dump, "--out", folder / "index")
    alone = command("audit", catalogue)
    print_table(
        (f"Indexing {records:,} records", whole, "pymarc's reading", measured("-c", PYMARC, dump)),
        (f"Indexing {records // 10:,}", small, "the whole", whole),
        (
            f"Auditing {AUDITED:,} records with it",
            command("audit", catalogue, "--authorities", folder / "index"),
            "without",
            alone,
        ),
    )
    size, seconds = gigabytes_in(folder / "index"), sorted(look_ups(folder / "index"))
    print(f"\nThe index takes {size * 1e9 / records:,.0f} bytes a record.")
    median, longest = statistics.median(seconds) * 1e3, seconds[-1] * 1e3
    print(f"A look-up takes {median:.1f} ms at the median, and {longest:.0f} ms at most.")
    times = 10_000_000 / records
    print(f"Ten million records would take about {whole.seconds * times / 60:.0f} minutes and {size * times:.1f} GB.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
