// The frame around every page, and which page an address stands for.
import { look } from "./activity.js";
import { alignmentsPage } from "./alignments.js";
import { send } from "./decisions.js";
import { h, noteAddressOfPage, notify, route, show } from "./dom.js";
import { historyPage } from "./history.js";
import { linksPage } from "./links.js";
import { namePage } from "./name.js";
import { overviewPage } from "./overview.js";
import { repairsPage } from "./repairs.js";
import { samplePage } from "./sample.js";
import { access, reviewer, setReviewer, useToken } from "./server.js";
import { sparqlPage } from "./sparql.js";
import { endWalk } from "./walk.js";
import { language, t } from "./words.js";
import { workPage } from "./work.js";

const PAGES = {
  overview: overviewPage,
  work: workPage,
  sample: samplePage,
  links: linksPage,
  name: namePage,
  alignments: alignmentsPage,
  history: historyPage,
  repairs: repairsPage,
  sparql: sparqlPage,
};
let leaving = new AbortController(), shownAt;

function header(current) {
  const other = language() === "fr" ? "en" : "fr";
  const entered = async (event) => {
    await useToken(event.target.value);
    notify(t(access.token ? "token-taken" : "token-refused"), !access.token);
    header(current);
  };
  show(document.getElementById("top"),
    h("b", null, "SudocQual"),
    h("nav", { "aria-label": t("pages") }, ["overview", "work", "sample", "alignments", "history", "repairs", "sparql"].map((page) =>
      h("a", { href: route(page), "aria-current": page === current && "page" }, t(page)))),
    !access.writable && h("span", { class: "quiet" }, t("read-only")),
    access.writable && !access.token &&
      h("label", null, t("token"), h("input", { id: "token", type: "password", autocomplete: "off", change: entered })),
    access.writable && h("label", null, t("reviewer"), h("input", {
      id: "reviewer",
      value: reviewer(),
      input: (event) => setReviewer(event.target.value),
      keydown: (event) => event.key === "Enter" && event.target.blur(),
    })),
    h("button", { lang: other, click: () => { localStorage.setItem("language", other); open(); } }, other === "fr" ? "Français" : "English"));
}

async function open() {
  // The token comes after the #, which a browser sends to no server.
  const token = location.hash.match(/^#token=(.*)/)?.[1];
  if (token) history.replaceState(null, "", route("overview"));
  noteAddressOfPage();
  leaving.abort();
  if (location.hash.split("?")[0] !== shownAt) notify("");
  shownAt = location.hash.split("?")[0];
  document.querySelector("dialog")?.close();
  const { signal } = (leaving = new AbortController());
  const [, name, query] = location.hash.match(/^#\/(\w+)\??(.*)/) ?? [];
  const page = Object.hasOwn(PAGES, name) ? name : "overview";
  const main = h("div", { class: page });
  if (page !== "name") endWalk();
  try {
    await useToken(token && decodeURIComponent(token));
    document.documentElement.lang = language();
    document.title = `${t(page)} · SudocQual`;
    header(page);
    await look();
    send();
    await PAGES[page](main, new URLSearchParams(query), signal);
  } catch (error) {
    show(main, h("h1", null, t(page)), h("p", { class: "failed" }, error.message));
  }
  if (signal.aborted) return;
  show(document.getElementById("page"), main);
  main.dispatchEvent(new Event("shown"));
}

// The first click of a double-click may put another button under the pointer, which nobody has read yet.
addEventListener("click", (event) => {
  if (event.detail < 2 || !event.target.closest("button") || event.target.closest(".pager")) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });
addEventListener("hashchange", open);
open();
