using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.UseCases.Ahead;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Dashboard;

/// <summary>One variable's losses over a stretch of time.</summary>
/// <param name="To">Its last time.</param>
public sealed record PeriodLoss(string To, double BaselineLoss, double Loss);

/// <summary>Forecasts of what is still to come.</summary>
/// <param name="Pictures">One for each series, since each may end at its own time.</param>
public sealed record AheadView(
    IReadOnlyList<Picture> Pictures, IReadOnlyList<string> Notes, IReadOnlyList<Candidate> Leaderboard)
{
    /// <summary>One for each picture.</summary>
    public IReadOnlyList<AheadBounds> Bounds { get; init; } = [];

    public TrackRecord? Backtest { get; init; }
}

/// <summary>Every interval and quantile of one series' forecast.</summary>
public sealed record AheadBounds(IReadOnlyList<Interval> Intervals, IReadOnlyList<QuantileForecast> Quantiles);

/// <summary>One self-contained page, drawn by the dashboard's own chart code. It shows the parts that are set.</summary>
/// <param name="Verdict">The sentence that it opens with.</param>
public sealed partial record ReportPage(string Title, string Verdict, Loss Loss)
{
    /// <summary>A page draws the variables with the most error, and no more than these.</summary>
    private const int MostVariables = 100, MostLeads = 200;

    /// <summary>In the order of their imports.</summary>
    private static readonly string[] Modules = ["dom.js", "format.js", "charts.js", "views.js", "verdict.js", "ahead.js", "report.js"];

    /// <summary>The default encoder escapes &lt;, so no name can end the script element that holds the content.</summary>
    private static readonly JsonSerializerOptions Json = new(ReplyJson.Options) { Encoder = JavaScriptEncoder.Default };

    /// <inheritdoc cref="ScoredFile.Settings"/>
    public string? Settings { get; init; }

    public IReadOnlyList<string> Targets { get; init; } = [];

    public Score? Score { get; init; }

    public Report? Training { get; init; }

    public Picture? Picture { get; init; }

    public IReadOnlyDictionary<string, List<PeriodLoss>>? Losses { get; init; }

    /// <summary>A stream's, which sets the ceiling on its losses.</summary>
    public double? Tolerance { get; init; }

    public AheadView? Ahead { get; init; }

    public Explanation? Explanation { get; init; }

    /// <summary>What each known input added, where neither the training nor an explanation says so.</summary>
    public IReadOnlyList<KnownContribution> Known { get; init; } = [];

    public DetailedSummary? Summary { get; init; }

    public PageTable? Leads { get; init; }

    public PageTable? Quantiles { get; init; }

    public IReadOnlyList<PageTable> Tables { get; init; } = [];

    /// <summary>Each total above its parts.</summary>
    public IReadOnlyList<PageTable> Totals { get; init; } = [];

    /// <summary>By variable, what a stream's history has added to the ceiling.</summary>
    public IReadOnlyDictionary<string, double> Credit { get; init; } = new Dictionary<string, double>();

    public IReadOnlyList<RivalScore> Rivals { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The page of a file's forecasts.</summary>
    public static ReportPage Of(string title, DetailedScore score, Loss loss, IReadOnlyDictionary<string, IReadOnlyList<string>>? totals)
    {
        DetailedSummary summary = score.Summary!;
        var variables = score.Variables.ToDictionary(own => own.Name);
        HashSet<string> drawn = [.. score.WorstFirst.Select(own => own.Name).Where(variables.ContainsKey).Take(MostVariables)];
        return new ReportPage(title, summary.Verdict, loss).With(summary, score.LargestChanges) with
        {
            Score =
                score with { Variables = [.. score.WorstFirst.Where(own => drawn.Contains(own.Name)).Select(own => variables[own.Name])] },
            Totals = totals is null ? [] : PageTable.OfTotals(new VerdictTables(summary, loss), score, totals),
            Credit = new Dictionary<string, double>(score.Credit.Where(own => drawn.Contains(own.Key)))
            {
                [Trace.All] = score.Credit.Where(own => totals?.ContainsKey(own.Key) != true).Sum(own => own.Value),
            },
            Rivals = [.. score.Rivals.Where(own => drawn.Contains(own.Variable))],
            Known = score.Known,
            Warnings = score.Warnings,
        };
    }

    /// <summary>The page with a verdict's findings and tables.</summary>
    public ReportPage With(DetailedSummary summary, IEnumerable<CorrectedValue> changes)
    {
        var tables = new VerdictTables(summary, Loss);
        return this with
        {
            Summary = summary with { Leads = summary.SomeLeads(MostLeads) },
            Leads = PageTable.Of(tables.Leads(MostLeads), leastRows: 2),
            Quantiles = PageTable.Of(tables.Quantiles()),
            Tables = PageTable.Plain(tables, summary, changes),
        };
    }

    public string ToHtml()
    {
        string style = Read("vendor/uplot.css") + Read("style.css");
        string modules = ModuleSyntax().Replace(string.Concat(Modules.Select(Read)), "");
        string script = $"/*\n{Read("vendor/LICENSE.txt")}*/\n{Read("vendor/uplot.js")}\n{modules}";
        string policy = $"default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; base-uri 'none'";
        string source = string.Join("<br>", new[] { Title, Settings }.OfType<string>().Select(WebUtility.HtmlEncode));
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{WebUtility.HtmlEncode(Title)}</title>
            <style>{style}</style>
            </head>
            <body>
            <main><h1>{WebUtility.HtmlEncode(Verdict)}</h1><p class="faint">{source}</p></main>
            <script type="application/json" id="content">{JsonSerializer.Serialize(this, Json)}</script>
            <script type="module">{script}</script>
            </body>
            </html>
            """;
    }

    /// <summary>Browsers hash a script after turning its line ends into line feeds.</summary>
    private static string Read(string file)
    {
        using var text = new StreamReader(StaticPages.Files.GetFileInfo(file).CreateReadStream());
        return text.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    private static string Hash(string text) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";

    [GeneratedRegex(@"^import .*\n|^export ", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();
}
