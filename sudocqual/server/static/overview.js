// The catalogue's quality: what is measured, its trend, the work left, and the counts of the last audit.
import { badge, h, lapsedNotice, notify, progress, route, show } from "./dom.js";
import { ask } from "./server.js";
import { trend } from "./trend.js";
import { language, locale, number, t } from "./words.js";

function figure(name, value) {
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  const isShare = /completeness$|condition_\d(_among_namesakes)?$|relative_/.test(name) && !/failing|\.incompleteness/.test(name);
  return value.toLocaleString(language(), isShare ? { style: "percent", maximumFractionDigits: 2 } : {});
}

const indicatorTable = ({ indicators, indicator_names: names }) => h("table", null, Object.entries(indicators).map(([key, value]) =>
  h("tr", null, h("td", null, names[key], h("code", { class: "block" }, key)), h("td", { class: "number" }, figure(key, value)))));

const measured = ({ headline, chart, work_left: workLeft, details, unanswered }) => h("section", null,
  h("p", { class: "headline" }, headline),
  chart && trend(chart),
  h("p", null, h("b", null, workLeft)),
  details.length > 0 && h("ul", null, details.map((sentence) => h("li", null, sentence))),
  unanswered > 0 && h("p", null, h("a", { href: route("sample") }, t("answer-sample"))));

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
  const { run, reviews } = found;
  const lapsed = reviews.changed + reviews.gone + reviews.contradicted;
  const time = new Date(run.time).toLocaleString(locale(), { dateStyle: "long", timeStyle: "short" });
  show(main,
    h("h1", null, t("overview")),
    measured(found.quality),
    h("p", null, t("sizes", ...["documents", "mentions", "linked", "authorities"].map((key) => number(found[key])))),
    h("p", { class: "quiet" }, t("last-audit", time, run.rules, number(reviews.in_force))),
    h("p", null, progress(found.progress)),
    !found.up_to_date && h("p", { class: "failed" }, t("outdated")),
    lapsedNotice(lapsed),
    h("h2", null, t("links")),
    h("div", { class: "cards" }, linkCards(found)),
    h("h2", null, t("authorities")),
    h("div", { class: "cards" }, Object.entries(found.findings).map(([status, count]) => card("work", status, count))),
    h("details", { open: main.querySelector("details")?.open }, h("summary", null, t("all-indicators")),
      h("section", null, h("p", { class: "quiet" }, t("indicators-of")), indicatorTable(found))));
}

export async function overviewPage(main, _, signal) {
  const load = async () => draw(main, await ask("overview"));
  document.addEventListener("changed", () => load().catch((error) => notify(error.message, true)), { signal });
  await load();
}
