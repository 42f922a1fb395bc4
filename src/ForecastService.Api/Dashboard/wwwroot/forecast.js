// One forecast, opened: each value's change and its reason.
import { call } from "./api.js";
import { clock, moment, percent } from "./format.js";
import { listControls, listState } from "./listing.js";
import { pageState, set, useLoaded } from "./state.js";
import { button, card, drawn, group, h, link, notice, pager, table, warnings, whenLoaded } from "./ui.js";
import { forecastChart } from "./views.js";
import { capital, exact } from "./words.js";

const PAGE = 25, ORDERS = [["change", "Largest change"], ["share", "Largest change, as a share"], ["time", "Time"], ["name", "Variable"]];

/** What rounding leaves of a difference is not shown. @param {ForecastRow} row */
function change({ baseline, served }) {
  const size = Number((served - baseline).toPrecision(4));
  return size === 0 ? "none" : `${size > 0 ? "+" : ""}${exact(size)}${baseline === 0 ? "" : ` (${percent(Math.abs((served - baseline) / baseline))})`}`;
}

/** @param {{ id: string, variable: string }} props */
function Chart({ id, variable }) {
  /** @type {Loaded<Picture>} */
  const picture = useLoaded(() => call(`audit/${id}/picture?${new URLSearchParams({ variable })}`), [variable]);
  return card("Against its actuals", variable, whenLoaded(picture, own => drawn(own, () => [forecastChart(own, own.variables[0])])));
}

/** @param {{ name: string }} props */
export function ForecastPage({ name: id }) {
  const state = pageState(`forecasts/${id}`, () => ({ ...listState(), variable: "" })), { search, order, first } = state;
  /** @type {Loaded<ForecastRows>} */
  const loaded = useLoaded(() => call(`overview/audit/${encodeURIComponent(id)}?${new URLSearchParams({ search: search.trim(), order: order || "change", skip: `${first}` })}`), [search, order, first]);
  return whenLoaded(loaded, ({ rows, count, variables, warnings: served, about }) => {
    const hasQuantiles = rows.some(row => row.quantile !== null), variable = state.variable || rows[0]?.variable;
    return group(
      h("h1", null, `The forecast from ${clock(about.start)}`),
      h("p", { class: "faint" }, "Served by ", about.stream ? link(`streams/${about.stream}`, about.stream) : link(`models/${about.model}`, about.model), ` at ${moment(about.time)} UTC.`),
      about.isReplaced && notice("faint", "This forecast was later replaced, so it is not scored."),
      served.length > 0 && card("Warnings that were served", null, warnings(served)),
      card("Changes", "The baseline is the forecast before correction.",
        listControls(state, ORDERS),
        rows.length === 0 ? h("p", { role: "status" }, "Nothing matches.") : table(
          ["Variable", "Time", ...hasQuantiles ? ["#Quantile"] : [], "#Baseline", "#Served", "#Change", "Why"],
          rows.map(row => [
            variables > 1 ? button(row.variable, () => set(state, { variable: row.variable }), "link") : row.variable, h("time", null, clock(row.time)),
            ...hasQuantiles ? [`${row.quantile}`] : [], exact(row.baseline), exact(row.served), change(row), capital(row.reason),
          ])),
        pager(first, PAGE, count, next => set(state, { first: next }))),
      variable && h(Chart, { id, variable }));
  });
}
