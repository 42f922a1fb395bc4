// A stream's variables, and what an operator can do to them.
import { call, may } from "./api.js";
import { counted, number, percent } from "./format.js";
import { listing, listState } from "./listing.js";
import { set } from "./state.js";
import { ask, badge, button, card, confirmed, controls, form, h, input, labelled, table } from "./ui.js";

export const variablesState = () => ({ ...listState(), added: "", shown: "" });

/** @param {Variable} variable */
const gain = ({ loss, baselineLoss }) => baselineLoss > 0 ? 1 - loss / baselineLoss : null;

/** Whether its corrections begin with the next forecast. @param {Variable} variable */
export const isReady = ({ state, reason }) => state !== "open" && reason.startsWith("Corrections have gained steadily");

/** @param {Variable} variable */
const stateOf = variable => variable.retired ? ["Retired", "faint"] : variable.stuck ? ["Stuck meter", "bad"]
  : variable.state === "open" ? ["Correcting", "good"] : isReady(variable) ? ["Ready", "good"] : ["Not correcting", "faint"];

/** A gate that has yet to close would say that all is well, so recent harm is told first. @param {Stream} stream */
function reasons({ recent, conditions, settings: { loss } }) {
  const measure = loss === "mse" ? "mse" : "mae", isHurting = conditions.some(({ kind }) => kind === "hurting");
  const lately = new Map(recent?.variables.map(own => [own.name, own]));
  /** @param {Variable} variable */
  return ({ name, state, reason }) => {
    const own = ["mse", "mae"].includes(loss) ? lately.get(name) : undefined, ratio = own ? own.corrected[measure] / own.baseline[measure] : 1;
    return state !== "open" ? reason
      : own && ratio > 1.001 ? `Corrections ${ratio < 2 ? `added ${percent(ratio - 1)} to` : "more than doubled"} the error of its last ${counted(own.values, "value")}. The harm budget limits that.`
      : isHurting ? "Its corrections gained in the past, but the stream's latest did harm. The harm budget limits that." : reason;
  };
}

/** @param {Stream} stream @param {Variable[]} variables Those that the search has found. @param {ReturnType<typeof variablesState>} state */
export function variablesCard(stream, variables, state) {
  /** @param {object} body */
  const patch = body => () => call(`streams/${stream.id}`, "PATCH", body), why = reasons(stream), added = state.added.trim();
  /** @param {Variable} variable */
  const actions = ({ name, retired }) => may("forecast") && h("div", { class: "actions" }, retired
    ? confirmed("Restore", `Forecast '${name}' again? Its record is kept.`, patch({ add: [name] }))
    : [
      confirmed("Relearn", `Forget what was learnt of '${name}'? Its record is kept.`, patch({ relearn: [name] })),
      confirmed("Retire", `Forecast '${name}' no longer? Its record is kept.`, patch({ retire: [name] })),
    ]);
  const add = () => added && ask("Add", `Add '${added}' to this stream?`, () => patch({ add: [added] })().then(() => set(state, { added: "" })));
  const isPart = stream.variableCount > stream.variables.length;
  return card("Variables", "The error removed is a share of all of a variable's error, that of any history included." +
    (isPart ? ` These are the ${stream.variables.length.toLocaleString("en")} worst of ${counted(stream.variableCount, "variable")}; a search by name finds any.` : ""),
    listing(state, variables, [
      { heading: "Variable", show: ({ name }) => stream.score && stream.variableCount > 1 ? button(name, () => showCharts(state, name), "link") : name },
      { heading: "State", show: row => badge(stateOf(row)[1], stateOf(row)[0]) },
      { heading: "#Error removed", show: row => percent(stream.score && gain(row)) },
      { heading: "Why", show: why },
      { heading: "", show: actions },
    ], {
      "Worst first": () => 0,
      "Most error removed": row => row.loss - row.baselineLoss,
      "Most error left": row => -row.loss,
      Name: row => row.name,
    }, row => `${row.name} ${isPart ? "" : stateOf(row)[0]}`),
    may("forecast") && form(add, controls(labelled("New variable", input(state.added, text => set(state, { added: text }), { required: true, pattern: ".*\\S.*" })), h("button", null, "Add"))));
}

/** @param {ReturnType<typeof variablesState>} state @param {string} name */
function showCharts(state, name) {
  set(state, { shown: name });
  document.getElementById("charts")?.scrollIntoView();
}

/** What else one variable's corrections rest on. @param {Variable} variable */
export const sourcesCards = ({ name, known, rivals }) => [
  known.length > 0 && card("Known inputs", `How much each moves the forecasts of ${name}, beyond what the baseline makes of it.`,
    table(["Known input", "#Share"], known.map(({ input: own, share }) => [own, percent(share)]))),
  rivals.length > 0 && card("Rivals", `Each other forecast of ${name}, on the values that it had, and how far corrections now follow it.`,
    table(["Rival", "#Its mean error", "#Yours", "#Weight"],
      rivals.map(rival => [rival.name, number(rival.loss / rival.values, 3), number(rival.baselineLoss / rival.values, 3), percent(rival.weight)]))),
];
