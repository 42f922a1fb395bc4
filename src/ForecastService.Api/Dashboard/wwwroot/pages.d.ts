// What only the dashboard reads of the service's JSON, and its view library.
declare const preactHooks: typeof import("preact/hooks");
type View = import("preact").ComponentChildren;
interface Loaded<T> { value?: T; error?: unknown }
interface Question { verb: string; text: string; action: () => Promise<unknown>; task: import("./state.js").Task }
interface Fault { field: string; problem: string; remedy: string }
type Caps = Record<string, string | number>;

interface Survey {
  columns: string[]; numbers: string[]; actuals: string[]; ids: string[]; issued: string | null; lead: string | null;
  pairs: { actual: string; forecast: string }[]; holdsForecasts: boolean; quantileColumns: string[];
}
interface Overview {
  streams: { id: string; updated: string; conditions: string[]; summary: { variables: number; open: number; gain: number | null; score: { gain: number } | null } }[];
  next: string | null;
}
interface Period extends Losses { from: string }
interface Variable {
  name: string; state: string; reason: string; retired: boolean; stuck: boolean; baselineLoss: number; loss: number; ceiling: number;
  rivals: { name: string; values: number; loss: number; baselineLoss: number; weight: number }[]; known: KnownContribution[];
}
interface Stream {
  id: string; generation: number; created: string; paused: boolean; score: Score | null; recent: Score | null;
  summary: (Verdict & { changedShare: number }) | null; shadow: Verdict | null;
  conditions: { kind: string; since: string; problem: string; remedy: string }[];
  settings: { model: string | null; variables: string[]; horizon: number; frequency: string; delay: number; tolerance: number; loss: string; cap: Caps | null };
  variables: Variable[]; variableCount: number; feedback: { id: string; text: string; adjustments: string[] }[];
}
interface AuditRecord {
  id: string; sequence: number; time: string; kind: string; model: string | null; version: number | null; stream: string | null;
  generation: number | null; actor: string | null;
  detail: {
    start?: string; firewall?: { active: number }; count?: number; variable?: string; state?: string; reason?: string; variables?: unknown[]; variableCount?: number;
    action?: string; text?: string; name?: string; from?: number; to?: number; whole?: boolean; versions?: number[];
    forecasts?: number; findings?: string[]; warnings?: string[]; next?: { start: string };
    paused?: boolean | null; add?: string[]; retire?: string[]; relearn?: string[]; rivals?: string[] | null; cap?: Caps | null;
    min?: object | null; max?: object | null; tolerance?: number | null; totals?: object | null;
  };
}
interface AuditPage { records: AuditRecord[]; next: string | null }
interface AuditNotes { actors: Record<string, string>; replaced: { stream: string; generation: number; start: string; sequence: number }[] }
interface ForecastRow { variable: string; time: string; quantile: number | null; baseline: number; served: number; reason: string }
interface ForecastRows {
  about: { stream: string | null; model: string | null; time: string; start: string; isReplaced: boolean };
  rows: ForecastRow[]; count: number; variables: number; warnings: string[];
}
