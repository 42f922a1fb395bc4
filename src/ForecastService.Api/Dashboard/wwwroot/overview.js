import { call, may } from "./api.js";
import { counted, percent } from "./format.js";
import { health, healthBadges } from "./health.js";
import { listing, listState } from "./listing.js";
import { pageState, useLoaded } from "./state.js";
import { dropCard } from "./try.js";
import { card, group, h, link, notice, whenLoaded } from "./ui.js";
import { ago } from "./words.js";

/** @typedef {{ name: string, states: string[][], gain: number | null | undefined, size: number, updated: string }} Row */

/** @returns {Promise<Row[]>} */
async function streamRows(cursor = "") {
  /** @type {Overview} */
  const { streams, next } = await call(`overview?cursor=${cursor}`);
  return streams.map(/** @returns {Row} */ ({ id, updated, summary, conditions }) => {
    const gain = summary.gain ?? summary.score?.gain;
    return { name: id, states: health(conditions, gain, summary.open > 0), gain, size: summary.variables, updated };
  }).concat(next ? await streamRows(next) : []);
}

/** @returns {Promise<Row[]>} */
async function modelRows() {
  /** @type {{ models: ModelEntry[] }} */
  const { models } = await call("models");
  return models.flatMap(({ name, versions, liveVersion }) => versions.filter(({ version }) => version === liveVersion).map(live => {
    const score = live.test ?? live.validation, states = !score ? [["Not scored", "faint"]] : health(score.gain < -0.001 ? ["hurting"] : [], score.gain, score.active > 0);
    return { name, states, gain: score?.gain, size: liveVersion, updated: live.created };
  }));
}

/** @param {Row} row @param {string} tone */
const has = (row, tone) => row.states.some(([, own]) => own === tone);

/** @param {ReturnType<typeof listState>} state @param {Row[]} rows @param {string} section @param {string[]} headings */
const ranked = (state, rows, section, [kind, size, updated]) => listing(state, rows, [
  { heading: kind, show: ({ name }) => link(`${section}/${name}`, name) },
  { heading: "State", show: row => healthBadges(row.states) },
  { heading: "#Error removed", show: row => percent(row.gain) },
  { heading: size, show: row => row.size.toLocaleString("en") },
  { heading: updated, show: row => ago(row.updated) },
], {
  "Worst first": row => (has(row, "bad") ? -10 : 0) + Math.max(-1, row.gain ?? 0),
  "Best first": row => row.gain && -row.gain,
  Name: row => row.name,
  "Longest unchanged": row => row.updated,
}, row => `${row.name} ${row.states.map(([word]) => word).join(" ")}`);

/** @param {Row[]} all */
function headline(all) {
  const troubled = all.filter(row => has(row, "bad")).length, helping = all.filter(row => has(row, "good")).length, count = all.length.toLocaleString("en");
  return !may("read") ? "You can try files and use models"
    : all.length === 0 ? (may("forecast") ? "Forecast from a file, or improve the forecasts you have" : "There is no stream or model to look at yet")
    : troubled ? `${troubled} of ${count} ${troubled === 1 ? "needs" : "need"} a look`
    : helping === all.length ? "Correction is helping everywhere"
    : helping ? `Correction is helping in ${helping} of ${count}` : "Nothing needs a look";
}

export function OverviewPage() {
  const state = pageState("overview", () => ({ streams: listState(), models: listState() }));
  return whenLoaded(useLoaded(() => Promise.all([may("read") ? streamRows() : [], modelRows()]), []), ([streams, models]) => group(
    h("h1", null, headline([...streams, ...models])),
    !may("read") ? notice("faint", "Your key may not look at streams or the audit log, so none is listed here. For that it also needs the role 'read'.")
      : streams.length + models.length > 0 && h("p", { class: "faint" }, `${counted(streams.length, "stream")} and ${counted(models.length, "model")}.`),
    may("forecast") && dropCard(),
    streams.length > 0 && card("Streams", "A stream corrects your forecasts, and is scored as their actuals come.",
      ranked(state.streams, streams, "streams", ["Stream", "#Variables", "Last changed"])),
    models.length > 0 && card("Models", "A model is scored once, on the period that its training held out. Here its variables count alike, whatever their units.",
      ranked(state.models, models, "models", ["Model", "#Live version", "Added"]))));
}
