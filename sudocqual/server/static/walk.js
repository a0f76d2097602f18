// Going through a list, row by row. Decisions reorder the list, so its rows are noted when one of them is opened.
import { route } from "./dom.js";
import { ask, recall, remember } from "./server.js";

let walk = recall("walk", null);

export const listAddress = () => (walk ? route(walk.list, walk.filter) : recall("work", route("work")));

// The row that was opened last, so that its list can put the focus back on it.
export const lastRow = () => recall("row", null);

// The filter of the work list that is being gone through.
export const walkFilter = () => (walk?.list === "work" ? walk.filter : []);

// `list` is work or links, and `place` is the row's in the whole list.
export function startWalk(list, filter, row, iri, place) {
  walk = { list, filter: [...new URLSearchParams(filter)], from: { row, iri, start: place }, rows: null, seen: [`${row} ${iri}`] };
  remember("row", iri);
  remember("walk", walk);
}

export function endWalk() {
  walk = null;
  remember("walk", null);
}

const query = (more) => [...walk.filter.filter(([name]) => name !== "start"), ["list", walk.list], ...Object.entries(more)];

// It is called as a name opens, before any decision is made there.
export async function noteRows() {
  const own = walk;
  if (!own || own.rows) return;
  Object.assign(own, await ask("walk", query(own.from)));
  if (own === walk) remember("walk", walk);
}

// Gives the record to open, or else whether the list has `more` rows than were noted. `selected` are the records in view.
export async function nextRow(selected) {
  if (!walk) startWalk("work", listAddress().split("?")[1], "", selected[0] ?? "", 0);
  await noteRows();
  let iri = null;
  while (!iri && walk.rows.length > 0) {
    const [row, noted] = walk.rows[0];
    const { iris } = await ask("listed", query({ row, iri: noted }));
    walk.rows.shift();
    // A decision may have settled the row, joined it to one that was opened before, or led on to it.
    const wasOpened = walk.seen.includes(`${row} ${iris[0]}`) || iris.every((one) => selected.includes(one));
    if (!wasOpened) iri = iris[0];
    if (iri) walk.seen.push(`${row} ${iri}`);
  }
  if (iri) remember("row", iri);
  remember("walk", walk);
  return { iri, more: walk.more };
}
