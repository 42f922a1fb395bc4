// The report of 'forecast ahead'.
import { bullets, card, el, perVariable, table } from "./dom.js";
import { number, percent } from "./format.js";
import { forecastChart } from "./views.js";

/** @param {Picture} picture */
function forecastTable({ times, level, variables: [{ baseline, forecast, lower, upper }] }) {
  const bounds = lower && upper ? [lower, upper] : [];
  const headings = ["Time", "#Baseline", "#Forecast", ...bounds.map((_, i) => `#${i ? "High" : "Low"}, ${level}%`)];
  return table(headings, times.flatMap((time, i) => forecast[i] === null
    ? []
    : [[time.replace("T", " "), ...[baseline, forecast, ...bounds].map(values => number(values[i]))]]));
}

/** @param {string} by @param {RecordRow[]} rows */
function recordTable(by, rows) {
  const levels = Object.keys(rows[0].coverage);
  /** @param {number | null | undefined} value */
  const share = value => value === null || value === undefined ? "" : percent(value);
  return table(
    [by, "#MAE", "#WAPE", "#Bias", "#MASE", ...levels.map(level => `#Within ${level}%`), "#MAE, seasonal naive", "#MAE, naive"],
    rows.map(({ name, lead, forecast, naive, seasonalNaive, coverage }) => [
      name ?? `${lead}`, number(forecast.mae), share(forecast.wape), share(forecast.bias), number(forecast.mase),
      ...levels.map(level => share(coverage[level])), number(seasonalNaive.mae), number(naive.mae),
    ]));
}

/** @param {Ahead} ahead @param {string} loss */
export function aheadCards({ pictures, notes, leaderboard, backtest }, loss) {
  const names = pictures.map(picture => picture.variables[0].name);
  return [
    card("Forecast", null, perVariable(names, async name => {
      const picture = pictures[names.indexOf(name)];
      return [forecastChart(picture, picture.variables[0]), el("details", {}, el("summary", {}, "The numbers"), forecastTable(picture))];
    })),
    ...backtest ? [
      card("Its record, by steps ahead", `From the origins ${backtest.origins[0]} to ${backtest.origins.at(-1)}.`, recordTable("Lead", backtest.leads)),
      card("Its record, by series", "The largest WAPE comes first.", recordTable("Series", backtest.series)),
    ] : [],
    card("What was chosen", null, bullets(notes),
      table(["Baseline", `#Validation ${loss === "mse" ? "MSE" : "MAE"}, scaled`], leaderboard.map(tried => [tried.baseline, number(tried.loss)]))),
  ];
}
