// The report of 'forecast ahead'.
import { lineChart } from "./charts.js";
import { bullets, card, el, perVariable, table } from "./dom.js";
import { number, percent } from "./format.js";

/** With every digit that a file of the forecast has. @param {number | null} value */
const inFull = value => value === null ? "–" : value.toLocaleString("en", { maximumSignificantDigits: 17 }).replace("-", "−");

/** @param {Picture} picture @param {AheadBounds} bounds */
function seriesView({ times, variables: [{ name, actual, baseline, forecast }] }, { intervals, quantiles }) {
  /** @param {Numbers[]} own */
  const afterHistory = ([steps]) => [...Array(times.length - steps.length).fill(null), ...steps];
  const bands = intervals.map(({ level, lower, upper }) =>
    ({ level, label: `${level}% interval`, lower: afterHistory(lower), upper: afterHistory(upper), colour: "corrected" }));
  const lines = quantiles.map(({ level, values }) => ({ label: `Quantile ${level}`, values: afterHistory(values), colour: "corrected", dash: [2, 3] }));
  const columns = [
    { label: "Baseline", values: baseline },
    { label: "Forecast", values: forecast },
    ...bands.flatMap(({ level, lower, upper }) => [{ label: `Low, ${level}%`, values: lower }, { label: `High, ${level}%`, values: upper }]),
    ...lines,
  ];
  return [
    lineChart(times, [
      { label: "Actual", values: actual, colour: "ink", width: 1.25 },
      ...baseline.some((value, i) => value !== forecast[i]) ? [{ label: "Baseline", values: baseline, colour: "baseline", dash: [6, 4] }] : [],
      { label: "Forecast", values: forecast, colour: "corrected", width: 2 },
      ...lines,
    ], { label: name, bands }),
    el("details", {}, el("summary", {}, "The numbers"), table(
      ["Time", ...columns.map(column => `#${column.label}`)],
      times.flatMap((time, i) => forecast[i] === null ? [] : [[time.replace("T", " "), ...columns.map(column => inFull(column.values[i]))]]))),
  ];
}

/** @param {string} by @param {RecordRow[]} rows */
function recordTable(by, rows) {
  const levels = Object.keys(rows[0].coverage);
  /** @param {number | null | undefined} value */
  const share = value => value === null || value === undefined ? "" : percent(value);
  /** @param {number} value */
  const size = value => value < 1000 ? number(value) : inFull(Math.round(value));
  return table(
    [by, "#MAE", "#WAPE", "#Bias", "#MASE", ...levels.map(level => `#Within ${level}%`), "#MAE, seasonal naive", "#MAE, naive"],
    rows.map(({ name, lead, forecast, naive, seasonalNaive, coverage }) => [
      name ?? `${lead}`, size(forecast.mae), share(forecast.wape), share(forecast.bias), number(forecast.mase),
      ...levels.map(level => share(coverage[level])), size(seasonalNaive.mae), size(naive.mae),
    ]));
}

/** @param {Ahead} ahead @param {string} loss */
export function aheadCards({ pictures, bounds, notes, leaderboard, backtest }, loss) {
  const names = pictures.map(picture => picture.variables[0].name);
  return [
    card("Forecast", null, perVariable(names, async name => seriesView(pictures[names.indexOf(name)], bounds[names.indexOf(name)]))),
    ...backtest ? [
      card("Its record, by steps ahead", `From the origins ${backtest.origins[0]} to ${backtest.origins.at(-1)}.`, recordTable("Lead", backtest.leads)),
      card("Its record, by series", "The largest WAPE comes first.", recordTable("Series", backtest.series)),
    ] : [],
    card("What was chosen", null, bullets(notes),
      table(["Baseline", `#Validation ${loss === "mse" ? "MSE" : "MAE"}, scaled`], leaderboard.map(tried => [tried.baseline, number(tried.loss)]))),
  ];
}
