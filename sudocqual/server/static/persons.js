// A name's documents in their groups, under the authority that each belongs to, and which of them are selected.
import { badge, h, icon, show } from "./dom.js";
import { count, heading, t, years } from "./words.js";

const ORDER = ["erroneous", "mixed", "suspect", "worth-a-look", "missing", "no-authority", "suggested"];
const [SHOWN, MORE, GROUPS] = [8, 200, 4];

// A row is a set of duplicates, a group, a document, or the word that there are more. Its key outlasts a decision.
export class Persons {
  element = h("div", { class: "persons" });
  selected = new Set();
  #opened = new Map();
  #rows = [];
  #cursor = null;
  #anchor = null;

  constructor(page) {
    this.page = page;
  }

  load(name) {
    const rank = (groups) => Math.min(ORDER.length, ...groups.filter((one) => one.troubled).map((one) => ORDER.indexOf(one.status)));
    const homes = [...Map.groupBy(name.groups, (group) => group.home)];
    // As at opening: an authority must not jump away when its last finding is settled.
    this.order ??= new Map(homes.map(([home, groups]) => [home, rank(groups)]));
    const place = (home) => (this.order.get(home) ?? -1) * 1e6 + (this.page.authority(home)?.number ?? 1e5);
    this.homes = homes.sort(([a], [b]) => place(a) - place(b));
    this.duplicates = name.findings;
    this.links = new Map(name.groups.flatMap((group) => group.rows.map((link) => [link.mention, Object.assign(link, { person: link.group, group })])));
    this.draw();
  }

  get row() {
    return this.#rows.find((row) => row.key === this.#cursor);
  }

  get chosen() {
    return [...this.selected].map((mention) => this.links.get(mention)).filter(Boolean);
  }

  #rowsOf(home, groups) {
    const most = this.#opened.get(`home ${home}`) ?? groups.findLastIndex((one) => one.troubled || one.moved) + 1 + GROUPS;
    const rows = groups.filter((group, place) => place < most || group.rows.some((link) => this.selected.has(link.mention))).flatMap((group) => {
      if (group.rows.length === 1) return [{ key: group.rows[0].mention, links: group.rows, group, level: 1 }];
      const key = `group ${group.rows[0].mention}`;
      const shown = this.#opened.get(key) ?? (group.troubled || group.moved ? SHOWN : 0);
      const links = group.rows.filter((link, place) => place < shown || link.mention === this.#cursor);
      return [
        { key, links: group.rows, group, level: 1, open: shown > 0 },
        ...links.map((link) => ({ key: link.mention, links: [link], group, level: 2 })),
        ...(shown && links.length < group.rows.length ? [{ key: `more ${key}`, more: key, shown, left: count("more-documents", group.rows.length - links.length), level: 2 }] : []),
      ];
    });
    if (groups.length > most) rows.push({ key: `more ${home}`, more: `home ${home}`, shown: most, left: count("more-groups", groups.length - most), level: 1 });
    return rows;
  }

  draw() {
    const hadFocus = this.element.contains(document.activeElement);
    const sets = this.duplicates.map((finding) => ({ key: `set ${finding.authorities[0]}`, finding, level: 1 }));
    const sections = this.homes.map(([home, groups]) => [home, groups, this.#rowsOf(home, groups)]);
    this.#rows = [...sets, ...sections.flatMap(([, , rows]) => rows)];
    const tree = (label, rows) => h("ul", { role: "tree", "aria-multiselectable": "true", "aria-label": label }, rows.map((row) => this.#item(row)));
    show(this.element,
      sets.length > 0 && h("section", null, h("h2", null, t("authority-records")), tree(t("authority-records"), sets)),
      sections.map(([home, groups, rows]) => {
        const one = this.page.authority(home);
        const size = groups.reduce((sum, group) => sum + group.rows.length, 0);
        return h("section", { "data-home": home ?? "", ...this.page.dropTarget(one) },
          h("h2", null, one?.number && h("kbd", null, one.number), h("span", { dir: "auto" }, one ? heading({ ...one, is_draft: one.is_draft && one.id }) : t("unlinked")),
            one?.is_draft && h("span", { class: "tag" }, t("draft")),
            one?.headings?.length > 1 && h("span", { class: "tag" }, t("merged-records", one.headings.length)),
            one && !one.is_loaded && h("span", { class: "tag" }, t("unloaded")), h("small", null, count("documents", size))),
          one?.sources?.[0] && h("p", { class: "quiet line", dir: "auto" }, t("source", one.sources[0])),
          groups.some((group) => group.troubled && group.rows.length > 1) && one?.notes?.slice(0, 1).map((note) => h("p", { class: "failed" }, this.page.numbered(note))),
          tree(one ? heading(one) : t("unlinked"), rows));
      }));
    this.#mark(hadFocus);
  }

  #item(row) {
    const { group, links, finding } = row;
    const isGroup = row.open !== undefined;
    const fold = (event) => (event.stopPropagation(), this.fold(!row.open, row));
    const tick = (event) => (event.stopPropagation(), this.choose(row, { toggle: true }));
    row.element = h("li", {
      role: "treeitem",
      class: `level-${row.level}${group?.troubled ? " troubled" : ""}${row.more ? " more" : ""}`,
      "aria-level": row.level,
      "aria-expanded": isGroup && String(row.open),
      draggable: links && "true",
      click: (event) => (row.more ? this.fold(true, row) : this.choose(row, { extend: event.shiftKey, toggle: event.ctrlKey || event.metaKey })),
      dblclick: isGroup && fold,
      dragstart: (event) => {
        if (!links.every((link) => this.selected.has(link.mention))) this.choose(row, {});
        event.dataTransfer.setData("text/plain", "documents");
      },
    },
    links && h("span", { class: "tick", "aria-hidden": "true", click: tick }),
    row.more && row.left,
    finding && [badge("duplicate"), h("span", { class: "line" }, finding.authorities.map((iri) => h("kbd", null, this.page.authority(iri).number)))],
    isGroup && [h("span", { class: "twisty", "aria-hidden": "true", click: fold }), icon(group.status), h("b", null, count(group.loose ? "loose" : "documents", links.length)), !group.loose && ties(group.ties)],
    links && !isGroup && [icon(links[0].status), h("span", { class: "line", dir: "auto", title: links[0].title }, links[0].title || links[0].mention), h("small", null, links[0].date)],
    links && row.level === 1 && this.#fate(group),
    links && !isGroup && links[0].reviewed && h("span", { class: "tag" }, t("reviewed")));
    return row.element;
  }

  #fate(group) {
    const { proposal, was } = group.rows[0];
    const number = (iri) => this.page.authority(iri)?.number ?? "…";
    if (group.moved) return was && h("span", { class: "tag" }, t("moved-from", number(was)));
    if (!group.troubled) return null;
    if (group.status === "worth-a-look") return h("span", { class: "tag" }, t(group.status));
    const text = group.new ? t("to-new") : proposal?.action === "remove" ? t("to-nobody") : proposal && `→ ${number(proposal.authority)}`;
    return text && h("span", { class: "tag fate" }, text);
  }

  // Selecting changes attributes only, which keeps a name of thousands of documents smooth.
  #mark(focus) {
    const waiting = this.page.pending();
    const cursor = this.row ?? this.#rows[0];
    for (const row of this.#rows) {
      const isSelected = row.links ? row.links.every((link) => this.selected.has(link.mention)) : Boolean(row.finding) && row === this.row;
      row.element.setAttribute("aria-selected", isSelected);
      row.element.tabIndex = row === cursor ? 0 : -1;
      row.element.classList.toggle("pending", (row.links?.map((link) => link.mention) ?? row.finding?.authorities ?? []).some((iri) => waiting.has(iri)));
    }
    if (focus) cursor?.element.focus({ preventScroll: true });
  }

  choose(row, { extend, toggle, keep }) {
    if (!row) return;
    const [from, to] = [this.#rows.findIndex((one) => one.key === this.#anchor), this.#rows.indexOf(row)];
    const range = extend && from >= 0 ? this.#rows.slice(Math.min(from, to), Math.max(from, to) + 1) : [row];
    // An open group's own row must not bring in the documents that lie beyond a range.
    const mentions = range.flatMap((one) => (one.open && range.length > 1 ? [] : one.links ?? [])).map((link) => link.mention);
    if (toggle && mentions.every((iri) => this.selected.has(iri))) mentions.forEach((iri) => this.selected.delete(iri));
    else if (!keep) this.selected = new Set(toggle ? [...this.selected, ...mentions] : mentions);
    if (!extend) this.#anchor = row.key;
    this.#cursor = row.key;
    this.#mark(true);
    row.element.scrollIntoView({ block: "nearest" });
    return this.page.chosen();
  }

  // A set of duplicates is selected for as long as the cursor is on it.
  leave() {
    if (this.row?.finding) this.#cursor = null;
    this.draw();
  }

  step(by, how) {
    this.choose(this.#rows[Math.min(Math.max(this.#rows.indexOf(this.row) + by, 0), this.#rows.length - 1)], how);
  }

  fold(open, row = this.row) {
    if (!row || row.finding || (row.more && !open)) return;
    const key = row.more ?? (row.group.rows.length > 1 && `group ${row.group.rows[0].mention}`);
    if (!key || (open && row.level === 2 && !row.more)) return;
    const place = this.#rows.indexOf(row);
    this.#opened.set(key, !open ? 0 : row.more ? row.shown + MORE : row.open ? MORE : SHOWN);
    if (!row.more) this.#cursor = key;
    this.draw();
    this.choose(row.more ? this.#rows[place] : this.row, { keep: !row.more && open });
  }

  // The whole person, as the audit grouped it, under whatever authority its documents are.
  selectPerson() {
    const persons = new Set(this.chosen.map((link) => link.person).filter(Boolean));
    for (const link of this.links.values()) if (persons.has(link.person)) this.selected.add(link.mention);
    this.draw();
    this.page.chosen();
  }

  // A troubled document is opened with its group, since they share one finding.
  open(iri, alone = false) {
    const link = this.links.get(iri);
    if (link) {
      this.selected = new Set([iri]);
      this.#cursor = link.group.troubled && !alone && link.group.rows.length > 1 ? `group ${link.group.rows[0].mention}` : iri;
      this.draw();
    }
    const inSet = this.#rows.find((row) => row.finding?.authorities.includes(iri));
    return this.choose(link ? this.row : inSet ?? this.#rows.find((row) => row.group?.home === iri) ?? this.#rows[0], {});
  }

  get hasUnlistedFindings() {
    return this.#rows.some((row) => (row.finding ?? row.group)?.listed === false);
  }

  // The next finding of this page that the list has, after the cursor or else before it. Those that propose nothing wait.
  nextFinding() {
    const waiting = this.page.pending();
    const isOpen = (row) => {
      const iris = row.finding?.authorities ?? (row.level === 1 && row.group?.troubled && row.links.map((link) => link.mention));
      return iris && (row.finding ?? row.group).listed && iris.every((iri) => !waiting.has(iri));
    };
    const open = [...this.#rows.slice(this.#rows.indexOf(this.row) + 1), ...this.#rows].filter(isOpen);
    return open.find((row) => row.group?.status !== "worth-a-look") ?? open[0];
  }
}

function ties({ years: span, subject, with: others, publisher }) {
  const short = (texts) => texts.map((text) => (text.length > 36 ? `${text.slice(0, 35)}…` : text)).join(" ; ");
  const parts = [years(span), short(subject), others.length && t("with-names", short(others)), short(publisher)].filter(Boolean).join(" · ");
  return h("span", { class: "line ties", dir: "auto", title: parts }, parts);
}
