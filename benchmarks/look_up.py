"""One look-up by `link` in stores of several sizes, which hold the same name: look_up.py [SIZE…]."""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from sudocqual import Catalogue


def table(size):
    rng = random.Random(1)

    def word():
        return "".join(rng.choice("bcdfglmnprstv") + rng.choice("aeiou") for _ in range(4))

    yield "document,name,linked_to,title,year"
    for number in range(size):
        if number % 5 == 0:
            name = "Valdrenne, Odile" if number < 40 else f"{word()}, {word()}"
        yield f'{number},"{name}",{number // 5},{word()} {word()} {word()},{1950 + number % 50}'


def look_up(size, folder):
    (folder / "a.csv").write_text("\n".join(table(size)), encoding="utf-8")
    Catalogue(folder / "store").load(folder / "a.csv")
    times = []
    for _ in range(15):
        start = time.perf_counter()
        Catalogue(folder / "store").link("Valdrenne, Odile", title="Salt marshes", year=1975)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main(sizes):
    print("| Mentions | One look-up (ms) | Times the first row |\n|---|---|---|")
    first = None
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            seconds = look_up(size, Path(folder))
        first = first or seconds
        print(f"| {size:,} | {seconds * 1000:.0f} | {seconds / first:.2f} |", flush=True)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [500, 5_000, 50_000])
