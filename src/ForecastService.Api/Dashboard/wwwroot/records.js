// The audit log's records, in words.
import { clock, counted, percent } from "./format.js";
import { capital, listed } from "./words.js";

/** By kind, what the pages call it. */
export const KINDS = {
  forecast: "Forecasts", settlement: "Actuals", revision: "Revised actuals", expiry: "Actuals that never came", replacement: "Replacements",
  firewall: "Corrections starting or stopping", budget: "Harm budget", feedback: "Remarks", stream: "Changes to streams", history: "History",
  upload: "New versions", promotion: "Promotions", deletion: "Deleted models", key: "Keys",
};

/** @param {AuditRecord["detail"]} detail */
function changes({ paused, add, retire, relearn, cap, min, max, rivals, tolerance, totals }) {
  /** @param {string} verb @param {string[] | null} [names] */
  const named = (verb, names) => names && names.length > 0 && `${verb} ${listed(names)}`;
  return [
    typeof paused === "boolean" && (paused ? "paused" : "resumed"), named("added", add), named("retired", retire), named("began learning anew for", relearn),
    cap && (Object.keys(cap).length === 0 ? "lifted the cap" : `capped corrections at ${listed(Object.entries(cap).map(([name, size]) => name === "*" ? `${size}` : `${size} for ${name}`))}`),
    (min ?? max) && "changed the limits", rivals && (named("took as rivals", rivals) || "dropped the rivals"),
    tolerance && `lowered the added error allowed to ${percent(tolerance)}`, totals && named("changed the totals", Object.keys(totals)),
  ].filter(Boolean).join("; ");
}

/** @param {AuditRecord} record */
export function happened({ kind, detail, version }) {
  const values = counted(detail.count ?? 0, "value");
  switch (kind) {
    case "forecast": return `Forecast from ${clock(detail.start ?? "")}, with ${percent(detail.firewall?.active)} of its values corrected`;
    case "settlement": return `Actuals came for ${values}`;
    case "revision": return `Actuals were revised for ${values}`;
    case "expiry": return `No actual came for ${values}`;
    case "replacement": return `Took back ${values}, to replace them`;
    case "budget": return `The harm budget moved for ${counted(detail.variableCount ?? detail.variables?.length ?? 0, "variable")}`;
    case "firewall": return `${detail.state === "open" ? "Began" : "Stopped"} correcting ${detail.variable ?? counted(detail.variableCount ?? detail.variables?.length ?? 0, "variable")} ` +
      `from ${clock(detail.start ?? "")}. ${detail.reason}`;
    case "promotion": return `Version ${detail.to} went live, in place of ${detail.from}`;
    case "history": return `Learnt from ${counted(detail.forecasts ?? 0, "past forecast")}`;
    case "deletion": return detail.whole ? "Deleted the model" : `Deleted version ${detail.versions?.join(", ")}`;
    case "upload": return `Added version ${version}`;
    case "stream": return capital(detail.action === "changed" ? changes(detail) : `${detail.action} the stream`);
    case "feedback": return `Remark ${detail.action}: ${detail.text}`;
    case "key": return `${capital(detail.action ?? "")} the key '${detail.name}'`;
    default: return capital(kind);
  }
}
