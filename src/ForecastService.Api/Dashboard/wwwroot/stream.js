import { call, may, send } from "./api.js";
import { readRecords, whatHappened } from "./audit.js";
import { cycleCard } from "./cycle.js";
import { feedbackCard, feedbackState } from "./feedback.js";
import { clock, counted, moment, percent, stepLength } from "./format.js";
import { CONDITIONS, health, healthBadges } from "./health.js";
import { forget, recall } from "./origin.js";
import { forgetPage, pageState, set, useLoaded } from "./state.js";
import { ask, card, confirmed, controls, drawn, form, group, h, input, labelled, link, notice, select, table, warnings, whenLoaded } from "./ui.js";
import { isReady, sourcesCards, variablesCard, variablesState } from "./variables.js";
import { verdictTiles } from "./verdict.js";
import { cumulativeCard, forecastChart } from "./views.js";
import { ago, listed, lossWords, plain } from "./words.js";

const MOST_VARIABLES = 1000;

/** @param {string} id @returns {Promise<Stream>} */
const readStream = (id, search = "") => call(`streams/${id}?${new URLSearchParams({ search, order: "worst", limit: `${MOST_VARIABLES}` })}`);

/** The stream, with what its audit log says has happened lately. @param {string} id */
async function readAll(id) {
  const stream = await readStream(id);
  /** @param {string} kind @param {number} limit */
  const latest = async (kind, limit) => (await readRecords(new URLSearchParams({ stream: id, generation: `${stream.generation}`, kind }), limit)).records;
  const [forecasts, [actual], events, [history]] = await Promise.all([
    latest("forecast", 5), latest("settlement,revision", 1), latest("firewall,stream", 10), stream.score ? [] : latest("history", 1),
  ]);
  return { stream, forecasts, actual, events, history };
}

/**
 * The room under a variable's ceiling that its live forecasts did not make: what its history earned.
 * @param {Losses[]} periods @param {Variable} variable @param {number} tolerance
 */
function earnedBefore(periods, { ceiling, loss, baselineLoss }, tolerance) {
  const earned = periods.reduce((rest, period) => rest - ((1 + tolerance) * period.baselineLoss - period.loss), ceiling - loss);
  return earned > 1e-6 * baselineLoss ? earned : 0;
}

/** The sums start from nothing, so that even one period draws a line. @param {Period[]} periods */
const fromZero = periods => periods[0].from === periods[0].to ? periods : [{ to: periods[0].from, baselineLoss: 0, loss: 0 }, ...periods];

/** @param {{ stream: Stream, variable: Variable }} props */
function Charts({ stream: { id, settings: { loss, tolerance } }, variable }) {
  const own = new URLSearchParams({ variable: variable.name });
  /** @type {Loaded<[Picture, { figures: Period[] }, Variable]>} */
  const loaded = useLoaded(() => Promise.all([call(`streams/${id}/picture?${own}`), call(`streams/${id}/figures?${own}&points=240`), variable]), [variable]);
  return whenLoaded(loaded, all => {
    const [picture, { figures }, drawnOf] = all;
    return group(
      card("Forecasts against actuals", `The latest forecasts of ${drawnOf.name} that have met their actuals.`,
        picture.times.length > 0 ? drawn(all, () => [forecastChart(picture, picture.variables[0])]) : h("p", null, "No forecast in the audit log has met all its actuals yet.")),
      drawn(all, () => [figures.length > 0 && cumulativeCard(fromZero(figures), loss, tolerance, earnedBefore(figures, drawnOf, tolerance))]),
      sourcesCards(drawnOf));
  });
}

/** What its history showed, until live forecasts can speak for themselves. @param {Stream} stream @param {AuditRecord["detail"]} history */
function historyCard(stream, { forecasts = 0, findings = [], warnings: raised = [] }) {
  const { file, verdict } = recall(stream), ready = stream.variables.filter(own => isReady(own) || own.state === "open").length;
  return card("What history showed", `It learnt from ${counted(forecasts, "past forecast")}${file ? ` in ${file}` : ""}.`,
    verdict && h("p", { class: "lead" }, plain(verdict)),
    h("ul", null, findings.map(finding => h("li", null, plain(finding)))),
    warnings(raised),
    h("p", null, ready === 0 ? "That is not yet enough to correct by, so forecasts come back unchanged until it is."
      : `That is enough to correct ${ready === stream.variables.length ? "" : `${ready} of ${counted(stream.variables.length, "variable")} in `}the next forecast.`));
}

/** @param {Stream} stream @param {{ cap: string }} state */
function capForm({ id, settings }, state) {
  const size = state.cap.trim();
  /** @param {unknown} cap */
  const change = cap => () => call(`streams/${id}`, "PATCH", { cap }).then(() => set(state, { cap: "" }));
  return h("details", null, h("summary", null, "Cap the corrections"),
    form(() => ask("Cap them", `Keep every correction within ${size}, from the next forecast on?`, change(Number.isFinite(Number(size)) ? Number(size) : size)), controls(
      labelled("Largest correction allowed", input(state.cap, cap => set(state, { cap }), { required: true, pattern: ".*\\d.*", placeholder: "5% or 200" })),
      h("button", null, "Cap them"), settings.cap && confirmed("Lift the cap", "Allow corrections of any size that the harm budget can afford?", change({})))));
}

/** @param {Stream} stream */
function heading(stream) {
  const { id, settings, summary, shadow, paused, variables, conditions } = stream, error = lossWords(settings.loss);
  const isWaiting = !summary && conditions.length === 0 && variables.some(isReady), caps = Object.entries(settings.cap ?? {});
  /** @param {number} gain */
  const moved = gain => `${gain < 0 ? "raised" : "lowered"} the total ${error} by ${percent(Math.abs(gain))}`;
  return group(
    h("h1", null, id),
    h("p", { class: "lead" },
      healthBadges(isWaiting ? [["Ready", "good"]] : health(conditions.map(({ kind }) => kind), summary?.gain, variables.some(own => own.state === "open"))), " ",
      !summary ? "No live forecast has met its actuals yet." : summary.changedShare === 0 ? "No live forecast that has met its actuals was changed." : `Since it began, correction has ${moved(summary.gain)}.`,
      shadow && ` Had it not been paused, it would have ${moved(shadow.gain)} since then.`),
    conditions.map(({ kind, since, problem, remedy }) => {
      const [word, tone] = CONDITIONS.get(kind) ?? [kind, "bad"];
      return notice(tone, h("strong", null, `${word}, since ${moment(since).slice(0, 16)} UTC`), plain(problem), kind === "paused" ? "Resume it to have forecasts corrected again." : plain(remedy));
    }),
    h("p", { class: "faint" }, `${counted(settings.variables.length, "variable")}, ${counted(settings.horizon, "step")}${stepLength(settings.frequency)} ahead, from `,
      settings.model ? link(`models/${settings.model}`, settings.model) : "your own forecasts", settings.delay ? `, with a delay of ${counted(settings.delay, "step")}` : "",
      `. No variable's total ${error}, counting any history, can pass the baseline's by more than ${percent(settings.tolerance)}.`,
      caps.length > 0 && ` Corrections are capped at ${listed(caps.map(([name, size]) => name === "*" ? `${size}` : `${size} for ${name}`))}.`),
    may("forecast") && controls(
      confirmed(paused ? "Resume" : "Pause", paused ? "Correct forecasts again?" : "Give forecasts back unchanged? The stream goes on learning.",
        () => call(`streams/${id}`, "PATCH", { paused: !paused })),
      may("admin") && confirmed("Delete", `Delete '${id}' for good? Its audit records stay.`, async () => {
        await send(`streams/${id}`, "DELETE");
        forget(stream);
        forgetPage(`streams/${id}`);
        location.hash = "#/";
      })));
}

/** @param {Awaited<ReturnType<typeof readRecords>>["records"]} records */
const recordsTable = records => table(["Time (UTC)", "What happened"], records.map(record => [h("time", null, moment(record.time)), whatHappened(record)]));

/** @param {{ name: string }} props */
export function StreamPage({ name: id }) {
  const state = pageState(`streams/${id}`, () => ({ variables: variablesState(), feedback: feedbackState(), day: "", cap: "" }));
  const loaded = useLoaded(() => readAll(id), []);
  const search = (loaded.value?.stream.variableCount ?? 0) > MOST_VARIABLES ? state.variables.search.trim() : "";
  const searched = useLoaded(async () => search ? (await readStream(id, search)).variables : null, [search]);
  return whenLoaded(loaded, ({ stream, forecasts, actual, events, history }) => {
    const found = searched.value ?? stream.variables, all = [...new Map([...found, ...stream.variables].map(own => [own.name, own])).values()];
    const shown = all.find(({ name }) => name === state.variables.shown) ?? stream.variables[0], [last] = forecasts, { summary } = stream;
    const find = () => { location.hash = `#/audit?${new URLSearchParams({ stream: id, kind: "forecast", for: state.day.trim() })}`; };
    return group(
      heading(stream),
      may("forecast") && capForm(stream, state),
      summary ? drawn(summary, () => [verdictTiles(summary)]) : history && historyCard(stream, history.detail),
      cycleCard(stream, [
        last ? `The last forecast came ${ago(last.time)}, and starts at ${clock(last.detail.start ?? "")}.`
          : `No forecast has come yet.${history?.detail.next ? ` The next is expected to start at ${clock(history.detail.next.start)}.` : ""}`,
        actual ? `The last actuals came ${ago(actual.time)}.` : last && "No actuals have come yet.",
      ].filter(Boolean).join(" ")),
      stream.score && shown && h("div", { id: "charts" },
        all.length > 1 && controls(labelled("Charts of", select(shown.name, name => set(state.variables, { shown: name }), all.map(({ name }) => [name])))),
        h(Charts, { stream, variable: shown })),
      last && card("Latest forecasts", "Open one to see each change, and why.", recordsTable(forecasts),
        form(find, controls(labelled("Day forecast", input(state.day, day => set(state, { day }), { required: true, placeholder: last.detail.start?.slice(0, 10) })), h("button", null, "Find")))),
      variablesCard(stream, found, state.variables),
      feedbackCard(stream, state.feedback),
      card("Latest events", null, events.length > 0 && recordsTable(events), h("p", null, link(`audit?stream=${id}`, "This stream's audit log"))));
  });
}
