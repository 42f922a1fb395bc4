// One place to drop a file: history gets a forecast, and a log of past forecasts gets a verdict.
import { download, Refusal, TABLES, upload } from "./api.js";
import { aheadCards } from "./ahead.js";
import { choicesForm, dropZone } from "./choices.js";
import { goLiveCard } from "./golive.js";
import { pageState, set, Task } from "./state.js";
import { button, card, controls, drawn, group, h, notice, progress, table, warnings } from "./ui.js";
import { Upload } from "./upload.js";
import { scoredCards } from "./verdict.js";
import { capital, plain } from "./words.js";

/**
 * @typedef {object} Result It holds all that it was made from, so that what follows from it cannot differ from it.
 * @property {Upload["files"]} files
 * @property {FormData} body
 * @property {string} name
 * @property {string} query
 * @property {Upload["values"]} values
 * @property {ReportContent} report
 * @property {string} [page] The report of a forecast.
 * @property {Record<string, string>} [detected]
 * @property {object} [settings] Those of a stream that suits a log.
 * @property {Task} saving
 * @property {{ name: string, made: string, task: Task }} live
 */

const state = () => pageState("try", () => ({ upload: new Upload(), result: /** @type {Result | null} */ (null) }));

/** The forecast with its record, or without one if the history is too short for that. @param {string} query @param {FormData} body @param {AbortSignal} signal */
async function forecastOf(query, body, signal) {
  /** @type {string[]} */
  const notes = [];
  const reply = await upload(`ahead?${query}`, body, signal, "text/html").catch(error => {
    if (!(error instanceof Refusal && error.faults[0]?.field === "backtest")) throw error;
    notes.push(`This forecast has no record. ${error.message}`);
    return upload(`ahead?${withoutRecord(query)}`, body, signal, "text/html");
  });
  const page = await reply.text();
  /** @type {ReportContent} */
  const report = JSON.parse(/id="content">([^<]*)</.exec(page)?.[1] ?? "");
  return { page, report: { ...report, warnings: [...notes, ...report.warnings] } };
}

/** With a record, the rows would be its past forecasts. @param {string} query */
const withoutRecord = query => new URLSearchParams([...new URLSearchParams(query)].filter(([name]) => name !== "backtest"));

/** @param {AbortSignal} signal */
async function answer(signal) {
  const own = state().upload;
  await own.read(signal);
  const { files, body, name, job } = own, query = `${own.query()}`;
  const values = { ...own.values, ...Object.fromEntries(["actual", "forecast", "id"].map(field => [field, own.value(field)])) };
  const found = job === "log" ? await (await upload(`replay/picture?${query}`, body, signal)).json() : await forecastOf(query, body, signal);
  const live = { name: state().result?.live.name ?? "", made: "", task: new Task() };
  set(state(), { result: { ...found, files, body, name, query, values, saving: new Task(), live } });
}

const submit = () => state().upload.work.run(state().upload.job === "log" ? "Replaying your forecasts" : "Choosing and fitting a model", answer);

/** A log that leaves nothing to ask gets its verdict at once. */
function read() {
  const own = state().upload;
  own.work.run("Reading the file", async signal => {
    await own.read(signal);
    if (own.job === "log" && own.isDated && own.value("actual")[0]) submit();
  });
}

/** New files take the place of the old. What was said about a file stays only when it comes again, as after mending. @param {File[]} files */
function choose(files) {
  const old = state().upload, isSame = old.files.length > 0 && files.some(file => file.name === old.name);
  old.work.reset();
  set(state(), { result: null, upload: Object.assign(new Upload(), { files: files.map(file => ({ file, role: "" })), values: isSame ? old.values : {} }) });
  location.hash = "#/try";
  if (files.length === 1) read();
}

/** @param {...View} more */
export const dropCard = (...more) => card("Start from a file",
  "History, such as sales by month, gets a forecast. Past forecasts with their actuals get a verdict: would correction have helped? Nothing is stored.",
  dropZone("Drop CSV, Excel or Parquet files here, or choose them", choose), ...more);

/** @param {Result} result */
function downloads({ body, name, query, page, saving }) {
  const stem = name.replace(/(\.\w+)?(\.gz)?$/, "");
  /** @param {string} path @param {string} type @param {string} file */
  const save = (path, type, file) => saving.run(`Making ${file}`, async signal => download(await (await upload(path, body, signal, type)).blob(), file));
  const [rows, suffix] = page ? [`ahead?${withoutRecord(query)}`, "forecast"] : [`replay?${query}&reasons=true`, "corrected"];
  return group(
    controls(
      TABLES.map(([label, type, extension]) => button(`Download ${label}`, () => save(rows, type, `${stem}-${suffix}.${extension}`), "", Boolean(saving.running))),
      button("Download report", () => page ? download(new Blob([page], { type: "text/html" }), `${stem}-report.html`)
        : save(`replay?${query}`, "text/html", `${stem}-report.html`), "", Boolean(saving.running))),
    progress(saving));
}

/** @param {ReportContent} report */
const reportCards = ({ ahead, summary, ...report }) => ahead
  ? aheadCards({ ...ahead, notes: ahead.notes.map(plain) }, report.loss)
  : scoredCards({ ...report, ahead, summary: summary && { ...summary, findings: summary.findings.map(plain) }, warnings: [] });

/** @param {Result} result @param {boolean} isStale */
function resultView(result, isStale) {
  const { report, detected, name } = result, title = report.ahead ? "Result" : "Verdict";
  return group(
    card(title, `For ${result.files.map(({ file }) => file.name).join(" and ")}.`,
      isStale && notice("bad", `This ${title.toLowerCase()} is out of date: your choices have changed since. Work it out again to go on.`),
      h("p", { class: `lead ${isStale ? "stale" : ""}`, role: "status" }, plain(report.verdict)),
      warnings(report.warnings),
      !isStale && downloads(result)),
    !isStale && !report.ahead && goLiveCard(result),
    h("div", { class: isStale ? "stale" : "" }, drawn(report, () => reportCards(report)),
      detected && card("How the file was read", name, table(["Topic", "Read as"], Object.entries(detected).map(([topic, text]) => [topic === "header" ? "Column names" : capital(topic), plain(text)])))));
}

export function TryPage() {
  const { upload: own, result } = state();
  preactHooks.useLayoutEffect(() => document.querySelector(".lead")?.closest(".card")?.scrollIntoView({ block: "nearest" }), [result]);
  return group(
    h("h1", null, "Try a file"),
    dropCard(choicesForm(own, own.job === "log" ? "Get the verdict" : "Get the forecast", read, submit)),
    result && own.files.length > 0 && resultView(result, result.files !== own.files || result.query !== `${own.query()}`));
}
