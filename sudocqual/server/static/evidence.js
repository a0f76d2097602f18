// The panel beside a name: one document, why it has its status, and what can be decided about it.
import { decide } from "./decisions.js";
import { badge, h, iriLink, notify, show } from "./dom.js";
import { access, ask } from "./server.js";
import { language, t } from "./words.js";

export const numbered = (text, numbers) =>
  text.replace(/<([^<>\s]+)>/g, (whole, iri) => (numbers.has(iri) ? `[${numbers.get(iri)}]` : whole));

function review(decision, numbers) {
  const about = numbers.has(decision.target) ? ` [${numbers.get(decision.target)}]` : "";
  const who = [decision.reviewer, new Date(decision.time).toLocaleDateString(language()), decision.state !== "in force" && t(decision.state)];
  return h("li", null, `${t(`said-${decision.verdict}`)}${about} `, h("small", null, who.filter(Boolean).join(", ")),
    decision.note && h("q", null, decision.note),
    access.token && h("button", { click: () => decide({ verdict: "withdraw", subjects: [decision.id] }) }, t("withdraw")));
}

function explanation(mention) {
  const text = h("pre", null, "…");
  const load = () => ask("explanation", { iri: mention }).then((found) => show(text, found.text), (error) => notify(error.message, true));
  return h("details", { toggle: (event) => event.target.open && load() }, h("summary", null, t("explain")), text);
}

export function evidence(link, found, numbers) {
  return [
    h("p", null, badge(link.status), found.rule && h("code", null, found.rule)),
    h("h2", { dir: "auto" }, iriLink(found.document, link.title || found.document)),
    h("p", { class: "reason" }, numbered(found.reason, numbers)),
    h("dl", null, Object.entries({ name: [found.name], date: link.date ? [link.date] : [], ...found.facts }).map(([key, values]) =>
      values.length > 0 && [h("dt", null, t(key)), h("dd", { dir: "auto" }, values.join(" · "))])),
    found.reviews.length > 0 && h("ul", { class: "reviews" }, found.reviews.map((one) => review(one, numbers))),
    explanation(link.mention),
  ];
}
