using System.Text.Json;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;

namespace ForecastService.UseCases.Ahead;

/// <summary>What <c>ahead</c> chose, and how that did on the steps that chose it.</summary>
/// <param name="LossRatio">Its loss over that of <paramref name="ComparedWith"/>.</param>
public sealed record AheadModel(
    string Baseline, IReadOnlyDictionary<string, double> Mix, bool Panel, int Horizon, int Season, string Frequency, Loss Loss,
    IReadOnlyList<Candidate> Leaderboard, IReadOnlyList<KnownContribution> Known, string? ComparedWith, double? LossRatio, string Verdict);

/// <summary>What <c>ahead</c> found, in each of its forms.</summary>
/// <param name="Record">Null without a backtest.</param>
public sealed record AheadResult(AheadPlan Plan, Outlook Outlook, TrackRecord? Record)
{
    /// <summary>One for each series, with the intervals that were asked for.</summary>
    public IReadOnlyList<Forecast> Forecasts => field ??=
        Plan.Options.Levels.Count > 0 ? Outlook.Forecasts : [.. Outlook.Forecasts.Select(forecast => forecast with { Intervals = [] })];

    /// <summary>Those of reading the file too.</summary>
    public IReadOnlyList<string> Warnings => [.. Plan.Warnings, .. Outlook.Warnings];

    /// <summary>The one sentence on how good the forecast is.</summary>
    public string Verdict => Record?.Verdict ?? Words.Comparison();

    /// <summary>What was done, in sentences.</summary>
    public IReadOnlyList<string> Notes =>
    [
        Words.Choice(),
        Words.Correction(),
        .. Outlook.Reconciled is { } way ? [$"Totals were made to add up by {way}."] : Array.Empty<string>(),
        .. Plan.Options.Cumulative ? ["Each row is the total up to its step."] : Array.Empty<string>(),
    ];

    private ChoiceWords Words => new(Outlook.Bundle, Outlook.Forecasts.Count);

    /// <summary>A series' values up to the start of its forecast. A running total starts from 0.</summary>
    public double[] HistoryOf(Forecast forecast)
    {
        Series history = Outlook.History;
        double[] values = history.Values[history.Names.Index().First(name => name.Item == forecast.Variables[0]).Index];
        return Plan.Options.Cumulative ? [0] : values[Gaps.FirstKnown(values)..(int)(forecast.Start - history.Start)];
    }

    /// <summary>The forecasts; or after a backtest, its forecasts with their actuals.</summary>
    /// <param name="prefix">What stands before the names of intervals and quantiles.</param>
    public void Write(TableWriter writer, string prefix)
    {
        var table = new ForecastTable(writer, Plan.Series.Grid, Plan.Options.Levels, prefix, wideQuantiles: Plan.Options.Quantiles);
        foreach (var (forecast, actuals) in Record?.Forecasts.Select(scored => (scored.Forecast, scored.Actuals))
            ?? Forecasts.Select(forecast => (forecast, Gaps.Empty(forecast.Horizon))))
            table.Write(forecast, [actuals]);
    }

    /// <summary>The reply of <c>predict</c>, with what was chosen, each series' own times, and any quantiles and backtest.</summary>
    public void Write(Utf8JsonWriter json)
    {
        void Add<T>(string name, T value)
        {
            json.WritePropertyName(name);
            JsonSerializer.Serialize(json, value, JsonSerializerOptions.Web);
        }

        (ModelSpec spec, Report report) = (Outlook.Bundle.Manifest.Model, Outlook.Bundle.Report);
        json.WriteStartObject();
        Add("model", new AheadModel(
            spec.Baseline, report.Mix, spec.IsPanel, Plan.Options.Horizon, spec.Season, spec.Grid.Frequency, spec.Loss,
            report.Leaderboard, report.Known, Words.Yardstick?.Baseline, Words.Ratio, report.Verdict));
        Add("verdict", Verdict);
        Add("notes", Notes);
        if (Forecasts.DistinctBy(forecast => (forecast.Start, OpenSteps.PositionOf(forecast, forecast.Horizon - 1))).Count() == 1)
            ForecastJson.WriteTimes(json, "times", Forecasts[0]);
        else
            json.WriteNull("times");
        json.WriteStartObject("seriesTimes");
        foreach (Forecast forecast in Forecasts)
            ForecastJson.WriteTimes(json, forecast.Variables[0], forecast);
        json.WriteEndObject();

        Forecast all = Forecast.Join([.. Forecasts.Select(forecast => forecast with { Quantiles = [] })]);
        ForecastJson.WriteResult(json, all with { Warnings = Warnings });
        json.WriteStartObject("quantiles");
        foreach (var (q, share) in Plan.Options.Quantiles.Index())
            ForecastJson.WriteValues(json, Levels.Name(share), all.Variables, Forecasts.Select(forecast => forecast.Quantiles[q].Values[0]));
        json.WriteEndObject();
        Add("totals", Plan.Series.Totals);
        Add("backtest", Record);
        json.WriteEndObject();
    }
}
