// Building the page. Text only ever becomes a text node, so that nothing from a catalogue is markup.
import { number, t } from "./words.js";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const show = (element, ...children) => element.replaceChildren(...h("div", null, children).childNodes);

export const route = (page, given = {}) => `#/${page}?${new URLSearchParams(given)}`.replace(/\?$/, "");

// Also when the address is the one that is shown, since a page keeps its selection there.
export function go(address) {
  if (location.hash === address) dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}

let addressOfPage;

export const noteAddressOfPage = () => (addressOfPage = location.hash);

// A page hears that the reviewer has left only after the address has changed, and must not put its own back meanwhile.
export function rewriteAddress(address) {
  if (location.hash !== addressOfPage) return false;
  history.replaceState(null, "", address);
  noteAddressOfPage();
  return true;
}

// Only a web address is a link.
export const iriLink = (iri, text = iri) =>
  /^https?:\/\//i.test(iri) ? h("a", { href: iri, rel: "noreferrer", target: "_blank" }, text) : h("span", null, text);

// Each status has its own shape, so that colour is not the only sign.
const SHAPES = {
  erroneous: "M0-1.5 1.5 0 0 1.5-1.5 0Z",
  mixed: "M0-1.5 1.5 0 0 1.5-1.5 0Z",
  suspect: "M0-1.4 1.3 1-1.3 1Z",
  "worth-a-look": "M0 1.4 1.3-1-1.3-1Z",
  duplicate: "M0-1.4 1.3 1-1.3 1Z",
  missing: "M-1-1H1V1H-1Z",
};

export const mark = (status, x, y, size, attributes, ...children) =>
  svg("g", { class: `mark ${status}`, transform: `translate(${x} ${y}) scale(${size})`, ...attributes }, children,
    SHAPES[status] ? svg("path", { d: SHAPES[status] }) : svg("circle", { r: 0.9 }));

export const icon = (status) =>
  svg("svg", { class: "icon", viewBox: "-8 -8 16 16", role: "img", "aria-label": t(status) }, mark(status, 0, 0, 5));

export const badge = (status) => h("span", { class: "badge" }, icon(status), t(status));

// `offer` is a button beside the text, such as the one that undoes what it tells of.
export function notify(text, failed = false, offer = null) {
  show(document.getElementById("notice"), text && h("p", { class: failed ? "failed" : "done" },
    h("span", { dir: "auto" }, text), offer && h("button", { click: offer.act }, offer.label),
    h("button", { "aria-label": t("close"), click: () => notify("") }, "×")));
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// The name on the row is enough: an IRI in a reason only hides its words.
export const withoutIris = (reason) => reason.replace(/(?<=[”»]) <[^<>\s]+>/g, "");

// Its buttons are never disabled, since a disabled button loses the focus.
export function pager({ rows, total, page, start }, turn) {
  const button = (label, to) => {
    const isEnd = to < 0 || to >= total;
    return h("button", { id: `pager-${label}`, "aria-disabled": String(isEnd), click: () => isEnd || turn(to) }, t(label));
  };
  return h("p", { class: "pager" }, total ? t("range", number(start + 1), number(start + rows.length), number(total)) : t("nothing"),
    total > page && [button("previous", start - page), button("next", start + page)]);
}

// What has an id keeps the focus when it is drawn again.
export function keepingFocus(draw) {
  const { id } = document.activeElement;
  draw();
  if (id) document.getElementById(id)?.focus({ preventScroll: true });
}

// A new page of a list is read from its first row.
export const showFirstRow = (list) => list.getBoundingClientRect().top < 0 && list.scrollIntoView();

export const lapsedNotice = (size) =>
  size > 0 && h("p", { class: "failed" }, `${t("lapsed", number(size))} `, h("a", { href: route("history", { lapsed: 1 }) }, t("see-them")));

export const progress = ({ reviewed, left }) =>
  h("label", { class: "quiet" }, h("progress", { max: reviewed + left || 1, value: left ? reviewed : reviewed || 1 }), t("progress", number(reviewed), number(left)));
