import { call, download, may, send, upload } from "./api.js";
import { dropZone } from "./choices.js";
import { counted, moment, number, percent, stepLength } from "./format.js";
import { changed, pageState, set, Task, useLoaded } from "./state.js";
import { ask, badge, button, card, confirmed, controls, drawn, group, h, link, notice, progress, table, warnings, whenLoaded } from "./ui.js";
import { adjustmentsCard, firewallCard, influenceCard, knownCard, pictureView } from "./views.js";
import { plain } from "./words.js";

/** @param {string} name */
const stateOf = name => pageState(`models/${name}`, () => ({
  news: "", promoting: new Task(), trying: new Task(), file: "", tried: /** @type {(PictureReply & { body: FormData }) | null} */ (null),
}));

/** @param {Model} model */
function versionsCard({ name, versions, liveVersion }) {
  const state = stateOf(name);
  /** @param {string} news */
  const tell = news => {
    state.news = news;
    location.hash = `#/models/${name}`;
  };
  /** A version that some stream could not use is not promoted without a warning. @param {string} verb @param {number} version */
  const promote = (verb, version) => state.promoting.run("Checking its streams", async () => {
    /** @type {{ streams: string }} */
    const { streams } = await call(`overview/models/${name}/stranded?version=${version}`);
    const go = () => send(`models/${name}/live`, "PUT", { version }).then(() => tell(`Version ${version} is now live.${streams && ` It cannot serve ${streams}.`}`));
    if (!streams) return go().then(changed);
    ask(verb, `Version ${version} forecasts other variables or steps than these streams need: ${streams}. They will get no forecasts while it is live.`, go);
  });
  return card("Versions", "Each is scored on the period that its own training held out. Here the variables count alike, whatever their units.",
    table(["Version", "State", "Added (UTC)", "Baseline", "#Error removed", "#Values corrected", ""],
      versions.toReversed().map(({ version, created, baseline, test, validation }) => {
        const score = test ?? validation, verb = version > liveVersion ? "Promote" : "Roll back", canChange = may("admin") && version !== liveVersion;
        return [
          link(`models/${name}?version=${version}`, `Version ${version}`), version === liveVersion ? badge("good", "Live") : "Not live",
          h("time", null, moment(created)), baseline, percent(score?.gain), percent(score?.active),
          canChange && h("div", { class: "actions" }, button(verb, () => promote(verb, version)), confirmed("Delete", `Delete version ${version} for good?`,
            () => send(`models/${name}/versions/${version}`, "DELETE").then(() => tell(`Version ${version} is deleted.`)))),
        ];
      })),
    state.promoting.error ? progress(state.promoting) : state.news && notice(state.news.includes("cannot") ? "bad" : "good", state.news),
    may("admin") && controls(confirmed("Delete the model", `Delete '${name}' and all its versions for good? Its audit records stay.`, async () => {
      await send(`models/${name}`, "DELETE");
      location.hash = "#/";
    })));
}

/** @param {Model} model */
function tryCard({ name, history }) {
  const state = stateOf(name), { tried, trying } = state;
  /** @param {File[]} files */
  const choose = ([file, ...others]) => trying.run("Forecasting", async signal => {
    set(state, { tried: null, file: file.name });
    if (others.length > 0 || file.size === 0) throw new Error(others.length > 0 ? "A model takes one file at a time." : "It is empty. Export it again, and then choose it again.");
    const body = new FormData();
    body.append("file", file);
    set(state, { tried: { ...await (await upload(`models/${name}/picture`, body, signal)).json(), body } });
  });
  /** @param {FormData} body */
  const save = body => trying.run("Making the file", async signal =>
    download(await (await upload(`models/${name}/forecast?level=${tried?.picture.level ?? 90}`, body, signal, "text/csv")).blob(), `${name}-forecast.csv`));
  return card("Forecast from a file", `It needs the columns that ${name} was trained on, and at least ${counted(history, "row")}.`,
    dropZone("Drop a CSV, Excel or Parquet file here, or choose one", choose),
    progress(trying, `${state.file} could not be used.`),
    tried && group(warnings(tried.warnings), h("p", { class: "faint" }, `From the end of ${state.file}.`), drawn(tried, () => [pictureView(tried.picture)]),
      button("Download CSV", () => save(tried.body), "primary")));
}

/** @param {{ name: string, version: number }} props */
function LatestForecast({ name, version }) {
  /** @type {Loaded<PictureReply>} */
  const latest = useLoaded(() => call(`models/${name}/picture?version=${version}`), [version]);
  return card("Latest forecast", latest.value?.source === "example" ? "From made-up values, since this version has not been asked for a forecast since the service started." : null,
    whenLoaded(latest, own => drawn(own, () => [pictureView(own.picture)])));
}

/** @param {Score} score */
const errorsCard = ({ windows, variables }) => card("Errors", `Before and after correction, over ${counted(windows, "forecast")}, in each variable's own units.`,
  table(["Variable", "#Mean absolute error", "#Root mean squared error"], variables.slice(0, 100).map(({ name, baseline, corrected }) =>
    [name, `${number(baseline.mae)} → ${number(corrected.mae)}`, `${number(baseline.rmse)} → ${number(corrected.rmse)}`])));

/** @param {{ name: string, query: URLSearchParams }} props */
export function ModelPage({ name, query }) {
  /** @type {Loaded<Model>} */
  const loaded = useLoaded(() => call(`models/${encodeURIComponent(name)}?${query}`), [`${query}`]);
  return whenLoaded(loaded, model => {
    const { report, version } = model, score = report.test ?? report.validation, isLive = version === model.liveVersion;
    const isCurrent = isLive || query.get("version") === `${version}`;
    return group(
      h("h1", null, name),
      h("p", { class: "lead" }, plain(report.verdict)),
      h("p", { class: "faint" }, `Version ${version}, ${isLive ? "live" : "not live"}. Baseline: ${model.baseline === "outside" ? "your own forecasts" : model.baseline}. ` +
        `${counted(model.targets.length, "variable")}, ${counted(model.horizon, "step")}${stepLength(model.frequency)} ahead, from ${counted(model.history, "step")} of history.`),
      may("forecast") && isLive && tryCard(model),
      may("read") && isCurrent && h(LatestForecast, { name, version }),
      drawn(model, () => [firewallCard(model.targets, report), knownCard(report.known), influenceCard(report.influences), adjustmentsCard({ ...report, notes: report.notes.map(plain) })]),
      score && errorsCard(score),
      versionsCard(model));
  });
}
