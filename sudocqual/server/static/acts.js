// What can be decided about the selected documents, or about a set of duplicates. The first act is the proposal.
import { mayWrite } from "./decisions.js";
import { chooseAuthority, chooseMerge, describePerson } from "./dialogs.js";
import { count, heading, t } from "./words.js";

const FLAGGED = ["erroneous", "suspect"];
const mentions = (links) => links.map((link) => link.mention);
const named = (links) => (links.length === 1 && links[0].title ? t("quoted", links[0].title) : count("documents", links.length));
const about = (link) => link.linked_to ?? link.proposal?.authority;
let refusedPerson = null;

// `page` gives the name's authorities, and records decisions with the note that was typed.
export function actsOnLinks(links, page) {
  const name = (iri) => heading(page.authority(iri));
  const byAuthority = (verdict) =>
    [...Map.groupBy(links.filter(about), about)].map(([authority, own]) => ({ verdict, authority, subjects: mentions(own) }));
  const move = (one) => page.record([{ verdict: "same", authority: one.iri, subjects: mentions(links) }], t("moved", named(links), heading(one)));
  const isLinked = links.every((link) => link.linked_to);

  async function create() {
    const key = mentions(links).join();
    const person = mayWrite() && await describePerson(links, isLinked, refusedPerson?.key === key && refusedPerson);
    if (!person) return;
    const answer = await page.record([{ verdict: "new", subjects: mentions(links), ...person }], t("created", named(links), person.heading));
    refusedPerson = answer ? null : { key, ...person };
  }

  const against = links.some((link) => link.linked_to && FLAGGED.includes(link.status) && !link.review);
  const acts = {
    m: { label: t("move"), run: async (typed = "") => {
      const one = mayWrite() && await chooseAuthority(page.authorities, links.length, typed);
      if (one) move(one);
    } },
    a: links.some(about) && {
      label: !isLinked ? t("take-candidate") : against ? t("keep-anyway") : count("keep", links.length),
      run: () => page.record(byAuthority("same"), t(isLinked ? "kept" : "moved", named(links), name(about(links.find(about))))),
    },
    r: links.some(about) && {
      label: isLinked ? count("remove", links.length) : t("reject-candidate"),
      run: () => page.record(byAuthority("different"), t("removed", named(links), name(about(links.find(about))))),
    },
    "?": links.some(about) && { label: t("unsure"), run: () => page.record(byAuthority("unsure"), t("left-open", named(links))) },
    n: { label: t(isLinked && against ? "split" : "new"), run: create },
  };
  return { proposal: proposal(links, page, acts, move), acts, move };
}

function proposal(links, page, acts, move) {
  if (links.some((link) => link.review || !link.proposal && !link.group.new)) return null;
  if (links.every((link) => link.group.new && link.group.new.join() === links[0].group.new.join())) {
    // The person's documents may lie under several authorities, and all go to one new record.
    const person = page.linksOf(links[0].group.new);
    return person.length === links.length || links.length < links[0].group.rows.length ? acts.n : actsOnLinks(person, page).acts.n;
  }
  if (links.some((link) => link.group.new)) return null;
  const alike = [...Map.groupBy(links, ({ proposal }) => `${proposal.action === "remove"} ${proposal.authority}`).values()];
  const { action, authority } = links[0].proposal;
  if (alike.length > 1) {
    const decisions = alike.map((own) =>
      ({ verdict: own[0].proposal.action === "remove" ? "different" : "same", authority: own[0].proposal.authority, subjects: mentions(own) }));
    return { label: t("each-proposal", named(links)), run: () => page.record(decisions, t("each-done", named(links))) };
  }
  if (action === "remove") return acts.r;
  if (links.every((link) => link.proposal.action === "keep")) return acts.a;
  const one = page.authority(authority);
  return { label: t(action === "link" ? "link-to" : "move-to", heading(one)), number: one.number, run: () => move(one) };
}

export function mergeAct(iris, page) {
  async function run() {
    const chosen = mayWrite() && await chooseMerge(page.authorities, iris);
    if (!chosen) return;
    const [kept, name] = [chosen.kept, chosen.named].map(page.authority);
    const decision = { verdict: "duplicate", subjects: chosen.gone, authority: kept.iri, heading: name.name !== kept.name && name.name };
    page.record([decision], t("merged", count("records", chosen.gone.length), heading(name), kept.number));
  }
  return { label: iris.length > 1 ? t("merge-these", iris.length) : t("merge-some"), run };
}

export function actsOnDuplicates(iris, page) {
  const pairs = iris.map(page.authority).map((one) => ({
    verdict: "different",
    authority: one.iri,
    subjects: one.duplicate_of.filter((twin) => twin > one.iri && iris.includes(twin) && !one.confirmed.includes(twin)),
  }));
  const part = () => page.record(pairs.filter((pair) => pair.subjects.length), t("parted", count("records", iris.length)));
  const merge = mergeAct(iris, page);
  return { proposal: merge, acts: { d: merge, r: { label: t("not-duplicates"), run: part } } };
}
