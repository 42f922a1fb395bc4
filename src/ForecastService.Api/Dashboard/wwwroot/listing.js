// A table for any number of rows: it can be searched and sorted, and draws one page at a time.
import { set } from "./state.js";
import { controls, group, h, input, labelled, pager, select, table } from "./ui.js";

const PAGE = 25, FEW = 5;

/**
 * @template T
 * @typedef {{ heading: string, show: (row: T) => View }} Column A heading that starts with # is that of numbers.
 */
/**
 * @template T
 * @typedef {Record<string, (row: T) => string | number | null | undefined>} Orders By its label, what each order goes by, ascending. The first is the usual one.
 */

export const listState = () => ({ search: "", order: "", first: 0 });

const collator = new Intl.Collator("en", { numeric: true });

/** What has no value comes last. @param {string | number | null | undefined} a @param {typeof a} b */
const compare = (a, b) => a === null || a === undefined || b === null || b === undefined
  ? Number(a === null || a === undefined) - Number(b === null || b === undefined)
  : typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`);

/** @param {ReturnType<typeof listState>} state @param {string[][]} orders */
export const listControls = (state, orders) => controls(
  labelled("Search", input(state.search, search => set(state, { search, first: 0 }), { type: "search", class: "wide" })),
  labelled("Sort by", select(state.order || orders[0][0], order => set(state, { order, first: 0 }), orders)));

/**
 * @template T
 * @param {ReturnType<typeof listState>} state @param {T[]} rows @param {Column<T>[]} columns @param {Orders<T>} orders
 * @param {(row: T) => string} text What a search looks in.
 */
export function listing(state, rows, columns, orders, text) {
  const wanted = state.search.trim().toLowerCase(), key = orders[state.order] ?? Object.values(orders)[0];
  const found = rows.filter(row => text(row).toLowerCase().includes(wanted)).sort((a, b) => compare(key(a), key(b)));
  const first = state.first < found.length ? state.first : 0;
  return group(
    (rows.length > FEW || state.search !== "") && listControls(state, Object.keys(orders).map(label => [label])),
    found.length === 0 ? h("p", { role: "status" }, "Nothing matches.")
      : table(columns.map(column => column.heading), found.slice(first, first + PAGE).map(row => columns.map(column => column.show(row)))),
    pager(first, PAGE, found.length, next => set(state, { first: next })));
}
