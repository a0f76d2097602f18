// The panel beside a name: why the selection has its status, and the records behind it.
import { withdraw } from "./decisions.js";
import { decisionsOf } from "./described.js";
import { badge, h, iriLink, show } from "./dom.js";
import { access, ask } from "./server.js";
import { roleInWords, ruleInWords } from "./terms.js";
import { count, heading, locale, t } from "./words.js";

// Its button withdraws the decision on this document, whatever else was decided in the same act.
function review(one) {
  const who = [one.reviewer, new Date(one.time).toLocaleDateString(locale()), one.state !== "in force" && t(one.state)];
  return h("li", null, `${decisionsOf(one)} `, h("small", null, who.filter(Boolean).join(", ")),
    one.note && h("q", null, one.note),
    access.token && h("button", { click: () => withdraw({ decision: one.decision }) }, t("withdraw")));
}

// What takes the server a while is asked for only when it is unfolded.
export function folded(title, path, iri) {
  const text = h("pre", { tabindex: 0 }, "…");
  const load = () => ask(path, { iri }).then((found) => show(text, found.source && `${found.source}\n\n`, found.text), (error) => show(text, error.message));
  return h("details", { toggle: (event) => event.target.open && load() }, h("summary", null, t(title)), text);
}

export const ownCatalogue = (address) => address && h("p", null, iriLink(address, t("own-catalogue")));

export const facts = (values) => h("dl", null, Object.entries(values).map(([key, texts]) =>
  texts.length > 0 && [h("dt", null, t(key)), h("dd", { dir: "auto" }, texts.join(" · "))]));

function authority(one) {
  const address = h("div");
  const toggle = async (event) => event.target.open && show(address, ownCatalogue((await ask("authority", { iri: one.iri })).address));
  return h("details", { toggle }, h("summary", null, one.number && h("kbd", null, one.number), heading(one)),
    h("p", { class: "quiet" }, iriLink(one.iri)), address,
    one.sources?.length > 0 && h("ul", { class: "sources" }, one.sources.map((source) => h("li", { dir: "auto" }, source))),
    facts({ variants: one.variants ?? [] }), one.is_loaded && !one.is_draft && folded("source-record", "source", one.iri));
}

export function ofLinks(links, shown, found, page) {
  const { group } = shown;
  const concerned = [...new Set([shown.linked_to, shown.proposal?.authority])].filter(Boolean).map(page.authority);
  return {
    reason: [
      h("p", null, badge(group.new ? group.status : shown.status), found.rule && h("small", { class: "rule", title: found.rule }, ruleInWords(found.rule))),
      h("h2", { dir: "auto" }, links.length > 1 ? count("selected", links.length) : iriLink(found.document, shown.title || found.document)),
      h("p", { class: "reason", tabindex: 0 }, links.length > 1 && !group.new && h("b", { dir: "auto" }, `${t("quoted", shown.title)} `), page.numbered(group.new ? group.reason : found.reason)),
    ],
    details: [
      links.length > 1 && h("h3", { dir: "auto" }, iriLink(found.document, shown.title || found.document)),
      facts({ name: [found.name], date: shown.date ? [shown.date] : [], role: found.roles.map(roleInWords), ...found.facts }),
      found.reviews.length > 0 && h("ul", { class: "reviews" }, found.reviews.map(review)),
      ownCatalogue(found.address),
      folded("source-record", "source", found.document),
      folded("explain", "explanation", shown.mention),
      concerned.length > 0 && h("h3", null, t("authorities")),
      concerned.map(authority),
    ],
  };
}

export const ofDuplicates = (finding, page) => ({
  reason: [h("p", null, badge("duplicate")), h("h2", null, count("records", finding.authorities.length)), h("p", { class: "reason", tabindex: 0 }, page.numbered(finding.reason))],
  details: finding.authorities.map(page.authority).map(authority),
});
