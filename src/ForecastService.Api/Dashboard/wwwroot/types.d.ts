// The service's JSON, as far as the pages read it.
type Numbers = (number | null)[];
type Child = Node | string | null | undefined | false;
interface Errors { mse: number; mae: number; rmse: number; nrmse: number | null; mape: number | null; smape: number }
interface Score {
  windows: number; baseline: Errors; corrected: Errors; ndr: number; active: number; gain: number;
  worstVariable: { name: string; ratio: number }; coverage: Record<string, number>;
  variables: { name: string; values: number; baseline: Errors; corrected: Errors }[];
}
interface Influence { from: string; to: string; strength: number; delay: number }
interface KnownContribution { input: string; size: number; share: number }
interface Explanation { influences: Influence[]; known: KnownContribution[]; proposers: { proposer: string; size: number; share: number }[] }
interface Training {
  verdict: string; validation: Score | null; test: Score | null; notes: string[]; adjustments: string[]; influences: Influence[];
  known: KnownContribution[]; cellGains: number[][]; leaderboard: { baseline: string; lookback: number; loss: number }[];
}
interface Curves { name: string; actual: Numbers; baseline: Numbers; forecast: Numbers; lower: Numbers | null; upper: Numbers | null; quantiles: QuantileCurve[] }
interface QuantileCurve { level: number; baseline: Numbers; forecast: Numbers }
interface Picture { times: string[]; level: number | null; variables: Curves[] }
interface PictureReply { picture: Picture; source: string; warnings: string[] }
interface Version { version: number; created: string; baseline: string; history: number; validation: Score | null; test: Score | null }
interface ModelEntry { name: string; liveVersion: number; versions: Version[] }
interface Model extends ModelEntry {
  version: number; variables: string[]; targets: string[]; horizon: number; history: number; frequency: string; baseline: string; report: Training;
}
interface Losses { to: string; baselineLoss: number; loss: number }
interface Accuracy { mae: number; wape: number | null; bias: number | null; mase: number | null }
interface RecordRow { name?: string; lead?: number; forecast: Accuracy; naive: Accuracy; seasonalNaive: Accuracy; coverage: Record<string, number> }
interface AheadBounds { intervals: { level: number; lower: Numbers[]; upper: Numbers[] }[]; quantiles: { level: number; values: Numbers[] }[] }
interface Ahead {
  pictures: Picture[]; bounds: AheadBounds[]; notes: string[]; leaderboard: Training["leaderboard"];
  backtest: { origins: string[]; leads: RecordRow[]; series: RecordRow[] } | null;
}

interface ReportContent {
  ahead: Ahead | null; known: KnownContribution[];
  title: string; verdict: string; loss: string; targets: string[]; score: Score | null; training: Training | null; picture: Picture | null;
  losses: Record<string, Losses[]> | null; tolerance: number | null; explanation: Explanation | null;
  summary: FileVerdict | null; leads: PageTable | null; quantiles: PageTable | null; tables: PageTable[]; totals: PageTable[];
  credit: Record<string, number>; rivals: RivalScore[]; warnings: string[];
}
interface BeforeAfter { baseline: number; corrected: number }
interface Verdict {
  gain: number; wape: BeforeAfter | null; bias: BeforeAfter | null; worseShare: number; largestCorrection: { size: number; variable: string | null };
}
interface FileVerdict extends Verdict {
  findings: string[]; leads: { lead: number; wape: BeforeAfter | null; naive: { wape: number } | null }[]; quantiles: (BeforeAfter & { level: number })[];
}
interface PageTable { title: string; hint: string; headings: string[]; rows: string[][] }
interface RivalScore { variable: string; name: string; error: number; baselineError: number; weight: number }
