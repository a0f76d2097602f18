// What can be decided about the selected documents, or about a set of duplicates. The first act is the proposal.
import { mayWrite } from "./decisions.js";
import { chooseAuthority, chooseMerge, describePerson } from "./dialogs.js";
import { count, heading, t } from "./words.js";

const FLAGGED = ["erroneous", "suspect"];
const mentions = (links) => links.map((link) => link.mention);
const about = (link) => link.linked_to ?? link.proposal?.authority;

// What the page showed of these records. The server takes the decision only if they still are those.
const shown = (links, authorities) =>
  Object.fromEntries([...links.map((link) => [link.mention, link.seen]), ...authorities.map((one) => [one.iri, one.seen])]);

// `page` gives the name's authorities, and records decisions with the note that was typed.
export function actsOnLinks(links, page) {
  const concerned = [...new Set(links.map(about).filter(Boolean))].map(page.authority);
  const proposed = links.filter((link) => link.proposal).map((link) => page.authority(link.proposal.authority));
  const record = (decisions, ...others) => page.record(decisions, shown(links, [...concerned, ...proposed, ...others]));
  const each = (verdict) =>
    record([...Map.groupBy(links.filter(about), about)].map(([authority, own]) => ({ verdict, authority, subjects: mentions(own) })));
  const move = (one) => record([{ verdict: "same", authority: one.iri, subjects: mentions(links) }], one);
  const isLinked = links.every((link) => link.linked_to);
  const only = concerned.length === 1 ? concerned[0] : null;
  const draft = isLinked && only?.is_draft ? only : null;
  const against = links.some((link) => link.linked_to && FLAGGED.includes(link.status) && !link.review);

  async function create() {
    const person = mayWrite() && await describePerson(links, isLinked, draft);
    if (person) record([{ verdict: "new", subjects: mentions(links), ...person }]);
  }

  async function moveElsewhere(typed = "") {
    const one = mayWrite() && await chooseAuthority(page.authorities.filter((one) => one.is_loaded), links.length, typed);
    if (one) move(one);
  }

  const keep = against ? t("keep-anyway") : count("keep", links.length);
  const [take, reject] = only ? [t("link-to", heading(only)), t("reject-candidate", heading(only))] : [t("take-candidates"), t("reject-candidates")];
  const acts = {
    m: { label: t("move"), run: moveElsewhere },
    a: concerned.length > 0 && { label: isLinked ? keep : take, number: !isLinked && only?.number, run: () => each("same") },
    r: concerned.length > 0 && { label: isLinked ? count("remove", links.length) : reject, run: () => each("different") },
    "?": concerned.length > 0 && { label: t("unsure"), run: () => each("unsure") },
    n: { label: t(draft ? "correct" : isLinked && against ? "split" : "new"), run: create },
    x: links.every((link) => link.group.new) && { label: t("decline"), run: () => record([{ verdict: "decline", subjects: mentions(links) }]) },
  };
  return { proposal: proposal(links, page, acts, move, record), acts, move };
}

function proposal(links, page, acts, move, record) {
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
    return { label: t("each-proposal", count("documents", links.length)), run: () => record(decisions) };
  }
  if (action === "remove") return acts.r;
  if (links.every((link) => link.proposal.action === "keep" || (link.proposal.action === "link" && !link.linked_to))) return acts.a;
  const one = page.authority(authority);
  return { label: t("move-to", heading(one)), number: one.number, run: () => move(one) };
}

export function mergeAct(iris, page) {
  const authorities = page.authorities.filter((one) => one.can_be_merged);
  async function run() {
    const chosen = mayWrite() && await chooseMerge(authorities, iris);
    if (!chosen) return;
    const { kept, gone, headingOf } = chosen;
    page.record([{ verdict: "duplicate", subjects: gone.map(({ iri }) => iri), authority: kept.iri, heading: headingOf }], shown([], [kept, ...gone]));
  }
  return { label: iris.length > 1 ? t("merge-these", iris.length) : t("merge-some"), run };
}

export function actsOnDuplicates(iris, page) {
  const records = iris.map(page.authority);
  const pairs = records.map((one) => ({
    verdict: "different",
    authority: one.iri,
    subjects: one.duplicate_of.filter((twin) => twin > one.iri && iris.includes(twin)),
  }));
  const part = () => page.record(pairs.filter((pair) => pair.subjects.length), shown([], records));
  const merge = mergeAct(iris, page);
  return { proposal: merge, acts: { d: merge, r: { label: t("not-duplicates"), run: part } } };
}
