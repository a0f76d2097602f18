"""From a record of the model to the attributes that the criteria of alignment read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sudocqual.agents.persons.birthdays import birthday
from sudocqual.align.deciding.forms import Form, corporate_form, distinct, personal_form, qualifiers_of
from sudocqual.align.deciding.lives import LONGEST_LIFE
from sudocqual.authorities.headings import Life, life_of
from sudocqual.model import Authority, Term
from sudocqual.namespaces import term
from sudocqual.records.resources import Resource
from sudocqual.text.citations import cites_work, parse_source_note, parse_title
from sudocqual.text.dates import parse_issued, parse_life, parse_life_date
from sudocqual.text.identifiers import canonical
from sudocqual.text.words import stem, subject_words, word_list, words
from sudocqual.text.years import Years

ATTRIBUTES = (
    *("name", "variantName", "forms", "otherId", "formerId", "titles", "issued", "description", "noteWords"),
    *("birth", "death", "birthday", "sex", "established", "terminated", "country", "place"),
)
_FORM_OF = {"person": personal_form, "body": corporate_form}
"""For each kind of name, the function that makes a form of it."""
_LINKS = (term("owl:sameAs"), "<http://www.w3.org/2004/02/skos/core#exactMatch>")
"""A source in the model's own vocabulary keeps these as they are."""
_TELLING_TITLE = 3
"""The words that a title needs, besides its author's name and such words as 'works'."""
_BEFORE_CHRIST = re.compile(r"av\W*J\W*C\W*$")


class Work(NamedTuple):
    """A document that an authority has contributed to."""

    title: str
    issued: str


def forms_of(record: Resource) -> tuple[Form, ...]:
    form_of = _FORM_OF[record.agent_type.naming.id]
    return distinct(map(form_of, (*record.names(), *record.names("sq:variantName"))))


def stated_ids(record: Resource) -> list[str]:
    """The ids that the record states. They include those that an earlier alignment found wrong, to be judged again."""
    ids = [*record.iris("sq:otherId"), *record.iris("sq:rejectedId")]
    ids += [value[1:-1] for link in _LINKS for value in record.said.get(link, ()) if re.match("<[^<]", value)]
    return sorted(set(map(canonical, ids)))


def describe(record: Resource, works: Sequence[Work], ids: Iterable[str]) -> Authority:
    names, variants = record.names(), record.names("sq:variantName")
    name_words = {word for name in (*names, *variants) for word in words(name)}
    life = _life(record)
    notes = record.values("dcterms:description")
    attributes: dict[str, Iterable[Any]] = {
        "name": names,
        "variantName": variants,
        "forms": forms_of(record),
        "otherId": ids,
        "formerId": map(canonical, record.iris("sq:replaces")),
        "titles": _telling_titles(record, works, name_words),
        "issued": filter(None, (parse_issued(work.issued) for work in works if work.issued)),
        "description": notes,
        "noteWords": _note_words([*notes, *record.values("sq:affiliation"), *_epithets(names[0])], names[0]),
        "birth": filter(None, [life.birth]),
        "death": filter(None, [life.death]),
        "birthday": filter(None, map(birthday, record.values("sq:birth"))),
        "sex": (sex for sex in record.values("sq:sex") if sex in ("male", "female")),
        "established": filter(None, map(parse_life_date, record.values("sq:established"))),
        "terminated": filter(None, map(parse_life_date, record.values("sq:terminated"))),
        "country": record.values("sq:country"),
        "place": record.values("sq:place"),
    }
    filled = {name: values for name, given in attributes.items() if (values := tuple(given))}
    return Authority(iri=record.iri, attributes={"forms": ()} | filled, agent_type=record.agent_type.name)


def _life(record: Resource) -> Life:
    """A date may have lost its era. The life then ends before it begins, or lasts for centuries."""
    lives = [life_of(record)]
    for qualifier in qualifiers_of(record.names()[0]):  # '(grammairien, 01..-01..)' has its dates last.
        if re.match(r"-?\d", qualifier):
            lives.append(Life(*parse_life(_BEFORE_CHRIST.sub("av. J.-C.", qualifier))))
    for life in lives:
        if life.birth and life.death and life.death.low - life.birth.high > LONGEST_LIFE:
            return Life(life.birth)
        if any(life) and not _is_reversed(*life):
            return life
    return Life()


def _is_reversed(birth: Years | None, death: Years | None) -> bool:
    return bool(birth and death and (death.latest or death.high) < (birth.earliest or birth.low))


def _epithets(heading: str) -> list[str]:
    """'médecin' from 'Peter, Klaus, médecin' and from 'Peter, Klaus (médecin)'."""
    return [*qualifiers_of(heading), *heading.partition("(")[0].split(",")[2:]]


def _note_words(notes: Iterable[str], heading: str) -> Iterable[Term]:
    """Their first letters stand for them, so that 'Philosoph' meets 'philosophe'."""
    ignored = {stem(word) for word in (*words(heading), *word_list("note-words"))}
    terms = (Term(stem(key), text) for note in notes for key, text in subject_words(note))
    return dict.fromkeys(word for word in terms if word.key not in ignored)


def _cited_titles(record: Resource, name_words: set[str]) -> Iterator[str]:
    for text in record.values("sq:source"):
        for cited in text.split(". - "):
            author, colon, title = cited.partition(": ")
            note = parse_source_note(title if colon and name_words.issuperset(words(author)) else cited)
            if cites_work(note) and (not note.responsibility or _names_its_agent(note.text, name_words)):
                yield from (title.text for title in note.titles)


def _names_its_agent(citation: str, name_words: set[str]) -> bool:
    """A work by others that does not name the agent is one where the cataloguer looked the agent up."""
    return any(len(word) > 3 and word in name_words for word in words(citation))


def _telling_titles(record: Resource, works: Sequence[Work], name_words: set[str]) -> Iterable[Term]:
    titles = [*sorted({work.title for work in works}), *_cited_titles(record, name_words)]
    ignored = word_list("generic-words") | name_words | {word.removesuffix("s") for word in name_words}
    terms = []
    for title in map(parse_title, titles):
        for key in (title.proper, title.whole):
            if sum(word not in ignored for word in key.split()) >= _TELLING_TITLE:
                terms.append(Term(key, title.text))
                break
    return dict.fromkeys(terms)
