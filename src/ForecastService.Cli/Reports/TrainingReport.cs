using System.Text;
using ForecastService.Api.Dashboard;
using ForecastService.Core.Faults;
using ForecastService.Core.Scoring;
using ForecastService.Core.Windows;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.UseCases.Reports;

namespace ForecastService.Cli.Reports;

/// <summary>What <c>train --report</c> writes: the bundle's own verdict, with the held-out forecasts made again for the detail.</summary>
internal sealed class TrainingReport
{
    private readonly Bundle bundle;
    private readonly Trace? trace;
    private readonly DetailedScore? held;

    public TrainingReport(Bundle bundle, Timeline timeline, CancellationToken cancellation)
    {
        this.bundle = bundle;
        var (manifest, found) = (bundle.Manifest, bundle.Report);

        // A refitted model has seen the held-out rows, so its forecasts of them would flatter it.
        if (manifest.RefittedUntil is not null || (found.Test ?? found.Validation) is not { } score)
            return;
        if (manifest.Model.IsPanel)
            timeline = new Timeline(timeline.Spec, timeline.Series.Only(score.Variables.Select(scored => scored.Name)));
        Period rows = found.Test is null ? manifest.ValidationRows(timeline.Series) : manifest.TestRows(timeline.Series);
        trace = new Trace(
            new ScoredFile(timeline.Series, timeline.Outside, rows, [ReportScores.Level], manifest.Model.Loss, Tolerance: null));
        using var forecaster = Forecaster.Load(bundle, Device.Cpu, GraphSession.AllCores);
        held = new Backtest(timeline, timeline.Windows(rows), rows.To, [ReportScores.Level]).Run(forecaster, trace.Add, cancellation);
    }

    public byte[] Page(string title)
    {
        Report found = bundle.Report;
        var page = new ReportPage(title, found.Verdict, bundle.Manifest.Model.Loss)
        {
            Targets = bundle.Manifest.Model.TargetNames(),
            Score = found.Test ?? found.Validation,
            Training = found,
            Rivals = found.Rivals,
        };
        page = found.Summary is null ? page : page.With(found.Summary, held?.LargestChanges ?? []);
        return Encoding.UTF8.GetBytes((trace?.Fill(page) ?? page).ToHtml());
    }

    public byte[] Workbook(string title)
    {
        var (spec, found) = (bundle.Manifest.Model, bundle.Report);
        var summary = found.Summary ?? throw new InputException(
            "--report", "No held-out forecast met an actual, so a workbook would be empty.", "Ask for a web page, F.html.");

        // A panel's verdict is of more series than are made again.
        DetailedScore? whole = spec.IsPanel ? null : held;
        summary = summary with { Verdict = found.Verdict, Leads = (whole?.Summary ?? summary).Leads };
        using var bytes = new MemoryStream();
        TableFormat.Excel.Write(bytes, book => VerdictWorkbook.Write(
            book, summary, whole?.WorstFirst ?? summary.Variables, held?.LargestChanges ?? [], spec.Loss, spec.Grid, title));
        return bytes.ToArray();
    }
}
