// The pieces that the dashboard and the reports share.
import { heatMap, lineChart } from "./charts.js";
import { bullets, card, el, perVariable, table, tiles } from "./dom.js";
import { counted, number, percent } from "./format.js";

const MOST_MAPPED = 24, MOST_LISTED = 8;

/** @param {Score} score @param {...[string, string, string]} more */
export const scoreTiles = (score, ...more) => tiles([
  ["Gain", percent(score.gain), "of the baseline's error removed"],
  ["NDR", percent(score.ndr), "of cells no worse than the baseline"],
  ["Active", percent(score.active), "of values corrected"],
  ["Worst variable", percent(1 - score.worstVariable.ratio), `gain on ${score.worstVariable.name}`],
  ...Object.entries(score.coverage).slice(0, 1).map(([level, share]) =>
    /** @type {[string, string, string]} */ (["Coverage", percent(share), `inside the ${level}% interval`])),
  ...more,
]);

/** A set of quantiles as it came, or as it was served. @param {string[]} times @param {Curves} curves @param {"baseline" | "forecast"} side */
function fanChart(times, curves, side) {
  const { name, actual, quantiles } = curves, [label, colour] = side === "baseline" ? ["Baseline", "baseline"] : ["Corrected", "corrected"];
  const bands = quantiles.slice(0, quantiles.length / 2).map((lower, i) => {
    const upper = quantiles[quantiles.length - 1 - i];
    return { label: `${number(100 * lower.level)} to ${number(100 * upper.level)}%`, lower: lower[side], upper: upper[side], colour };
  });
  return lineChart(times, [{ label: "Actual", values: actual, colour: "ink", width: 1.25 }, { label, values: curves[side], colour, width: 2 }], { label: name, bands });
}

/** @param {Picture} picture @param {Curves} curves */
export function forecastChart({ times, level }, curves) {
  const { name, actual, baseline, forecast, lower, upper, quantiles } = curves;
  if (quantiles.length > 0) return el("div", { class: "pair" }, fanChart(times, curves, "baseline"), fanChart(times, curves, "forecast"));
  return lineChart(times, [
    { label: "Actual", values: actual, colour: "ink", width: 1.25 },
    { label: "Baseline", values: baseline, colour: "baseline", dash: [6, 4] },
    { label: "Corrected", values: forecast, colour: "corrected", width: 2 },
  ], { label: name, bands: lower && upper ? [{ label: `${level}% interval`, lower, upper, colour: "corrected" }] : [] });
}

/** @param {Picture} picture */
export const pictureView = picture => perVariable(picture.variables.map(curves => curves.name),
  async name => picture.variables.filter(curves => curves.name === name).map(curves => forecastChart(picture, curves)));

/**
 * @param {Losses[]} periods @param {string} loss @param {number | null} tolerance
 * @param {number} credit What the stream had earned before the first period, as by its history.
 */
export function cumulativeCard(periods, loss, tolerance, credit = 0) {
  /** @param {(period: Losses) => number} of */
  const running = (of, sum = 0) => periods.map(period => sum += of(period));
  const ceiling = tolerance === null ? [] : [{ label: "Ceiling", values: running(period => (1 + tolerance) * period.baselineLoss, credit), colour: "ceiling", dash: [2, 3] }];
  const earned = credit > 0 ? `, plus the ${number(credit)} that earlier forecasts earned` : "";
  return card("Cumulative error",
    tolerance === null ? "Lower is better." : `Lower is better. The corrected error can never pass the ceiling: ${percent(tolerance)} above the baseline's${earned}.`,
    periods.length === 0 ? el("p", {}, "No forecast has met its actuals yet.") : lineChart(periods.map(period => period.to), [
      ...ceiling,
      { label: "Baseline", values: running(period => period.baselineLoss), colour: "baseline", dash: [6, 4] },
      { label: "Corrected", values: running(period => period.loss), colour: "corrected", width: 2 },
    ], { label: `sum of ${{ mae: "absolute errors", mse: "squared errors" }[loss] ?? "pinball losses"}`, height: 260 }));
}

/** @param {string[]} targets @param {Training} training */
export function firewallCard(targets, { cellGains: gains, test }) {
  const sizes = gains.flat().map(Math.abs).sort((a, b) => a - b), full = Math.max(0.02, sizes[Math.floor(0.98 * sizes.length)] ?? 0);
  return gains.length === targets.length && card("Where the firewall is open", `What the correction gained for each variable and step, on the ${test ? "test" : "validation"} period.`,
    heatMap(targets, gains[0].map((_, step) => `${step + 1}`), {
      label: "steps ahead",
      paint: (v, step) => gains[v][step] === 0 ? null : [gains[v][step] > 0 ? "corrected" : "baseline", Math.abs(gains[v][step]) / full],
      describe: (v, step) => `${targets[v]}, step ${step + 1}: ${gains[v][step] === 0 ? "unchanged" : `gain ${percent(gains[v][step])}`}`,
      key: [["corrected", `gained, to ${percent(full)} or more`], ["baseline", "lost"], ["closed", "closed"]],
    }));
}

/** @param {Influence[]} influences Strongest first. */
export function influenceCard(influences) {
  const names = [...new Set(influences.flatMap(pair => [pair.from, pair.to]))].slice(0, MOST_MAPPED).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const grid = names.map(from => names.map(to => influences.find(pair => pair.from === from && pair.to === to)));
  const scope = names.length === MOST_MAPPED ? ` The map shows the ${MOST_MAPPED} variables of the strongest links.` : "";
  return names.length > 0 && card("Who leads whom", `Predictive influence: one variable's past helps to predict another. It is not proof of cause.${scope}`,
    el("div", { class: "pair" },
      heatMap(names, names, {
        label: "follows",
        rowLabel: "leads",
        paint: (from, to) => grid[from][to] ? ["corrected", Math.sqrt(grid[from][to].strength / (influences[0].strength || 1))] : null,
        describe: (from, to) => `${names[from]} → ${names[to]}: ` +
          (grid[from][to] ? `${number(grid[from][to].strength, 2)} after ${counted(grid[from][to].delay, "step")}` : "weak, or not weighed"),
        key: [["corrected", "stronger"], ["closed", "weak, or not weighed"]],
      }),
      table(["Leads", "Follows", "#Strength", "#Delay"],
        influences.slice(0, MOST_LISTED).map(pair => [pair.from, pair.to, number(pair.strength, 2), counted(pair.delay, "step")]))));
}

/** @param {KnownContribution[]} known Largest first. */
export const knownCard = known => known.length > 0 && card("What each known input added", "How far it moved the forecasts, against its usual value.",
  table(["Known input", "#Mean size, in deviations", "#Share"], known.map(part => [part.input, number(part.size, 3), percent(part.share)])));

/** @param {Training} training */
export const adjustmentsCard = ({ adjustments, notes }) => card("Adjustments", "Readable changes that passed the firewall, which weighs them against its other proposers.",
  adjustments.length > 0 ? bullets(adjustments) : el("p", {}, "None is in force."), ...notes.map(note => el("p", { class: "faint" }, note)));

/** @param {Score} score */
export function errorsCard(score) {
  /** @type {[keyof Errors, (value: number | null) => string][]} */
  const measures = [["mse", number], ["mae", number], ["rmse", number], ["nrmse", percent], ["mape", percent], ["smape", percent]];
  const rows = [{ ...score, name: "All, standardised" }, ...score.variables];
  const ndr = `${percent(score.ndr)} of cells were no worse on average (NDR); a cell is one variable at one step ahead.`;
  return card("Errors", `Baseline → corrected, over ${counted(score.windows, "forecast")}. Each variable is in its own units. ${ndr}`,
    table(["Variable", "#MSE", "#MAE", "#RMSE", "#NRMSE", "#MAPE", "#sMAPE"],
      rows.map(row => [row.name, ...measures.map(([name, format]) => `${format(row.baseline[name])} → ${format(row.corrected[name])}`)])));
}

/** @param {RivalScore[]} rivals @param {string} loss */
export const rivalsCard = (rivals, loss) => rivals.length > 0 && card("Rivals", "Each other forecast, on the values that it had, and how far corrections now follow it.",
  table(["Variable", "Rival", `#Its ${loss.toUpperCase()}`, `#Your ${loss.toUpperCase()}`, "#Weight"],
    rivals.map(({ variable, name, error, baselineError, weight }) => [variable, name, number(error, 3), number(baselineError, 3), percent(weight)])));
