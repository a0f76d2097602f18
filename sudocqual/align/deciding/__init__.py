"""Which record of another file is an authority's own. It is given plain values, and knows no store.

`pairs` puts the rules to two records, `choosing` keeps the matches one to one, and `stated` judges the stated links.
"""
