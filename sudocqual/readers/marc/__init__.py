"""MARC 21 and UNIMARC.

ISO 2709 or MARCXML comes in, and a `Record` goes out for each record. Start at `marc21`, which uses `fields`.
"""
