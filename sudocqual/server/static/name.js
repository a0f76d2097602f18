// One name: its authorities, its documents in their groups, and the panel that decides on a selection.
import { actsOnDuplicates, actsOnLinks, mergeAct } from "./acts.js";
import { decide, mayWrite, pending, undo } from "./decisions.js";
import { h, notify, route, show } from "./dom.js";
import { ofDuplicates, ofLinks } from "./evidence.js";
import { Persons } from "./persons.js";
import { access, ask } from "./server.js";
import { timeline } from "./timeline.js";
import { count, heading, number, t } from "./words.js";
import { nextName, workAddress } from "./work.js";

export async function namePage(main, given, signal) {
  const [rail, picture, reason, actions, details] = ["rail", "picture", "why", "actions", "details"].map((name) => h("div", { class: name }));
  const note = h("input", { id: "note", placeholder: t("note"), "aria-label": t("note"), keydown: (event) => ["Enter", "Escape"].includes(event.key) && refocus() });
  let name, known, offered = { acts: {} }, [asked, loaded] = [0, 0], isAdvanced = false;

  const page = {
    authorities: [],
    authority: (iri) => iri && (known.get(iri) ?? { iri, name: name.elsewhere[iri] ?? iri, unloaded: !(iri in name.elsewhere) }),
    numbered: (text) => text.replace(/<([^<>\s]+)>/g, (whole, iri) => (known.get(iri)?.number ? `[${known.get(iri).number}]` : whole)),
    dropTarget: (one) => one?.number && {
      dragover: (event) => event.preventDefault(),
      drop: (event) => (event.preventDefault(), event.dataTransfer.getData("text/plain") === "documents" && offered.move?.(one)),
    },
    linksOf: (mentions) => mentions.map((mention) => persons.links.get(mention)),
    pending,
    chosen,
    record,
  };
  const persons = new Persons(page);
  const refocus = () => (persons.row ? persons.row.element.focus({ preventScroll: true }) : note.blur());

  async function load(iri) {
    const turn = ++loaded;
    const found = await ask("name", { iri });
    if (turn !== loaded) return false;
    name = found;
    const sizes = new Map([...Map.groupBy(name.groups, (group) => group.home)].map(([home, groups]) => [home, groups.flatMap((group) => group.rows)]));
    page.authorities = name.authorities.map((one, place) => {
      const links = sizes.get(one.iri) ?? [];
      return { ...one, number: place + 1, size: links.length, about: [count("documents", links.length), one.sources[0] ?? links[0]?.title].filter(Boolean).join(" · ") };
    });
    const drafts = Object.entries(name.drafts).map(([iri, text]) => ({ iri, name: text || sizes.get(iri)?.[0].name || name.name, draft: true }));
    known = new Map([...drafts, ...page.authorities].map((one) => [one.iri, one]));
    show(picture, name.timeline && timeline(name.timeline, (mention) => persons.open(mention, true)));
    show(rail, page.authorities.length > 0 && h("nav", { "aria-label": t("authorities") }, h("ol", null, page.authorities.map((one) =>
      h("li", page.dropTarget(one), h("button", { title: `${heading(one)}\n${one.about}`, click: () => (one.size ? persons.open(one.iri) : notify(`${heading(one)} · ${one.about}`)) },
        h("kbd", null, one.number), h("span", { class: "line", dir: "auto" }, heading(one)), h("small", null, number(one.size))))))),
      access.writable && page.authorities.length > 1 && h("button", { click: merge }, h("kbd", null, "d"), t("merge-some")));
    persons.load(name);
    return true;
  }

  function merge() {
    const home = persons.row?.group?.home;
    (offered.acts.d ?? mergeAct(known.get(home)?.number ? [home] : [page.authorities[0].iri], page)).run();
  }

  async function chosen() {
    const [turn, links, finding] = [++asked, persons.chosen, persons.row?.finding];
    isAdvanced = false;
    offered = finding ? actsOnDuplicates(finding.authorities, page) : links.length ? actsOnLinks(links, page) : { acts: {} };
    drawActions();
    let panel = finding ? ofDuplicates(finding, page) : { reason: h("p", { class: "quiet" }, t("select-some")) };
    if (!finding && links.length) {
      const shown = persons.row?.links?.length === 1 && links.includes(persons.row.links[0]) ? persons.row.links[0] : links.find((link) => link.status === link.group.status) ?? links[0];
      history.replaceState(null, "", route("name", { iri: shown.mention }));
      const found = await ask("evidence", { iri: shown.mention }).catch((error) => notify(error.message, true));
      if (!found || turn !== asked) return;
      panel = ofLinks(links, shown, found, page);
    }
    show(reason, panel.reason);
    show(details, panel.details);
  }

  function drawActions() {
    const { proposal, acts } = offered;
    const button = (key, act, attributes) => h("button", { click: () => (refocus(), act.run()), ...attributes }, h("kbd", null, key), act.label, act.number && ` [${act.number}]`);
    show(actions, access.writable && [
      proposal && button("↵", proposal, { class: "main" }),
      h("p", { class: "buttons" }, Object.entries(acts).map(([key, act]) => act && act !== proposal && button(key, act))),
      note,
    ], h("p", { class: "buttons" },
      button("f", { label: t("next-finding"), run: next }), access.writable && button("u", { label: t("undo"), run: () => undo() })));
  }

  async function record(decisions, done) {
    if (!mayWrite()) return null;
    const typed = note.value;
    const answer = decide(decisions.map((decision) => ({ ...decision, note: typed })), done);
    const mentions = decisions.flatMap((decision) => decision.subjects);
    note.value = "";
    advance();
    const recorded = await answer;
    if (!recorded) {
      note.value ||= typed;
      persons.open(mentions[0]);
    }
    return recorded;
  }

  // With no finding left, nothing stays selected, so that one Enter too many decides nothing.
  function advance() {
    const row = persons.nextFinding(true);
    persons.selected.clear();
    if (row) persons.choose(row, {});
    else {
      offered = { acts: {} };
      asked++;
      persons.draw();
      drawActions();
      show(reason, h("p", null, t("name-done")));
      show(details);
    }
    isAdvanced = true;
  }

  async function next() {
    const row = persons.nextFinding(false);
    if (row) return persons.choose(row, {});
    const iri = await nextName(name.block).catch((error) => notify(error.message, true));
    if (iri) location.hash = route("name", { iri });
    else if (iri === null) notify(t("no-more-findings"));
  }

  const moving = (by) => (event) => persons.step(by, { extend: event.shiftKey, keep: event.ctrlKey || event.metaKey });
  const KEYS = {
    Enter: () => (persons.row?.more ? persons.fold(true) : offered.proposal?.run()),
    ...Object.fromEntries([..."arnm?"].map((key) => [key, () => offered.acts[key] && offered.acts[key].run()])),
    d: () => page.authorities.length > 1 && merge(),
    u: () => undo(),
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
    Escape: () => (location.hash = workAddress()),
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

  document.addEventListener("decided", async ({ detail: undone }) => {
    const isLatest = await load(name.selected).catch((error) => notify(error.message, true));
    if (!isLatest || signal.aborted || document.querySelector("dialog[open]")) return;
    // The audit that follows a decision may have settled the next finding too.
    if (undone && (persons.links.has(undone) || known.has(undone))) persons.open(undone);
    else if (isAdvanced && !persons.row?.finding && !(persons.chosen.length && persons.chosen.every((link) => link.group.troubled))) advance();
    else if (isAdvanced) (persons.open(persons.chosen[0]?.mention ?? persons.row.finding.authorities[0]), (isAdvanced = true));
    else chosen();
  }, { signal });

  await load(given.get("iri"));
  const shown = localStorage.getItem("timeline") === "true";
  show(main,
    h("h1", null, h("span", { dir: "auto" }, name.name), h("a", { class: "quiet", href: workAddress() }, t("back"))),
    rail,
    h("div", { class: "middle" },
      name.timeline && h("details", { open: shown, toggle: (event) => localStorage.setItem("timeline", event.target.open) }, h("summary", null, t("timeline")), picture),
      persons.element),
    h("aside", { "aria-label": t("why") }, reason, actions, details,
      h("details", { class: "keys" }, h("summary", null, t("keys")), h("p", { class: "quiet" }, t("keys-help")))));
  main.addEventListener("shown", () => persons.open(name.selected));
}
