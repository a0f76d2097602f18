"""A user's table of similarities between domains, as a spreadsheet saves it."""

import csv
import re
from pathlib import Path

from sudocqual.blocks.cleaners import clean_domain
from sudocqual.errors import RuleError

_NUMBER = re.compile(r"-?\d*[.,]?\d+(?:e[-+]?\d+)?", re.I)
_SIGMA_HEADERS = ("sigma", "σ", "similarity")


def parse_sigma_table(text: str, path: Path) -> dict[frozenset[str], float]:
    """Rows of two domains and their σ. Rows with no number above the first of these are headers."""
    numbered = enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip('\t;,|" ') and not line.startswith("#")]
    last_line = lines[-1][1] if lines else ""
    separator = next((mark for mark in "\t;|" if mark in last_line), ",")
    table: dict[frozenset[str], float] = {}
    column = 2
    for number, line in lines:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        cells = [cell for cell in cells if cell]
        if not table and not any(map(_NUMBER.fullmatch, cells)):
            column = next((i for i, cell in enumerate(cells) if cell.casefold() in _SIGMA_HEADERS), column)
            continue
        where = f"{path}, line {number}"
        if len(cells) <= max(column, 2) or not _NUMBER.fullmatch(cells[column]):
            raise RuleError(f"{where}: expected two domains and a number from 0 to 1, not “{line.strip()}”.")
        sigma = float(cells.pop(column).replace(",", "."))
        # A spreadsheet turns the Dewey class 004 into 4.
        pair = frozenset(str(clean_domain(cell.zfill(3) if cell.isdigit() else cell)) for cell in cells[:2])
        if not 0 <= sigma <= 1 or (sigma == 1) != (len(pair) == 1):
            raise RuleError(f"{where}: σ is {sigma:g}. It must be from 0 to 1, and 1 only from a domain to itself.")
        if table.setdefault(pair, sigma) != sigma:
            raise RuleError(f"{where}: this pair already has σ = {table[pair]:g}, and σ is symmetric.")
    if not table:
        raise RuleError(f"{path} has no row of two domains and a number.")
    return table
