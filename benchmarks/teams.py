"""Papers with very many authors."""

import tempfile
from pathlib import Path

import generate
from measuring import print_table, work


def main(folder):
    def run(authors, papers):
        path = generate.write(folder / f"{authors}.ttl", generate.collaboration(authors, papers))
        return work(folder / str(authors), path)

    start_up = run(2, 5)
    small, large = (
        (measure := run(authors, 5))._replace(seconds=measure.seconds - start_up.seconds) for authors in (150, 1_500)
    )
    print_table(
        ("Five papers of 1,500 authors, start-up taken off", large, "five of 150", small),
        ("One paper of 5,000 authors", run(5_000, 1), "start-up", start_up),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
