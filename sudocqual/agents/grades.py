"""How well two names agree, for any type of agent."""

from enum import IntEnum


class Grade(IntEnum):
    DIFFERENT = 0
    DISTANT = 1
    """Easily confused, but not forms of one name: Christian and Christiane."""
    CLOSE = 2
    """May be forms of one name: an initial, a dropped particle, a transliteration."""
    SAME = 3


NameKey = tuple[str, str]
"""Two names that may agree have a key with the same first part, and the same second part unless one is empty."""
