// This cycle's file goes into a stream, and comes back corrected.
import { download, may, TABLES, upload } from "./api.js";
import { choicesForm, dropZone } from "./choices.js";
import { FIELDS } from "./fields.js";
import { counted } from "./format.js";
import { recall, remember } from "./origin.js";
import { changed, pageState, set, Task } from "./state.js";
import { button, card, controls, group, h, link, notice, progress, warnings } from "./ui.js";
import { Upload } from "./upload.js";
import { plain } from "./words.js";

/** @typedef {{ text: string, warnings: string[], forecast?: string | null, save?: (table: string[], signal: AbortSignal) => Promise<void> }} Outcome */

/** @param {Stream} stream @param {Upload} own @param {AbortSignal} signal @returns {Promise<Outcome>} */
async function sendFile(stream, own, signal) {
  await own.read(signal);
  const { body, name } = own, query = own.query();
  if (own.job === "actuals") {
    const { settled, revised, warnings } = await (await upload(`streams/${stream.id}/actuals?${query}`, body, signal)).json();
    return { text: `${name} gave the actuals of ${counted(settled, "forecast value")}, and revised ${revised}.`, warnings };
  }
  const path = () => `streams/${stream.id}/forecasts?${query}&reasons=true`, reply = await upload(path(), body, signal, "text/csv"), rows = await reply.blob();
  // The same file again gets the stored reply, in any kind of table.
  query.delete("replace");
  remember(stream, { values: { ...own.values, replace: [] }, query: `${query}` });
  return {
    text: reply.headers.get("Forecast-Verdict") ?? `${name} has been corrected.`,
    warnings: JSON.parse(reply.headers.get("Forecast-Warnings") ?? "[]"),
    forecast: reply.headers.get("Forecast-Id")?.split(",").at(-1)?.trim(),
    save: async ([, type, extension], stop) => download(type === "text/csv" ? rows : await (await upload(path(), body, stop, type)).blob(),
      `${name.replace(/(\.\w+)?(\.gz)?$/, "")}-corrected.${extension}`),
  };
}

/** The same call from a program, with the columns that were last used here. @param {Stream} stream */
function requests(stream) {
  const names = ["actual", "forecast", ...FIELDS.filter(field => field.uses.includes("cycle")).flatMap(({ name, switches, choices = [] }) => switches ? choices.map(([own]) => own) : [name])];
  const { query: used } = recall(stream), hasKey = sessionStorage.getItem("key");
  const query = new URLSearchParams([...new URLSearchParams(used ?? (stream.settings.model ? "" : "actual=y&forecast=forecast"))].filter(([name]) => names.includes(name)));
  const keywords = [...new Set(query.keys())].map(name => {
    const values = query.getAll(name);
    return `, ${name.replaceAll("-", "_")}=${values[0] === "true" ? "True" : JSON.stringify(values.length > 1 ? values : values[0])}`;
  });
  const columns = used !== undefined ? "the columns of your last file" : stream.settings.model ? "the latest history, in the columns that the model was trained on"
    : "the columns unique_id (the variable), cutoff (the time of issue), ds (the time forecast), forecast and y (the actual, where it is known)";
  return h("details", null, h("summary", null, "Do the same from a program"),
    h("p", { class: "faint" }, `cycle.csv has ${columns}.`),
    h("pre", { tabIndex: 0, "aria-label": "curl" }, `curl --fail-with-body --data-binary @cycle.csv -o corrected.csv -H 'Accept: text/csv' ${hasKey ? '-H "Authorization: Bearer $KEY" ' : ""}\\\n` +
      `  '${location.origin}/v1/streams/${stream.id}/forecasts?${query}'`),
    h("pre", { tabIndex: 0, "aria-label": "Python" }, `import pandas as pd\nfrom forecastservice import Client\n\n` +
      `stream = Client("${location.origin}"${hasKey ? ", key=KEY" : ""}).stream("${stream.id}")\ncorrected = stream.correct(pd.read_csv("cycle.csv")${keywords.join("")})`));
}

/** @param {Stream} stream @param {string} hint */
export function cycleCard(stream, hint) {
  const state = pageState(`cycle/${stream.id}/${stream.created}`, () => ({ upload: new Upload(stream), outcome: /** @type {Outcome | null} */ (null), saving: new Task() }));
  const { upload: own, outcome, saving } = state, save = outcome?.save;
  const read = () => state.upload.work.run("Reading the file", signal => state.upload.read(signal));
  /** @param {File[]} files */
  function choose(files) {
    own.work.reset();
    saving.reset();
    set(state, { outcome: null, upload: Object.assign(new Upload(stream), { files: files.map(file => ({ file, role: "" })), values: recall(stream).values ?? {} }) });
    if (files.length === 1) read();
  }
  const submit = () => own.work.running || own.work.run("Sending it to the stream", async signal => {
    set(state, { outcome: await sendFile(stream, own, signal), upload: new Upload(stream) });
    changed();
  });
  return card("This cycle", hint,
    may("forecast") && group(
      dropZone("Drop this cycle's forecasts, or their actuals, here, or choose them", choose),
      choicesForm(own, own.job === "actuals" ? "Send the actuals" : "Correct it", read, submit)),
    outcome && group(
      notice("good", plain(outcome.text), outcome.forecast && link(`forecasts/${outcome.forecast}`, "See each change, and why")),
      warnings(outcome.warnings),
      save && controls(TABLES.map((kind, i) => button(`Download ${kind[0]}`, () => saving.run("Making the file", signal => save(kind, signal)), i ? "" : "primary"))),
      progress(saving)),
    requests(stream));
}
