import { call } from "./api.js";
import { lineChart } from "./charts.js";
import { card, el, load, perVariable, present, table } from "./dom.js";
import { feedbackCard } from "./feedback.js";
import { clock, counted, number, percent, stepLength } from "./format.js";
import { budgetUsed, health, healthBadge, latestScore, summarise } from "./health.js";
import { stateBadge, streamActions, variablesCard, worstFirst } from "./variables.js";
import { cumulativeCard, forecastChart, rivalsCard, scoreTiles } from "./views.js";

/** @param {Figure[]} figures */
const sharesCard = figures => card("NDR and coverage", "For each period by itself, so short periods are noisy.",
  lineChart(figures.map(figure => figure.to), [
    { label: "NDR", values: figures.map(figure => figure.ndr), colour: "corrected", width: 2 },
    ...Object.keys(figures.at(-1)?.coverage ?? {}).slice(0, 1).map(level =>
      ({ label: `Inside the ${level}% interval`, values: figures.map(figure => figure.coverage[level] ?? null), colour: "good", dash: [6, 4] })),
  ], { label: "share", height: 260, range: [0, 1], format: share => percent(share).replace(".0%", "%") }));

/** The room under the bound that a variable had before its first period: its history's. @param {Losses[]} periods @param {Stream["variables"][0]} totals @param {number} tolerance */
function earnedBefore(periods, totals, tolerance) {
  /** @param {{ baselineLoss: number, loss: number }} losses */
  const room = ({ baselineLoss, loss }) => (1 + tolerance) * baselineLoss - loss;
  const earned = periods.reduce((rest, period) => rest - room(period), room(totals));
  return earned > 1e-6 * totals.baselineLoss ? earned : 0;
}

/** @param {string} id @param {Stream} stream @param {string} name */
async function variableCharts(id, { settings, variables }, name) {
  const variable = `variable=${encodeURIComponent(name)}`;
  /** @type {[Picture, { figures: Figure[] }, { figures: Figure[] }]} */
  const [picture, fine, coarse] = await Promise.all([
    call(`streams/${id}/picture?${variable}`), call(`streams/${id}/figures?${variable}&points=240`), call(`streams/${id}/figures?${variable}&points=24`),
  ]);
  return [
    card("Forecasts against actuals", "The latest settled forecasts, end to end.",
      picture.times.length > 0 ? forecastChart(picture, picture.variables[0]) : el("p", {}, "The audit log holds no settled forecast of this variable.")),
    coarse.figures.length > 0 && el("div", { class: "pair" },
      cumulativeCard(fine.figures, settings.loss, settings.tolerance, earnedBefore(fine.figures, variables.filter(own => own.name === name)[0], settings.tolerance)),
      sharesCard(coarse.figures)),
  ];
}

/** @param {Stream} stream */
const rivalScores = ({ variables }) => variables.flatMap(variable => variable.rivals.map(({ name, values, loss, baselineLoss, weight }) =>
  ({ variable: variable.name, name, error: loss / values, baselineError: baselineLoss / values, weight })));

/** @param {Stream} stream */
function inputsCard({ variables }) {
  const rows = variables.flatMap(variable => variable.known.map(({ input, size, share }) => [variable.name, input, number(size, 3), percent(share)]));
  return rows.length > 0 && card("Known inputs", "How far each moves the forecasts, beyond what the baseline already makes of it.",
    table(["Variable", "Known input", "#Mean size, in deviations", "#Share"], rows));
}

/** @param {string} id */
async function events(id) {
  /** @type {AuditPage} */
  const { records } = await call(`audit?stream=${id}&kind=firewall&limit=20`);
  return [
    records.length === 0 ? el("p", {}, "The firewall has not opened yet.") : table(["From", "Variable", "Firewall", "Why"],
      records.map(({ detail }) => [el("time", {}, clock(detail.start ?? "")), detail.variable, stateBadge(detail.state), detail.reason])),
    el("p", {}, el("a", { href: `#/audit?stream=${id}` }, "This stream's audit log")),
  ];
}

/** @param {string} id @returns {Promise<Child[]>} */
export async function streamPage(id) {
  /** @type {Stream} */
  const stream = await call(`streams/${id}`);
  const { settings, variables } = stream, score = latestScore(stream), summary = summarise(stream), page = el("div", {});
  const changed = () => { load(page, () => streamPage(id)); };
  page.append(...present([
    el("h1", {}, stream.id),
    el("p", { class: "lead" }, healthBadge(health(latestScore(summary), summary)), " ", score
      ? `Correction has ${score.gain < 0 ? "raised" : "lowered"} ${settings.loss.toUpperCase()} by ${percent(Math.abs(score.gain))} over ${stream.recent ? "the last " : ""}${counted(score.windows, "forecast")}.`
      : "No forecast has met its actuals yet."),
    el("p", { class: "faint" }, `${counted(summary.variables, "variable")}, ${counted(settings.horizon, "step")}${stepLength(settings.frequency)} ahead, from `,
      settings.model ? el("a", { href: `#/models/${encodeURIComponent(settings.model)}` }, settings.model) : "your own forecasts",
      `. No variable's total error can pass the baseline's by more than ${percent(settings.tolerance)}.`),
    streamActions(id, stream, changed),
    score && scoreTiles(score, ["Harm budget", percent(budgetUsed(summary)), "used by the worst variable"]),
    score && perVariable(worstFirst(variables).map(variable => variable.name), name => variableCharts(id, stream, name)),
    feedbackCard(id, stream),
    variablesCard(id, stream, changed),
    inputsCard(stream),
    rivalsCard(rivalScores(stream), settings.loss),
    card("Firewall events", null, load(el("div", {}), () => events(id))),
  ]));
  return [page];
}
