// The quality indicators.
import { badge, h, lapsedNotice, notify, progress, route, show } from "./dom.js";
import { ask } from "./server.js";
import { language, locale, number, t } from "./words.js";

const HEADLINES = [
  "completeness",
  "logical.asserted.condition_1",
  "logical.asserted.condition_2",
  "logical.asserted.condition_3_among_namesakes",
  "logical.asserted.self_contradictory_authorities",
  "structural.computed.coherent",
];

function figure(name, value) {
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  const isShare = /completeness$|condition_\d(_among_namesakes)?$|relative_/.test(name) && !/failing|\.incompleteness/.test(name);
  return value.toLocaleString(language(), isShare ? { style: "percent", maximumFractionDigits: 2 } : {});
}

const table = (rows, label) =>
  h("table", null, rows.map(([name, value]) => h("tr", null, h("td", null, label(name)), h("td", { class: "number" }, figure(name, value)))));

const explained = (name) => [t(name), h("small", { class: "block" }, t(`${name}-means`))];

// It opens the list that it counts.
const card = (list, status, count) =>
  h("a", { class: "card", href: route(list, { status }) }, h("b", null, number(count)), badge(status), h("small", null, t(`${status}-means`)));

function linkCards({ statuses, worth_a_look: worthALook }) {
  const { erroneous, suspect, ...others } = statuses;
  const counts = { erroneous, suspect, ...(worthALook > 0 && { "worth-a-look": worthALook }), ...others };
  return Object.entries(counts).map(([status, count]) => card("links", status, count));
}

function draw(main, found) {
  if (!found.audited) return show(main, h("h1", null, t("overview")), h("p", null, t("not-audited")));
  const { run, reviews, indicators } = found;
  const lapsed = reviews.changed + reviews.gone + reviews.contradicted;
  const time = new Date(run.time).toLocaleString(locale(), { dateStyle: "long", timeStyle: "short" });
  show(main,
    h("h1", null, t("overview")),
    h("p", null, t("sizes", ...["documents", "mentions", "linked", "authorities"].map((key) => number(found[key])))),
    h("p", { class: "quiet" }, t("last-audit", time, run.rules, number(reviews.in_force))),
    h("p", null, progress(found.progress)),
    !found.up_to_date && h("p", { class: "failed" }, t("outdated")),
    lapsedNotice(lapsed),
    h("h2", null, t("links")),
    h("div", { class: "cards" }, linkCards(found)),
    h("h2", null, t("authorities")),
    h("div", { class: "cards" }, Object.entries(found.findings).map(([status, count]) => card("work", status, count))),
    h("h2", null, t("indicators")),
    h("section", null,
      h("p", { class: "quiet" }, t("indicators-of")),
      table(HEADLINES.filter((name) => name in indicators).map((name) => [name, indicators[name]]), explained),
      h("details", { open: main.querySelector("details")?.open }, h("summary", null, t("all-indicators")), table(Object.entries(indicators), (name) => h("code", null, name)))));
}

export async function overviewPage(main, _, signal) {
  const load = async () => draw(main, await ask("overview"));
  document.addEventListener("changed", () => load().catch((error) => notify(error.message, true)), { signal });
  await load();
}
