"""Applied repairs: changes laid over the model, with the very quads that they removed and added.

The sources stay as they came. A load lifts the repairs, changes the model, and lays them again. A step is laid only
while its records are those that it was made for.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from sudocqual.agents.types import PERSON, AgentType
from sudocqual.namespaces import MODEL, term
from sudocqual.records.fields import field_seen, found_again, respelt_field, unnumbered
from sudocqual.records.inferences import add_inferences
from sudocqual.records.originals import Originals, changes_of
from sudocqual.records.plans import Applied, LeftOut, RepairStep, save
from sudocqual.records.resources import Resource, subject_term
from sudocqual.records.seen import Difference, type_seen
from sudocqual.records.table import Records, present_iri
from sudocqual.text.identifiers import id_key, kind_in, mention_iri

_LIFE = ("sq:birth", "sq:birthday", "sq:death", "sq:bornFrom", "sq:bornBy", "sq:diedFrom", "sq:diedBy")
_PERIOD = ("sq:established", "sq:terminated", "sq:activeFrom", "sq:terminatedBy")
_OTHER_NAMES = {"sq:predecessor": "sq:successor", "sq:successor": "sq:predecessor"}

OwnerOfId = Callable[[str], str | None]
"""Finds the authority that gives an id as another of its own."""


def successor(mention: str, step: RepairStep, linked: Iterable[str], agent_type: AgentType = PERSON) -> str | None:
    """An IRI that was minted from a link changes once the source has the step. `linked` are those of its new link."""
    document = mention.rpartition("#")[0]
    successors = (
        [iri for iri in linked if iri.rpartition("#")[0] == document and kind_in(iri) == kind_in(mention)]
        if step.new
        else [mention_iri(document, agent_type.naming.without_dates(step.name), kind_in(mention))]
    )
    # Under the same name, it would be a namesake's field.
    is_renamed = len(successors) == 1 and unnumbered(successors[0]) != unnumbered(mention)
    return successors[0] if document and is_renamed else None


def lift(records: Records, plans: Sequence[Applied]) -> None:
    """Take these repairs, which are the latest, off the model."""
    for plan in reversed(plans):
        for iri, (added, removed) in changes_of(plan).items():
            records.keep(Resource(iri, "\n".join(set(records.resource(iri).lines) - added | removed)))


def lay(records: Records, laid: Sequence[Applied], plans: Sequence[Applied], owner_of: OwnerOfId) -> list[str]:
    """Apply the plans to a model that has those `laid`, and remember all. Warns of each step that no longer fits."""
    done, warnings, originals = list(laid), [], Originals(records.db, laid, plans)
    for plan in plans:
        done.append(_Layer(records, originals, plan, owner_of).lay())
        warnings += [plan.warning(left) for left in done[-1].left_out if left.state != "withdrawn"]
    save(records.transaction, done)
    return warnings


def _link_of(mention: Resource) -> str:
    """The key of the mention's link. It is empty if there is none."""
    return id_key(next(iter(mention.iris("sq:linkedTo")), ""))


class _Layer:
    """One plan on its way onto the model. A change that the sources now have themselves is no fault."""

    def __init__(self, records: Records, originals: Originals, plan: Applied, owner_of: OwnerOfId) -> None:
        self.records, self.originals, self._owner_of = records, originals, owner_of
        self.plan = Applied(
            plan.id, plan.time, plan.steps, fields=dict(plan.fields), seen=dict(plan.seen), taken_off=plan.taken_off
        )
        self._taken_off = set(plan.taken_off)
        self._place = 0
        """The place in the plan of the step that is being laid."""
        self._before: dict[str, set[str]] = {}
        """The lines of each record that the plan changes."""

    def lay(self) -> Applied:
        for place, step in enumerate(self.plan.steps):
            self._place = place
            self._note_seen(step)
            present = replace(
                step, old=step.old and present_iri(self.records.db, step.old), new=step.new and self._present(step.new)
            )
            if step.kind == "fuse":
                self._fuse(step, present.old or "", present.new or "")
            elif step.kind == "rename":
                self._rename(step, present.old, present.new or "")
            else:
                self._relink(step, present)
        for iri, before in sorted(self._before.items()):
            after = set(self.records.resource(iri).lines)
            self.plan.removed += [f"{subject_term(iri)} {line} {MODEL}" for line in sorted(before - after)]
            self.plan.added += [f"{subject_term(iri)} {line} {MODEL}" for line in sorted(after - before)]
        return self.plan

    def _note_seen(self, step: RepairStep) -> None:
        """A fusion moves whatever is linked to its record, so it rests on no mention."""
        for iri in (step.old, step.new, *(step.mentions if step.kind != "fuse" else ())):
            if iri and iri not in self.plan.seen:
                self.plan.seen[iri] = self.originals.facts(present_iri(self.records.db, iri))

    def _keep(self, resource: Resource) -> None:
        if resource.iri not in self._before:
            self.originals.resource(resource.iri)  # From here on, the model no longer has the original.
            self._before[resource.iri] = set(self.records.resource(resource.iri).lines)
        if self._place not in self.plan.laid[-1:]:
            self.plan.laid.append(self._place)
        self.records.keep(resource)

    def _leave_out(self, iri: str, state: str, why: str, difference: Difference | None = None) -> None:
        self.plan.left_out.append(LeftOut(self._place, iri, state, why, difference))

    def _is_taken_off(self, iri: str) -> bool:
        if (self._place, iri) in self._taken_off:
            self._leave_out(iri, "withdrawn", f"no decision in force asks for the repair of <{iri}> any more")
            return True
        return False

    def _has_changed(self, iri: str | None, present: str | None) -> bool:
        """`iri` is the record's in the plan. If it is another record now, the step is left out."""
        if not iri or not present or not (difference := self.originals.difference(present, self.plan.seen[iri])):
            return False
        self._leave_out_as_changed(iri, difference)
        return True

    def _leave_out_as_changed(self, iri: str, difference: Difference) -> None:
        self._leave_out(iri, "changed", f"<{iri}> has changed, so its repair is not applied: {difference}", difference)

    def _is_authority(self, iri: str) -> bool:
        return self.records.resource(iri).is_a("sq:Authority")

    def _present(self, iri: str) -> str:
        """The library's system may have made a record of our draft, and kept the draft's id among its others."""
        present = present_iri(self.records.db, iri)
        return present if self._is_authority(present) else self._owner_of(iri) or present

    def _relink(self, step: RepairStep, present: RepairStep) -> None:
        """`present` is the step with the IRIs that its authorities have now."""
        due = [record for mention in step.mentions if (record := self._due(mention, present))]
        # A reviewer who says whose a document is says nothing of the authority that it had.
        rests_on_old = step.basis == "sure" or not step.new
        if not due or self._has_changed(step.new, present.new):
            return
        if rests_on_old and step.kind != "refresh" and self._has_changed(step.old, present.old):
            return
        if present.new and not self._is_authority(present.new) and step.kind != "refresh":
            if step.kind not in ("split", "create"):
                self._leave_out(present.new, "gone", f"<{present.new}> is gone, so no link is made to it")
                return
            self._describe_draft(self.records.resource(present.new), step, self.records.resource(due[0]).agent_type)
        if step.kind == "refresh":
            self._note_stale(due, present.old or "", present.new or "")
        self._move(due, present.old, present.new)

    def _due(self, mention: str, step: RepairStep) -> str | None:
        """The IRI that the mention has now, if the step is to change it."""
        if self._is_taken_off(mention):
            return None
        present_mention = self._found_again(mention, step)
        if not present_mention or not (resource := self.records.resource(present_mention)).has("sq:document"):
            if not self._is_done_in_source(mention, step):
                state, fate = (
                    ("gone", "is gone")
                    if present_mention
                    else ("changed", "cannot be told from another field of that name")
                )
                self._leave_out(mention, state, f"<{mention}> {fate}, and is left as it is")
            return None
        link, old, new = _link_of(resource), id_key(step.old or ""), id_key(step.new or "")
        if step.kind == "refresh":  # The link stays, and its field is to lose an id that is stale or another person's.
            if link != new or old not in map(id_key, resource.iris("sq:staleLink") + resource.iris("sq:otherLink")):
                return None
        elif link != old:
            if link != new:
                self._leave_out(mention, "relinked", f"<{mention}> has another link now, and is left as it is")
            return None
        return None if self._has_changed(mention, present_mention) else present_mention

    def _found_again(self, mention: str, step: RepairStep) -> str | None:
        db = self.records.db
        if field := self.plan.fields.get(mention):
            respelt = respelt_field(db, mention, self.plan.seen[mention].get("name", ""), field, [step.new])
            return respelt or found_again(db, mention, field, [step.new])
        if field := field_seen(db, mention):
            self.plan.fields[mention] = field
        return mention

    def _is_done_in_source(self, mention: str, step: RepairStep) -> bool:
        """Its IRI has changed with the correction. A subject or a series with no link is no mention any more."""
        if not step.new and kind_in(mention):
            return True
        now = successor(
            mention, step, self.records.linking_to(step.new) if step.new else (), type_seen(self.plan.seen[mention])
        )
        return bool(now and self.records.resource(now).has("sq:document"))

    def _describe_draft(self, authority: Resource, step: RepairStep, agent_type: AgentType) -> None:
        authority.add_terms("rdf:type", [term("sq:Authority")])
        authority.set_agent_type(agent_type)
        authority.add_texts("sq:name", [step.name])
        authority.add_texts("sq:source", [step.source] if step.source else [])
        add_inferences({authority.iri: authority})
        self._keep(authority)
        self.plan.created.append((authority.iri, step.name))

    def _note_stale(self, mentions: Sequence[str], old: str, new: str) -> None:
        stale = {id_key(iri) for mention in mentions for iri in self.records.resource(mention).iris("sq:staleLink")}
        if id_key(old) in stale and (old, new) not in self.plan.stale:
            self.plan.stale.append((old, new))

    def _move(self, mentions: Sequence[str], old: str | None, new: str | None) -> None:
        for mention in map(self.records.resource, mentions):
            for name in ("sq:linkedTo", "sq:staleLink", "sq:otherLink"):
                mention.remove(name)
            mention.add_iris("sq:linkedTo", [new] if new else [])
            self._keep(mention)
        self.plan.moves += [(mention, old, new) for mention in mentions]

    def _fuse(self, step: RepairStep, old: str, new: str) -> None:
        if self._is_taken_off(step.old or "") or not self._is_authority(old):
            return
        if not self._is_authority(new):
            self._leave_out(new, "gone", f"<{new}> is gone, so <{old}> is not fused with it")
            return
        if self._has_changed(step.old, old) or self._has_changed(step.new, new):
            return
        seen = self.plan.seen
        if birth := self.originals.birth_that_parts(old, seen[step.old or ""], new, seen[step.new or ""]):
            self._leave_out_as_changed(old, birth)
            return
        self._move(self.records.linking_to(old), old, new)
        gone, kept = self.records.resource(old), self.records.resource(new)
        if step.heading:
            self._give_heading(kept, self.originals.resource(old) if self.originals.is_authority(old) else gone)
        kept.add_terms("sq:variantName", (gone.terms("sq:name") | gone.terms("sq:variantName")) - kept.terms("sq:name"))
        kept.add_iris("sq:replaces", [old])
        kept.add_terms("sq:source", gone.terms("sq:source"))
        self._take_place_in_chain(kept, gone)
        self._keep(kept)
        self._keep(Resource(old))
        self.plan.fused.append((old, new))

    def _take_place_in_chain(self, kept: Resource, gone: Resource) -> None:
        """The earlier and later names of a body that is fused away become those of the one that stays."""
        for relation, inverse in _OTHER_NAMES.items():
            for iri in gone.iris(relation):
                neighbour = kept if iri == kept.iri else self.records.resource(iri)
                others = set(neighbour.iris(inverse)) - {gone.iri}
                if neighbour is not kept:
                    kept.add_iris(relation, [iri])
                    others.add(kept.iri)
                if neighbour.remove(inverse):
                    neighbour.add_iris(inverse, others)
                    self._keep(neighbour)

    def _rename(self, step: RepairStep, giver: str | None, iri: str) -> None:
        """Gives a record the `giver`'s heading. With no giver, it corrects a new authority's heading or source."""
        if self._is_taken_off(step.new or ""):
            return
        if not self._is_authority(iri):
            self._leave_out(iri, "gone", f"<{iri}> is gone, so its heading is not changed")
            return
        authority = self.records.resource(iri)
        if not giver:
            if not self.originals.is_authority(iri):  # Once the library has the record, its heading is the library's.
                for name in ("sq:name", "sq:source", *_LIFE, *_PERIOD):
                    authority.remove(name)
                self._describe_draft(authority, step, authority.agent_type)
            return
        if not self.originals.is_authority(giver) or self._has_changed(step.old, giver):
            return
        if giver != iri and self._is_authority(giver):
            self._leave_out(giver, "gone", f"<{giver}> is not fused with <{iri}>, which keeps its own heading")
        elif not self._has_changed(step.new, iri):
            self._give_heading(authority, self.originals.resource(giver))
            self._keep(authority)

    def _give_heading(self, kept: Resource, giver: Resource) -> None:
        variants = (kept.remove("sq:variantName") | kept.remove("sq:name")) - giver.terms("sq:name")
        kept.add_terms("sq:variantName", variants)
        kept.add_terms("sq:name", giver.terms("sq:name"))
        if any(map(giver.has, _LIFE)):
            for name in _LIFE:
                kept.remove(name)
                kept.add_terms(name, giver.terms(name))
        self.plan.headings.append((kept.iri, giver.iri))
