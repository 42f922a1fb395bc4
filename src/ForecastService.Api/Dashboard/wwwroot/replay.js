// "Would it help?": a dropped forecast log is replayed, and can become a stream.
import { call, send } from "./api.js";
import { button, card, choice, download, el, form, labelled, load, notice, table } from "./dom.js";
import { dropZone } from "./inputs.js";
import { scoredCards } from "./verdict.js";

/** @typedef {(path: string) => string} Query Adds the user's choices to a route. */

/** @param {string[]} values @param {string | null | undefined} chosen @param {string} [blank] */
function preset(values, chosen, blank) {
  const select = choice(values, blank);
  select.value = chosen ?? values[0];
  return select;
}

/** @param {FormData} files @param {Query} query @param {object} settings */
function streamCard(files, query, settings) {
  const name = el("input", { required: "", pattern: "[A-Za-z0-9][\\w.\\-]*", maxlength: "128", placeholder: "plant" }), outcome = el("div", {});
  const make = () => load(outcome, async () => {
    const path = `streams/${encodeURIComponent(name.value)}`;
    await call(path, "PUT", settings);
    /** @type {{ forecasts: number, next: { start: string } }} */
    const { forecasts, next } = await call(query(`${path}/history`), "POST", files);
    return [
      notice("good", `'${name.value}' has learnt from ${forecasts.toLocaleString("en")} forecasts.`,
        `Post the one that starts at ${next.start} to ${location.origin}/v1/${path}/forecasts.`),
      el("a", { href: `#/${path}` }, "Open the stream"),
    ];
  });
  return card("Go live", "A new stream learns from this file, and corrects your next forecast at once if the evidence is good.",
    form(make, "Make it a stream", labelled("Stream's name", name)), outcome);
}

/** @param {FormData} files @param {Query} query */
async function verdict(files, query) {
  /** @type {{ report: ReportContent, detected: Record<string, string>, settings: object }} */
  const { report, detected, settings } = await call(query("replay/picture"), "POST", files);
  const save = (/** @type {string} */ type, /** @type {string} */ name) => async () => download(await (await send(query("replay"), "POST", files, type)).blob(), name);
  return [
    card("Verdict", null, el("p", { class: "lead" }, report.verdict),
      el("div", { class: "controls" }, button("Download CSV", save("text/csv", "corrected.csv")), button("Download report", save("text/html", "report.html")))),
    ...scoredCards(report),
    card("How the file was read", null, table(["Topic", "Read as"], Object.entries(detected))),
    streamCard(files, query, settings),
  ];
}

/** The pickers, set to what the service guesses. @param {FormData} files @param {string} more Further options, as a query string. */
async function pickers(files, more) {
  /** @type {Survey} */
  const survey = await call(`replay/columns?${more}`, "POST", files);
  const pairs = el("div", {}), result = el("div", {});
  /** @param {{ actual?: string, forecast?: string }} pair */
  const addPair = ({ actual, forecast }) => pairs.append(el("div", { class: "controls" },
    labelled("Actual", named("actual", preset(["", ...survey.actuals], actual ?? "", "none"))),
    labelled("Your forecast", named("forecast", preset(["", ...survey.numbers], forecast ?? "", "none")))));
  (survey.pairs.length > 0 ? survey.pairs : [{}]).forEach(addPair);

  const isLog = Boolean(survey.issued ?? survey.lead);
  const fields = form(() => run(), "Replay", pairs,
    button("Add a variable", () => addPair({})),
    ...(survey.ids.length > 0 ? survey.ids : [""]).map(id => labelled("Series by", named("id", preset(["", ...survey.columns], id, "none")))),
    labelled("Time of issue", named("issued", preset(["", ...survey.columns], "", survey.issued ? `${survey.issued} (found)` : "none"))),
    labelled("Horizon, in steps", el("input", { name: "horizon", type: "number", min: "1", placeholder: isLog ? "from the file" : "such as 24" })),
    !isLog && labelled("A forecast starts at", el("input", { name: "anchor", placeholder: "2024-01-01T00:00" })),
    labelled("Delay, in steps", el("input", { name: "delay", type: "number", min: "0", value: "0" })),
    labelled("Error", named("loss", choice(["mse", "mae"]))));
  function run() {
    const chosen = new URLSearchParams([...[...new FormData(fields)].map(([name, value]) => [name, `${value}`]), ...new URLSearchParams(more)].filter(([, value]) => value));
    load(result, () => verdict(files, path => `${path}?${chosen}`));
  }
  if (isLog && survey.pairs.length > 0) run();
  return [
    el("p", {}, `Times are in ${survey.time ? `'${survey.time}'` : "no column"}, and ${isLog ? "each row says when it was issued" : "no column says when a forecast was issued"}. ` +
      "The delay is the number of steps whose actuals are still unknown just before a forecast starts: set it truthfully."),
    fields, result,
  ];
}

/** @param {string} name @param {HTMLSelectElement} select */
const named = (name, select) => Object.assign(select, { name });

export function replayCard() {
  const slot = el("div", {}), apart = el("input", { type: "file" }), more = el("input", { class: "wide", placeholder: "day-first&timezone=Europe/Paris" });
  /** @type {File[]} */
  let logs = [];
  const read = () => {
    const files = new FormData(), options = more.value.trim().split("&").filter(Boolean).map(option => option.includes("=") ? option : `${option}=true`);
    for (const file of logs) files.append("file", file);
    for (const file of apart.files ?? []) files.append("actuals", file);
    if (logs.length > 0) load(slot, () => pickers(files, options.join("&")));
  };
  apart.addEventListener("change", read);
  more.addEventListener("change", read);
  return card("Would it help your forecasts?", "Give it your past forecasts and their actuals. Nothing is stored.",
    dropZone("Drop a CSV, Excel or Parquet file here, or choose one", files => { logs = files; read(); }, true),
    el("details", {}, el("summary", {}, "Actuals in another file, and other options"),
      el("div", { class: "controls" }, labelled("File of actuals", apart), labelled("Options of 'forecast replay'", more))),
    slot);
}
