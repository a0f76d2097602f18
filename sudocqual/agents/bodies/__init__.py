"""The names of corporate bodies and meetings: a hierarchy of units, with qualifiers."""
