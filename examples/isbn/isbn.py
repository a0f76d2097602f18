import re

from sudocqual.extend import Finding, cleaner, computed, criterion


@cleaner("isbnCore")
def isbn_core(text):
    """The nine digits that a book's ISBN-10 and ISBN-13 share."""
    match = re.search(r"(?:978)?(\d{9})[\dX]", text.replace("-", ""))
    return match[1] if match else None


@computed("isbns", reads=["isbn"])
def isbns(references):
    return {isbn for reference in references for isbn in reference.attributes.get("isbn", ())}


@criterion("isbn", values=["same", "neutral"], reads=["isbns"])
def same_isbn(x, y):
    if not x["isbns"] or not y["isbns"]:
        return None
    if common := x["isbns"] & y["isbns"]:
        return Finding("same", f"another of the person's documents has the ISBN {min(common)}")
    return Finding("neutral")
