// The audit log. What it shows is in the address; only the form's unsent values are not.
import { call, download, Refusal, send } from "./api.js";
import { moment } from "./format.js";
import { happened, KINDS } from "./records.js";
import { pageState, set, Task, useLoaded } from "./state.js";
import { badge, button, card, controls, form, group, h, input, labelled, link, progress, select, submitButton, table, whenLoaded } from "./ui.js";

const PAGE = 50;

/** @type {[name: string, label: string, fault: string, attributes: object][]} */
const FILTERS = [
  ["stream", "Stream", "No stream has such a name: names have no spaces.", {}],
  ["model", "Model", "No model has such a name: names have no spaces.", {}],
  ["variable", "Variable", "", {}],
  ["for", "Day forecast", "Write a day like 2024-03-01, a month like 2024-03, or a step's number.", { placeholder: "2024-03-01" }],
  ["from", "Recorded from", "", { type: "date" }],
  ["to", "Recorded before", "", { type: "date" }],
];

/** The address's filters as the service takes them: a month is a span, and a stream's name covers all that have had it. @param {URLSearchParams} query */
function asked(query) {
  const own = new URLSearchParams(query), month = /^(\d{4})-(0[1-9]|1[0-2])$/.exec(query.get("for") ?? "");
  if (month) own.set("for", `${month[0]}-01/${new Date(Date.UTC(Number(month[1]), Number(month[2]))).toISOString().slice(0, 10)}`);
  if (own.has("stream") && !own.has("generation")) own.set("generation", "all");
  return own;
}

/** Records with their keys' names, and whether each forecast has been replaced. @param {URLSearchParams} query @param {number} limit */
export async function readRecords(query, limit) {
  /** @type {AuditPage} */
  const { records, next } = await call(`audit?${asked(query)}&values=false&limit=${limit}`), oldest = records.findLast(({ kind }) => kind === "forecast");
  const about = new URLSearchParams([
    ...[...new Set(records.flatMap(({ actor }) => actor ?? []))].map(actor => ["actor", actor]),
    ...query.getAll("stream").map(stream => ["stream", stream]), ...oldest ? [["after", `${oldest.sequence}`]] : [],
  ]);
  /** @type {AuditNotes} */
  const { actors, replaced } = await call(`overview/audit?${about}`);
  return {
    next,
    records: records.map(record => ({
      ...record,
      who: record.actor === "admin" ? "The administrator" : record.actor && (actors[record.actor] ?? record.actor),
      isReplaced: record.kind === "forecast" && replaced.some(({ stream, generation, start, sequence }) =>
        stream === record.stream && generation === record.generation && start === record.detail.start && sequence > record.sequence),
    })),
  };
}

/** @param {AuditRecord & { isReplaced: boolean }} record */
export const whatHappened = record => record.kind === "forecast"
  ? h("span", null, link(`forecasts/${record.id}`, happened(record)), record.isReplaced && [" ", badge("faint", "Replaced")]) : happened(record);

/** @param {AuditRecord} record @param {boolean} hasGenerations */
const subject = ({ stream, generation, model, version }, hasGenerations) =>
  stream ? `${stream}${hasGenerations ? `, generation ${generation}` : ""}` : model && `${model}${version ? `, version ${version}` : ""}`;

/** @param {{ query: URLSearchParams }} props */
export function AuditPage({ query }) {
  const filters = new URLSearchParams([...query].filter(([name]) => name !== "cursor"));
  const state = pageState("audit", () => ({ of: "", draft: /** @type {Record<string, string>} */ ({}), saving: new Task() }));
  if (state.of !== `${filters}`) Object.assign(state, { of: `${filters}`, draft: Object.fromEntries(filters) });
  const loaded = useLoaded(() => readRecords(query, PAGE), [`${query}`]), faults = loaded.error instanceof Refusal ? loaded.error.faults : [];
  /** @param {string} name */
  const edit = name => (/** @type {string} */ value) => set(state, { draft: { ...state.draft, [name]: value } });
  /** @param {string} name @param {string} usual */
  function faultOf(name, usual) {
    const fault = faults.find(({ field }) => field === name);
    return fault && (loaded.error instanceof Refusal && loaded.error.status === 400 && usual || fault.problem);
  }
  const apply = () => {
    location.hash = `#/audit?${new URLSearchParams(Object.entries(state.draft).map(([name, value]) => [name, value.trim()]).filter(([name, value]) => value && name !== "generation"))}`;
  };
  const save = () => state.saving.run("Exporting", async signal =>
    download(await (await send(`audit?${asked(filters)}&format=csv`, "GET", undefined, { signal })).blob(), "audit.csv"));
  return group(h("h1", null, "Audit log"), card("Records", "Newest first. The export holds every value of every record that matches.",
    form(apply, controls(
      labelled("Kind", select(state.draft.kind ?? "", edit("kind"), [["", "All"], ...Object.entries(KINDS)])),
      FILTERS.map(([name, label, fault, attributes]) => labelled(label, input(state.draft[name] ?? "", edit(name), { size: 12, ...attributes }), faultOf(name, fault))),
      submitButton("Filter"))),
    !FILTERS.some(([name]) => faultOf(name, "")) && whenLoaded(loaded, ({ records, next }) => {
      const reborn = new Set(records.filter(({ generation }) => (generation ?? 1) > 1).map(({ stream }) => stream)), hasKeys = records.some(({ who }) => who);
      return group(
        records.length === 0 ? h("p", { role: "status" }, next ? "None of the latest records matches. Older ones may." : "No record matches.")
          : table(["Time (UTC)", "Stream or model", ...hasKeys ? ["Who"] : [], "What happened"], records.map(record =>
            [h("time", null, moment(record.time)), subject(record, reborn.has(record.stream)), ...hasKeys ? [record.who] : [], whatHappened(record)])),
        controls(
          query.has("cursor") && link(`audit?${filters}`, "Newest"), next && link(`audit?${filters}&cursor=${next}`, "Older"),
          records.length > 0 && button("Export CSV", save)),
        progress(state.saving));
    })));
}
