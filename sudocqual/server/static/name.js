// One name: its authorities, its documents in their groups, and the panel that decides on a selection.
import { actsOnDuplicates, actsOnLinks, mergeAct } from "./acts.js";
import { decide, lastAct, mayWrite, pending, undoLast } from "./decisions.js";
import { described } from "./described.js";
import { go, h, notify, rewriteAddress, route, show, withoutIris } from "./dom.js";
import { ofDuplicates, ofLinks } from "./evidence.js";
import { Persons } from "./persons.js";
import { access, ask } from "./server.js";
import { timeline } from "./timeline.js";
import { listAddress, nextRow, noteRows, walkFilter } from "./walk.js";
import { count, heading, number, t } from "./words.js";

// Milliseconds. A key that follows a new proposal sooner than this was meant for the one before.
const GLANCE = 300;

export async function namePage(main, given, signal) {
  const [rail, picture, reason, actions, details] = ["rail", "picture", "why", "actions", "details"].map((name) => h("div", { class: name }));
  const note = h("input", { id: "note", placeholder: t("note"), "aria-label": t("note"), keydown: (event) => ["Enter", "Escape"].includes(event.key) && refocus() });
  const [buttons, undoing] = [h("div"), h("span")];
  let name, known, offered = { acts: {} }, [asked, loaded, glances] = [0, 0, 0], isAdvanced = false, isGoingOn = false;
  // The records of the acts that were made here, until the page shows what became of them.
  const made = new Set();

  const page = {
    authorities: [],
    authority: (iri) => iri && (known.get(iri) ?? { iri, name: iri, seen: {} }),
    numbered: (text) => withoutIris(text.replace(/<([^<>\s]+)>/g, (whole, iri) => (known.has(iri) ? `[${known.get(iri).number}]` : whole))),
    dropTarget: (one) => one?.is_loaded && {
      dragover: (event) => event.preventDefault(),
      drop: (event) => (event.preventDefault(), event.dataTransfer.getData("text/plain") === "documents" && offered.move?.(one)),
    },
    linksOf: (mentions) => mentions.map((mention) => persons.links.get(mention)),
    pending: () => new Set([...pending(), ...[...made].flatMap((act) => act.subjects)]),
    chosen,
    record,
  };
  const persons = new Persons(page);
  const timelineTitle = () => t(name.agent_type === "person" ? "timeline" : "timeline-of-names");
  const refocus = () => (persons.row ? persons.row.element.focus({ preventScroll: true }) : note.blur());

  async function load(iri) {
    const [turn, answered] = [++loaded, [...made].filter((act) => act.isAnswered)];
    const found = await ask("name", [...walkFilter(), ["iri", iri]]);
    if (turn !== loaded) return false;
    name = found;
    answered.forEach((act) => made.delete(act));
    const titles = new Map(name.groups.map((group) => [group.home, group.rows[0].title]));
    page.authorities = name.authorities.map((one) =>
      ({ ...one, about: [count("documents", one.size), one.sources[0] ?? titles.get(one.iri)].filter(Boolean).join(" · ") }));
    // A reason may still name a record that has been merged into another.
    known = new Map(page.authorities.flatMap((one) => [one, ...one.headings].map(({ iri }) => [iri, one])));
    show(picture, name.timeline && timeline(name.timeline, timelineTitle(), (mention) => persons.open(mention, true)));
    show(rail, page.authorities.length > 0 && h("nav", { "aria-label": t("authorities") }, h("ol", null, page.authorities.map((one) =>
      h("li", page.dropTarget(one), h("button", { title: `${heading(one)}\n${one.about}`, click: () => (titles.has(one.iri) ? persons.open(one.iri) : notify(`${heading(one)} · ${one.about}`)) },
        h("kbd", null, one.number), h("span", { class: "line", dir: "auto" }, heading(one)), h("small", null, number(one.size))))))),
      access.writable && page.authorities.some((one) => one.can_be_merged) && h("button", { click: merge }, h("kbd", null, "d"), t("merge-some")));
    persons.load(name);
    return true;
  }

  function merge() {
    const own = [known.get(persons.row?.group?.home), ...page.authorities].find((one) => one?.can_be_merged);
    if (own) (offered.acts.d ?? mergeAct([own.iri], page)).run();
  }

  // Gives a promise that the panel shows the selection.
  async function chosen() {
    const [turn, links, finding] = [++asked, persons.chosen, persons.row?.finding];
    isAdvanced = false;
    offered = finding ? actsOnDuplicates(finding.authorities, page) : links.length ? actsOnLinks(links, page) : { acts: {} };
    drawActions();
    let panel = finding ? ofDuplicates(finding, page) : { reason: h("p", { class: "quiet" }, t("select-some")) };
    if (!finding && links.length) {
      const shown = persons.row?.links?.length === 1 && links.includes(persons.row.links[0]) ? persons.row.links[0] : links.find((link) => link.status === link.group.status) ?? links[0];
      if (!signal.aborted) rewriteAddress(route("name", { iri: shown.mention }));
      const found = await ask("evidence", { iri: shown.mention }).catch((error) => notify(error.message, true));
      if (!found || turn !== asked) return;
      panel = ofLinks(links, shown, found, page);
    }
    show(reason, panel.reason);
    show(details, panel.details);
  }

  // When the page itself changes what is proposed, nothing is decided until the reviewer can have seen it.
  async function untilSeen(drawn) {
    const turn = ++glances;
    actions.setAttribute("aria-busy", "true");
    await Promise.all([drawn, new Promise((resolve) => setTimeout(resolve, GLANCE))]);
    if (turn === glances) actions.removeAttribute("aria-busy");
  }

  const run = (act) => act && !actions.hasAttribute("aria-busy") && act.run();

  const button = (key, label, click, attributes) => h("button", { click: () => (refocus(), click()), ...attributes }, h("kbd", null, key), label);

  function drawActions() {
    const { proposal, acts } = offered;
    const offer = (key, act, attributes) => button(key, [act.label, act.number && ` [${act.number}]`], () => run(act), attributes);
    show(buttons, access.writable && [
      proposal && offer("↵", proposal, { class: "main" }),
      h("p", { class: "buttons" }, Object.entries(acts).map(([key, act]) => act && act !== proposal && offer(key, act))),
    ]);
  }

  function drawUndo() {
    const last = access.writable && lastAct();
    show(undoing, last && button("u", h("span", { class: "clamp" }, last.act ? t("undo-this", described(last.act)) : t("undo")), undoLast, { class: "undo" }));
  }

  async function record(decisions, shown) {
    if (!mayWrite()) return null;
    const typed = note.value, act = { subjects: decisions.flatMap((decision) => decision.subjects) };
    const answered = decide(decisions.map((decision) => ({ ...decision, note: typed })), shown, () => (act.isAnswered = true));
    made.add(act);
    note.value = "";
    advance();
    const answer = await answered;
    if (answer.state === "refused" && !signal.aborted && !note.value) {
      note.value = typed;
      untilSeen(persons.open(act.subjects[0]));
    }
    return answer;
  }

  // With no finding left, nothing stays selected, so that one Enter too many decides nothing.
  function advance() {
    const row = persons.nextFinding();
    persons.selected.clear();
    if (row) untilSeen(persons.choose(row, {}));
    else {
      offered = { acts: {} };
      asked++;
      persons.leave();
      drawActions();
      show(reason, h("p", null, t(persons.hasUnlistedFindings ? "name-done-in-list" : "name-done")));
      show(details);
    }
    isAdvanced = true;
  }

  const selection = () => persons.row?.finding?.authorities ?? [...persons.selected];

  async function next() {
    if (isGoingOn) return;
    isGoingOn = true;
    const found = await nextRow(selection()).catch((error) => notify(error.message, true));
    isGoingOn = Boolean(found?.iri);
    if (found?.iri) go(route("name", { iri: found.iri }));
    else if (found) notify(t(found.more ? "more-in-list" : "no-more-findings"));
  }

  const moving = (by) => (event) => persons.step(by, { extend: event.shiftKey, keep: event.ctrlKey || event.metaKey });
  const KEYS = {
    Enter: () => (persons.row?.more ? persons.fold(true) : run(offered.proposal)),
    ...Object.fromEntries([..."arnmx?"].map((key) => [key, () => run(offered.acts[key])])),
    d: merge,
    u: undoLast,
    f: next,
    g: () => persons.selectPerson(),
    t: () => note.focus(),
    " ": () => persons.choose(persons.row, { toggle: true }),
    j: moving(1),
    k: moving(-1),
    ArrowDown: moving(1),
    ArrowUp: moving(-1),
    ArrowRight: () => persons.fold(true),
    ArrowLeft: () => persons.fold(false),
    Escape: () => (location.hash = listAddress()),
  };

  document.addEventListener("keydown", (event) => {
    const moves = /^[jk]$|^Arrow/.test(event.key);
    const isOwn = event.target.matches("input, textarea, select") || (event.target.matches("button, a, summary, pre") && /^(Enter| )$/.test(event.key));
    if (isOwn || document.querySelector("dialog[open]") || event.altKey || ((event.ctrlKey || event.metaKey) && !/^Arrow|^ $/.test(event.key))) return;
    // By the key's place too, since digits need Shift on a French keyboard.
    const digit = (event.key.match(/^([1-9])$/) ?? (Object.hasOwn(KEYS, event.key) ? null : event.code.match(/^Digit([1-9])$/)))?.[1];
    const act = digit ? () => offered.acts.m?.run(digit) : Object.hasOwn(KEYS, event.key) && KEYS[event.key];
    if (!act) return;
    event.preventDefault();
    if (!event.repeat || moves) act(event);
  }, { signal });

  const proposed = () => JSON.stringify([offered.proposal?.label, persons.chosen.map((link) => link.seen), selection()]);

  document.addEventListener("changed", async ({ detail: answer }) => {
    const before = proposed();
    let hasMovedOn = false; // A slow answer must not take the reviewer back from a row that was clicked meanwhile.
    document.addEventListener("pointerdown", () => (hasMovedOn = true), { once: true, signal });
    const isLatest = name && await load(name.selected).catch((error) => notify(error.message, true));
    if (!isLatest || signal.aborted || document.querySelector("dialog[open]")) return;
    const undone = answer?.state === "recorded" && answer.act.kind !== "decides" && answer.act.parts[0]?.iri;
    const isSettled = !persons.row?.finding && !(persons.chosen.length && persons.chosen.every((link) => link.group.troubled));
    const wasTyping = document.activeElement === note;
    let drawn;
    if (undone && !hasMovedOn && (persons.links.has(undone) || known.has(undone))) drawn = persons.open(undone);
    else if (isAdvanced && isSettled) drawn = advance(); // The audit that follows a decision may have settled the next finding too.
    else if (isAdvanced) ((drawn = persons.open(selection()[0])), (isAdvanced = true));
    else drawn = chosen();
    if (wasTyping) note.focus();
    if (drawn && proposed() !== before) untilSeen(drawn);
  }, { signal });

  document.addEventListener("undoable", drawUndo, { signal });
  drawUndo();
  show(actions, buttons, access.writable && note, h("p", { class: "buttons" }, button("f", t("next-finding"), next), undoing));
  await Promise.all([load(given.get("iri")), noteRows()]);
  // For a body, the usual fault is the wrong period, which the picture shows at a glance.
  const shown = name.agent_type !== "person" || localStorage.getItem("timeline") === "true";
  const remember = (event) => name.agent_type === "person" && localStorage.setItem("timeline", event.target.open);
  show(main,
    h("h1", null, h("span", { dir: "auto" }, name.name), name.agent_type !== "person" && h("small", { class: "tag" }, t(`type-${name.agent_type}`)), h("a", { class: "quiet", href: listAddress() }, t("back"))),
    rail,
    h("div", { class: "middle" },
      name.timeline && h("details", { open: shown, toggle: remember }, h("summary", null, timelineTitle()), picture),
      persons.element),
    h("aside", { "aria-label": t("why") }, reason, actions, details,
      h("details", { class: "keys" }, h("summary", null, t("keys")), h("p", { class: "quiet" }, t("keys-help")))));
  main.addEventListener("shown", () => persons.open(name.selected));
}
