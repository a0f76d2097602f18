"""Names, dates, titles and codes, read as cataloguers write them."""
