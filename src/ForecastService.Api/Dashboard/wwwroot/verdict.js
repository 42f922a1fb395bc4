// What a report and the dashboard both show of a file's forecasts.
import { lineChart } from "./charts.js";
import { bullets, card, el, notice, perVariable, table, tiles } from "./dom.js";
import { number, percent } from "./format.js";
import { cumulativeCard, pictureView, rivalsCard, scoreTiles } from "./views.js";

/** @param {number | null} share */
const wholePercent = share => percent(share).replace(".0%", "%");

/** @param {Verdict} verdict */
export const verdictTiles = ({ gain, wape, bias, worseShare, largestCorrection }) => tiles([
  ["Gain", percent(gain), "of the total error removed, in your own units"],
  ["WAPE", percent(wape?.corrected), `error as a share of the actuals, from ${percent(wape?.baseline)}`],
  ["Bias", percent(bias?.corrected), `forecasts less actuals, from ${percent(bias?.baseline)}`],
  ["Got worse", percent(worseShare), "of values have more error than before"],
  ["Largest correction", number(largestCorrection.size), largestCorrection.variable ? `to ${largestCorrection.variable}` : "nothing was changed"],
]);

/** @param {PageTable} content @param {HTMLElement} [chart] */
const tableCard = ({ title, hint, headings, rows }, chart) =>
  card(title, hint, chart, el("div", { class: chart ? "short" : "" }, table(headings, rows)));

/** @param {FileVerdict["leads"]} leads */
const leadChart = leads => lineChart(leads.map(({ lead }) => `${lead}`), [
  { label: "Naive", values: leads.map(({ naive }) => naive?.wape ?? null), colour: "faint", dash: [2, 3] },
  { label: "Baseline", values: leads.map(({ wape }) => wape?.baseline ?? null), colour: "baseline", dash: [6, 4] },
  { label: "Corrected", values: leads.map(({ wape }) => wape?.corrected ?? null), colour: "corrected", width: 2 },
], { label: "WAPE", across: "lead", height: 260, format: wholePercent });

/** @param {FileVerdict["quantiles"]} quantiles */
const calibrationChart = quantiles => lineChart(quantiles.map(({ level }) => `${Number((100 * level).toFixed(4))}`), [
  { label: "Ideal", values: quantiles.map(({ level }) => level), colour: "faint", dash: [2, 3] },
  { label: "Baseline", values: quantiles.map(({ baseline }) => baseline), colour: "baseline", dash: [6, 4] },
  { label: "Corrected", values: quantiles.map(({ corrected }) => corrected), colour: "corrected", width: 2 },
], { label: "actuals at or below", across: "quantile, in percent", height: 260, range: [0, 1], format: wholePercent });

/** @param {PageTable[]} totals */
const totalsCard = totals => totals.length > 0 && card("From totals to their parts", "Open a total to see its parts, those with the most error first.",
  ...totals.map(({ title, headings, rows }) => el("details", {}, el("summary", {}, title), table(headings, rows))));

/** An object lists the keys that are numbers first. That of all variables is in no picture, and leads. @param {string[]} names @param {Picture | null} picture */
function worstFirst(names, picture) {
  const order = picture?.variables.map(curves => curves.name) ?? [];
  return names.sort((a, b) => order.indexOf(a) - order.indexOf(b));
}

/** @param {ReportContent} content */
export const scoredCards = ({ loss, score, summary, picture, losses, tolerance, credit, leads, quantiles, tables, totals, rivals, warnings }) => [
  summary ? verdictTiles(summary) : score && scoreTiles(score),
  summary && summary.findings.length > 0 && card("Findings", null, bullets(summary.findings)),
  warnings.length > 0 && notice("faint", ...warnings),
  picture && card("Forecasts against actuals", "The last forecasts that were scored, end to end.", pictureView(picture)),
  summary && quantiles && tableCard({ ...quantiles, title: "Calibration" }, summary.quantiles.length > 1 ? calibrationChart(summary.quantiles) : undefined),
  losses && perVariable(worstFirst(Object.keys(losses), picture), async name => [cumulativeCard(losses[name], loss, tolerance, Object.hasOwn(credit, name) ? credit[name] : 0)]),
  summary && leads && tableCard(leads, leadChart(summary.leads)),
  ...tables.map(each => tableCard(each)),
  totalsCard(totals),
  rivalsCard(rivals, loss),
];
