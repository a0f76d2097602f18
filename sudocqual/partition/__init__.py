"""Partitions of the mentions of a name into persons, after Guizol, Croitoru and Leclère."""
