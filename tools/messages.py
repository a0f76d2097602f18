"""Brings sudocqual/text/locales/fr.po up to date with the messages of the code, the report and the shapes."""

import re
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[1]
FRENCH = ROOT / "sudocqual" / "text" / "locales" / "fr.po"
HEADER = r"""# The French of reasons, explanations and the report. `make messages` brings it up to date.
msgid ""
msgstr ""
"Language: fr\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"

"""


def extracted():
    """Each template, or its singular and plural."""
    methods, keywords = [("**.py", "python"), ("**/report.html", "jinja2")], {"_": (1,), "plural": (1, 2)}
    found = [message for _, _, message, *_ in extract_from_dir(ROOT / "sudocqual", methods, keywords=keywords)]
    shapes = "".join(path.read_text(encoding="utf-8") for path in sorted((ROOT / "shapes").glob("*.ttl")))
    found += [text.replace("{?", "{") for text in re.findall(r'sh:message "(.*)"', shapes)]
    return list(dict.fromkeys(found))


def main():
    with FRENCH.open("rb") as file:
        french = read_po(file)
    english = Catalog()
    for message in extracted():
        english.add(message)
    french.update(english, no_fuzzy_matching=True, update_creation_date=False)
    with FRENCH.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, french, width=0, omit_header=True, ignore_obsolete=True)


if __name__ == "__main__":
    main()
