// A stream's variables, and what an operator can do to them and to the stream.
import { call, may, send } from "./api.js";
import { badge, card, el, labelled } from "./dom.js";
import { number, percent } from "./format.js";
import { ratio } from "./health.js";
import { confirmed } from "./inputs.js";
import { listing } from "./listing.js";

/** @typedef {Stream["variables"][0]} Variable */

/** @param {string | undefined} state */
export const stateBadge = state => state === "open" ? badge("good", "Open") : badge("faint", state === "retired" ? "Retired" : "Closed");

/** @param {Variable[]} variables */
export const worstFirst = variables => variables.toSorted((a, b) => Number(a.retired) - Number(b.retired) || (ratio(b) ?? 1) - (ratio(a) ?? 1));

/** @param {Variable} variable */
const stateOf = ({ retired, state }) => retired ? "retired" : state;

/** @param {Variable} variable */
function gain(variable) {
  const own = ratio(variable);
  return own === null ? null : 1 - own;
}

/** @param {string} id @param {() => void} changed @returns {(body: object) => Promise<void>} */
const patcher = (id, changed) => body => call(`streams/${id}`, "PATCH", body).then(changed);

/** What rounding leaves of a sum that was spent in full is nothing. @param {number} value @param {Variable} variable */
const amount = (value, { baselineLoss }) => Math.abs(value) < 1e-9 * baselineLoss ? 0 : value;

/** @param {string} id @param {Stream} stream @param {() => void} changed */
export function variablesCard(id, { variables }, changed) {
  const patch = patcher(id, changed), added = el("input", {});
  /** @param {Variable} variable */
  const actions = ({ name, retired }) => may("forecast") && el("div", { class: "actions" }, ...retired
    ? [confirmed("Restore", () => `Forecast '${name}' again, with its books?`, () => patch({ add: [name] }))]
    : [
      confirmed("Relearn", () => `Forget what was learnt of '${name}'? Its books stay.`, () => patch({ relearn: [name] })),
      confirmed("Retire", () => `Forecast '${name}' no longer? Its books stay.`, () => patch({ retire: [name] })),
    ]);
  return card("Variables", "The worst come first. The budget is in each variable's own loss: free to spend, or held for forecasts that await their actuals.",
    listing(worstFirst(variables), [
      { heading: "Variable", cell: row => row.name, key: row => row.name },
      { heading: "Firewall", cell: row => stateBadge(stateOf(row)), key: stateOf },
      { heading: "#Gain in all", cell: row => percent(gain(row)), key: gain },
      { heading: "#Free", cell: row => number(amount(row.balance, row), 3), key: row => row.balance },
      { heading: "#Held", cell: row => number(amount(row.held, row), 3), key: row => row.held },
      { heading: "Why", cell: row => el("div", { class: "why" }, row.reason) },
      { heading: "", cell: actions },
    ], row => `${row.name} ${stateOf(row)}`),
    may("forecast") && el("div", { class: "controls" }, labelled("New variable", added),
      confirmed("Add", () => `Add '${added.value}'? Every request must then hold it.`, () => patch({ add: [added.value] }))));
}

/** @param {string} id @param {Stream} stream @param {() => void} changed */
export const streamActions = (id, { paused }, changed) => may("forecast") && el("div", { class: "controls" },
  confirmed(paused ? "Resume" : "Pause", () => paused ? "Correct forecasts again?" : "Serve the baseline? The stream goes on learning.",
    () => patcher(id, changed)({ paused: !paused })),
  may("admin") && confirmed("Delete", () => "Delete this stream for good? Its audit records stay.", async () => {
    await send(`streams/${id}`, "DELETE");
    location.hash = "#/";
  }));
