// One name: its authorities and their documents side by side.
import { decide, pending, undo } from "./decisions.js";
import { h, icon, iriLink, notify, route, show } from "./dom.js";
import { evidence, numbered } from "./evidence.js";
import { access, ask } from "./server.js";
import { timeline } from "./timeline.js";
import { number, t } from "./words.js";

const ORDER = ["erroneous", "suspect", "missing", "suggested", "unverified", "no-authority", "validated"];
const [SHOWN, MORE] = [25, 200];

export async function namePage(main, given, signal) {
  const [picture, columns, details, actions] = ["picture", "columns", "details", "actions"].map((name) => h("div", { class: name }));
  const note = h("input", { id: "note", placeholder: t("note"), "aria-label": t("note"), keydown: (event) => event.key === "Enter" && note.blur() });
  const opened = new Map();
  let name, numbers, byMention, lists, selected, suggested = [], leading = [], order = null, asked = 0;

  async function load(iri) {
    const found = await ask("name", { iri });
    name = found;
    numbers = new Map(name.authorities.map((authority, place) => [authority.iri, place + 1]));
    byMention = new Map(name.links.map((link) => [link.mention, link]));
    // Worst first, as at opening: a document must not jump away when it is settled.
    order ??= new Map(name.links.map((link) => [link.mention, link.review ? ORDER.length : ORDER.indexOf(link.status)]));
    lists = Map.groupBy(name.links.toSorted((a, b) => order.get(a.mention) - order.get(b.mention)),
      (link) => (numbers.has(link.linked_to) ? link.linked_to : link.linked_to ? "elsewhere" : "unlinked"));
    show(picture, name.timeline && timeline(name.timeline, select));
  }

  const keys = () => [...new Set([...leading, ...numbers.keys(), "unlinked", "elsewhere"])].filter((key) => numbers.has(key) || lists.has(key));
  const sequence = () => keys().flatMap((key) => lists.get(key) ?? []);

  function row(link) {
    const target = link.same_as !== link.linked_to && numbers.get(link.same_as);
    return h("li", {
      class: pending(link.mention) && "pending",
      role: "option",
      draggable: access.token && "true",
      "aria-selected": String(link.mention === selected),
      click: () => select(link.mention),
      dragstart: (event) => event.dataTransfer.setData("text/plain", link.mention),
    }, icon(link.status), h("span", { dir: "auto" }, link.title || link.mention),
    h("small", null, link.date, target && h("b", null, ` → ${target}`), link.review && h("span", { class: "tag" }, t("reviewed"))));
  }

  function heading(authority) {
    const twins = authority.duplicate_of.filter((iri) => numbers.has(iri));
    const pair = (verdict, iri) => h("button", { click: () => decide({ verdict, subjects: [authority.iri], authority: iri }) }, t(`pair-${verdict}`, numbers.get(iri)));
    return [
      h("h3", { dir: "auto" }, h("kbd", null, numbers.get(authority.iri)), authority.name),
      h("p", { class: "quiet" }, authority.dates, authority.dates && h("br"), iriLink(authority.iri)),
      authority.sources.map((source) => h("p", { class: "quiet source", dir: "auto" }, t("source", source))),
      authority.reasons.map((reason) => h("p", { class: "failed" }, numbered(reason, numbers))),
      access.writable && h("p", { class: "buttons" },
        name.links.length > 0 && h("button", { click: () => say("same", authority.iri) }, t("move-here")),
        twins.map((iri) => [pair("duplicate", iri), pair("different", iri)])),
    ];
  }

  function column(key) {
    const links = lists.get(key) ?? [];
    const most = opened.get(key) ?? (numbers.get(key) > 20 ? 3 : SHOWN);
    const dropped = (event) => {
      event.preventDefault();
      const mention = event.dataTransfer.getData("text/plain");
      if (byMention.has(mention)) say("same", key, mention);
    };
    return h("section", numbers.has(key) ? { dragover: (event) => event.preventDefault(), drop: dropped } : null,
      numbers.has(key) ? heading(name.authorities[numbers.get(key) - 1]) : h("h3", null, t(key)),
      h("h4", null, t("documents", number(links.length))),
      h("ul", { role: "listbox", "aria-label": t("document") }, links.filter((link, place) => place < most || link.mention === selected).map(row)),
      links.length > most && h("button", { click: () => { opened.set(key, most + MORE); draw(); } }, t("more", number(links.length - most))));
  }

  const draw = () => show(columns, keys().map(column));
  const reveal = () => columns.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });

  async function select(mention, scroll = true) {
    const turn = ++asked;
    const link = byMention.get((selected = mention));
    suggested = [];
    draw();
    if (!link) return;
    if (scroll) reveal();
    if (scroll) history.replaceState(null, "", route("name", { iri: mention }));
    const found = await ask("evidence", { iri: mention }).catch((error) => notify(error.message, true));
    if (!found || turn !== asked) return;
    suggested = found.suggested;
    show(details, evidence(link, found, numbers));
    const about = numbers.get(link.linked_to ?? link.same_as ?? suggested[0]);
    const button = (key, label, act) => h("button", { click: act }, h("kbd", null, key), label);
    const tag = about ? ` [${about}]` : "";
    show(actions, access.writable && [
      h("p", { class: "buttons" }, button("a", t("accept") + tag, KEYS.a), button("r", t("reject") + tag, KEYS.r),
        button("?", t("unsure"), KEYS["?"]), button("n", t("new"), KEYS.n), button("u", t("undo"), KEYS.u)),
      note,
    ], h("p", { class: "quiet" }, t(access.writable ? "keys" : "keys-reading")));
  }

  function step(by) {
    const all = sequence();
    select(all[Math.min(Math.max(all.findIndex((link) => link.mention === selected) + by, 0), all.length - 1)]?.mention);
  }

  function say(verdict, authority, mention = selected) {
    const link = byMention.get(mention);
    if (!link) return;
    authority ??= verdict === "new" ? null : link.linked_to ?? link.same_as ?? suggested[0];
    if (!authority && verdict !== "new") return notify(t("no-candidate"), true);
    if (!decide({ verdict, subjects: [mention], authority, note: note.value })) return;
    note.value = "";
    const open = sequence().filter((other) => ORDER.indexOf(other.status) < 3 && !other.review && !pending(other.mention));
    select(open[0]?.mention ?? mention);
  }

  const KEYS = {
    a: () => say("same"),
    r: () => say("different"),
    "?": () => say("unsure"),
    n: () => say("new"),
    u: undo,
    j: () => step(1),
    k: () => step(-1),
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    Escape: () => (location.hash = sessionStorage.getItem("work") ?? route("work")),
  };

  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, textarea, select")) return;
    const moves = /^[jk]$|^Arrow/.test(event.key);
    // By the key's place too, since digits need Shift on a French keyboard.
    const digit = (event.key.match(/^([1-9])$/) ?? (Object.hasOwn(KEYS, event.key) ? null : event.code.match(/^Digit([1-9])$/)))?.[1];
    const authority = name.authorities[digit - 1];
    const act = authority ? () => say("same", authority.iri) : Object.hasOwn(KEYS, event.key) && KEYS[event.key];
    if (!act || (event.repeat && !moves)) return;
    event.preventDefault();
    act();
  }, { signal });

  document.addEventListener("decided", async ({ detail }) => {
    await load(name.selected).catch((error) => notify(error.message, true));
    if (!signal.aborted) select(byMention.has(detail) ? detail : selected, byMention.has(detail));
  }, { signal });

  await load(given.get("iri"));
  // With more authorities than fit, the two that the opened link is between come first, side by side.
  const asking = byMention.get(name.selected);
  if (numbers.size > 3) leading = asking ? [asking.linked_to, asking.same_as] : [name.selected];
  show(main,
    h("div", null,
      h("h1", { dir: "auto" }, name.name, h("a", { class: "quiet", href: sessionStorage.getItem("work") ?? route("work") }, t("back"))),
      picture, columns),
    h("aside", null, details, actions));
  const first = byMention.get(name.selected) ?? lists.get(name.selected)?.[0] ?? sequence()[0];
  main.addEventListener("shown", () => select(first?.mention));
}
