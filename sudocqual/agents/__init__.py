"""All that differs between persons, corporate bodies and meetings.

Headings come in, and keys and grades of likeness go out. Start at `types`, which lists the types of agent.
"""
