using System.Text.Json.Serialization;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.TimeSeries;

namespace ForecastService.UseCases.Ahead;

/// <summary>One series' forecast from an earlier origin, with what happened, and what the two naive methods said.</summary>
/// <param name="Scale">The mean error of seasonal naive, one season ahead, before the origin.</param>
public sealed record ScoredForecast(Forecast Forecast, double[] Actuals, double[] Naive, double[] SeasonalNaive, double Scale);

/// <param name="Wape">The errors' sizes as a share of the actuals'; null if those are all zero, as <paramref name="Bias"/> is.</param>
/// <param name="Bias">The forecasts less the actuals, as a share of the actuals' sizes.</param>
/// <param name="Mase">The mean error in <see cref="ScoredForecast.Scale"/>s; null if no series had changed.</param>
public sealed record Accuracy(double Mae, double? Wape, double? Bias, double? Mase);

/// <summary>How some values of a backtest came out.</summary>
/// <param name="Coverage">By level, the share of actuals within the interval.</param>
/// <param name="QuantileCoverage">By quantile, the share of actuals at or below it.</param>
public sealed record RecordRow(
    int Values, Accuracy Forecast, Accuracy Naive, Accuracy SeasonalNaive, IReadOnlyDictionary<string, double> Coverage,
    IReadOnlyDictionary<string, double> QuantileCoverage)
{
    /// <summary>From 1, in a row by lead.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull), JsonPropertyOrder(-1)]
    public int? Lead { get; init; }

    /// <summary>In a row by series.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull), JsonPropertyOrder(-1)]
    public string? Name { get; init; }

    internal bool LostToNaive => Forecast.Mae > Math.Min(Naive.Mae, SeasonalNaive.Mae);

    /// <summary>Null if none of the values has an actual.</summary>
    internal static RecordRow? Of(IEnumerable<(ScoredForecast Of, int Step)> values)
    {
        var cells = values.Where(cell => double.IsFinite(cell.Of.Actuals[cell.Step] + cell.Of.Forecast.Values[0][cell.Step])).ToArray();
        double size = cells.Sum(cell => Math.Abs(cell.Of.Actuals[cell.Step]));
        Accuracy Of(Func<ScoredForecast, double[]> forecast)
        {
            double[] errors = Array.ConvertAll(cells, cell => forecast(cell.Of)[cell.Step] - cell.Of.Actuals[cell.Step]);
            double? Share(double sum) => size > 0 ? sum / size : null;
            double? mase = errors.Zip(cells, (error, cell) => cell.Of.Scale > 0 ? Math.Abs(error) / cell.Of.Scale : (double?)null).Average();
            return new Accuracy(errors.Average(Math.Abs), Share(errors.Sum(Math.Abs)), Share(errors.Sum()), mase);
        }

        Dictionary<string, double> Held(Func<Forecast, int, IEnumerable<(decimal Level, double Low, double High)>> bounds) =>
            (from cell in cells
             from bound in bounds(cell.Of.Forecast, cell.Step)
             where !double.IsNaN(bound.High)
             let actual = cell.Of.Actuals[cell.Step]
             group bound.Low <= actual && actual <= bound.High ? 1.0 : 0 by bound.Level).ToDictionary(held => Levels.Name(held.Key), held => held.Average());

        return cells.Length == 0 ? null : new RecordRow(
            cells.Length,
            Of(scored => scored.Forecast.Values[0]),
            Of(scored => scored.Naive),
            Of(scored => scored.SeasonalNaive),
            Held((forecast, step) => forecast.Intervals.Select(own => (own.Level, own.Lower[0][step], own.Upper[0][step]))),
            Held((forecast, step) => forecast.Quantiles.Select(own => ((decimal)own.Level, double.NegativeInfinity, own.Values[0][step]))));
    }
}

/// <summary>The result of a backtest. Totals have rows by series, and are left out of the rest, which would count them twice.</summary>
/// <param name="Origins">The time of the last value before each.</param>
/// <param name="Series">The largest WAPE first.</param>
public sealed record TrackRecord(
    string Verdict, IReadOnlyList<string> Origins, RecordRow Overall, IReadOnlyList<RecordRow> Leads, IReadOnlyList<RecordRow> Series)
{
    [JsonIgnore]
    public IReadOnlyList<ScoredForecast> Forecasts { get; private init; } = [];

    internal static TrackRecord Of(string[] origins, List<ScoredForecast> scored, Series series, int horizon)
    {
        IEnumerable<(ScoredForecast, int)> Cells(IEnumerable<ScoredForecast> some) =>
            some.SelectMany(_ => Enumerable.Range(0, horizon), (own, step) => (own, step));
        ScoredForecast[] parts = [.. scored.Where(own => series.Totals?.ContainsKey(own.Forecast.Variables[0]) != true)];
        RecordRow overall = RecordRow.Of(Cells(parts)) ?? throw new InputException(
            "--backtest", "No series has a value both just before an origin and after it.", "Ask for more origins.");
        RecordRow[] leads = [.. Enumerable.Range(0, horizon)
            .Select(step => RecordRow.Of(parts.Select(own => (own, step))) is { } row ? row with { Lead = step + 1 } : null)
            .OfType<RecordRow>()];
        RecordRow[] bySeries = [.. scored.GroupBy(own => own.Forecast.Variables[0])
            .Select(own => RecordRow.Of(Cells(own)) is { } row ? row with { Name = own.Key } : null)
            .OfType<RecordRow>()
            .OrderByDescending(row => row.Forecast.Wape)];
        return new TrackRecord(InWords(origins.Length, overall, bySeries), origins, overall, leads, bySeries) { Forecasts = scored };
    }

    private static string InWords(int origins, RecordRow overall, RecordRow[] bySeries)
    {
        string errors = overall is { Forecast: { Wape: { } own, Bias: { } bias }, Naive.Wape: { } naive, SeasonalNaive.Wape: { } seasonal }
            ? $"the forecasts missed by {Wording.Percent(own)} of the actuals, and ran {Wording.Percent(Math.Abs(bias))} " +
                $"{(bias < 0 ? "low" : "high")}. Repeating the last season missed by {Wording.Percent(seasonal)}, " +
                $"and repeating the last value by {Wording.Percent(naive)}."
            : "every actual was zero.";
        string lost = bySeries.Length > 1
            ? $" One of those two did better on {bySeries.Count(row => row.LostToNaive)} of the {bySeries.Length} series scored."
            : "";
        IEnumerable<string> held = overall.Coverage.Select(level => $" The {level.Key}% interval held {Wording.Percent(level.Value)} of the actuals.")
            .Concat(overall.QuantileCoverage.Select(level => $" The quantile {level.Key} covered {Wording.Percent(level.Value)}."));
        return $"From {Wording.Count(origins, "earlier origin")}, choosing and fitting anew at each, {errors}{lost}{string.Concat(held)}";
    }
}
