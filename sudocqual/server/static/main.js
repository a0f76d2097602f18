// The frame around every page, and which page an address stands for.
import { h, notify, route, show } from "./dom.js";
import { historyPage } from "./history.js";
import { linksPage } from "./links.js";
import { namePage } from "./name.js";
import { overviewPage } from "./overview.js";
import { repairsPage } from "./repairs.js";
import { access, reviewer, useToken } from "./server.js";
import { sparqlPage } from "./sparql.js";
import { language, t } from "./words.js";
import { workPage } from "./work.js";

const PAGES = {
  overview: overviewPage,
  work: workPage,
  links: linksPage,
  name: namePage,
  history: historyPage,
  repairs: repairsPage,
  sparql: sparqlPage,
};
let leaving = new AbortController();

function header(current) {
  const other = language() === "fr" ? "en" : "fr";
  const entered = async (event) => {
    await useToken(event.target.value);
    notify(t(access.token ? "token-taken" : "token-refused"), !access.token);
    header(current);
  };
  show(document.getElementById("top"),
    h("b", null, "SudocQual"),
    h("nav", { "aria-label": t("pages") }, ["overview", "work", "history", "repairs", "sparql"].map((page) =>
      h("a", { href: route(page), "aria-current": page === current && "page" }, t(page)))),
    !access.writable && h("span", { class: "quiet" }, t("read-only")),
    access.writable && !access.token &&
      h("label", null, t("token"), h("input", { id: "token", type: "password", autocomplete: "off", change: entered })),
    access.writable && h("label", null, t("reviewer"), h("input", {
      id: "reviewer",
      value: reviewer(),
      input: (event) => localStorage.setItem("reviewer", event.target.value.trim()),
      keydown: (event) => event.key === "Enter" && event.target.blur(),
    })),
    h("button", { lang: other, click: () => { localStorage.setItem("language", other); open(); } }, other === "fr" ? "Français" : "English"));
}

async function open() {
  // The token comes after the #, which a browser sends to no server.
  const token = location.hash.match(/^#token=(.*)/)?.[1];
  if (token) history.replaceState(null, "", route("overview"));
  leaving.abort();
  notify("");
  document.querySelector("dialog")?.close();
  const { signal } = (leaving = new AbortController());
  const [, name, query] = location.hash.match(/^#\/(\w+)\??(.*)/) ?? [];
  const page = Object.hasOwn(PAGES, name) ? name : "overview";
  const main = h("div", { class: page });
  try {
    await useToken(token && decodeURIComponent(token));
    document.documentElement.lang = language();
    document.title = `${t(page)} · SudocQual`;
    header(page);
    await PAGES[page](main, new URLSearchParams(query), signal);
  } catch (error) {
    show(main, h("h1", null, t(page)), h("p", { class: "failed" }, error.message));
  }
  if (signal.aborted) return;
  show(document.getElementById("page"), main);
  main.dispatchEvent(new Event("shown"));
}

addEventListener("hashchange", open);
open();
