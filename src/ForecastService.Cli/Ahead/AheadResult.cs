using System.Text.Json;
using ForecastService.Api.Dashboard;
using ForecastService.Cli.Models;
using ForecastService.Cli.Shell;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;

namespace ForecastService.Cli.Ahead;

/// <summary>What <c>ahead</c> found, in each of its forms.</summary>
/// <param name="Requests">One for each time at which series end.</param>
/// <param name="Forecasts">Theirs.</param>
internal sealed record AheadResult(Bundle Bundle, ForecastRequest[] Requests, Forecast[] Forecasts)
{
    private const int ShownSeries = 10, DrawnSeries = 200, MostWarnings = 20;

    private ModelSpec Spec => Bundle.Manifest.Model;

    private int SeriesCount => Forecasts.Sum(forecast => forecast.Variables.Count);

    /// <summary>Seasonal naive, or naive where there is no season or too little of one. Null if neither was tried.</summary>
    private Candidate? Yardstick => Tried(BaselineKinds.SeasonalNaive) ?? Tried(BaselineKinds.Naive);

    /// <summary>The chosen baseline's validation loss over the yardstick's.</summary>
    private double? Ratio =>
        Yardstick is { Loss: > 0 and < double.MaxValue } naive ? Tried(Spec.Baseline)?.Loss / naive.Loss : null;

    public IEnumerable<string> Warnings()
    {
        string[] all = [.. Forecasts.SelectMany(forecast => forecast.Warnings).Distinct()];
        return all.Length > MostWarnings + 1 ? [.. all[..MostWarnings], "There are more warnings like these."] : all;
    }

    public void Write(ForecastTable table)
    {
        foreach (Forecast forecast in Forecasts)
            table.Write(forecast, [.. Enumerable.Repeat(Gaps.Empty(forecast.Horizon), forecast.Variables.Count)]);
    }

    /// <summary>The reply of <c>predict</c>, with what was chosen, and with each series' own times.</summary>
    public void WriteJson(Utf8JsonWriter json, string[] warnings)
    {
        json.WriteStartObject();
        json.WritePropertyName("model");
        var model = new
        {
            Spec.Baseline,
            Bundle.Report.Mix,
            Panel = Spec.IsPanel,
            Spec.Horizon,
            Spec.Season,
            Spec.Grid.Frequency,
            Spec.Loss,
            Bundle.Report.Leaderboard,
            Bundle.Report.Known,
            ComparedWith = Yardstick?.Baseline,
            LossRatio = Ratio,
            Bundle.Report.Verdict,
        };
        JsonSerializer.Serialize(json, model, JsonSerializerOptions.Web);
        if (Forecasts.All(forecast => forecast.Start == Forecasts[0].Start))
            ForecastJson.WriteTimes(json, "times", Forecasts[0]);
        else
            json.WriteNull("times");
        json.WriteStartObject("seriesTimes");
        foreach (Forecast forecast in Forecasts)
        {
            foreach (string name in forecast.Variables)
                ForecastJson.WriteTimes(json, name, forecast);
        }
        json.WriteEndObject();
        ForecastJson.WriteResult(json, Forecast.Join(Forecasts) with { Warnings = warnings });
        json.WriteEndObject();
    }

    public void Show(Terminal terminal, bool withTable)
    {
        if (withTable)
            PredictCommand.Show(terminal, [.. Each().Take(ShownSeries).Select(each => each.Forecast)]);
        if (withTable && SeriesCount > ShownSeries)
            terminal.Say($"These are {ShownSeries} of {SeriesCount} series; --out and --json give all.");
        var (request, first) = Each().First();
        foreach (string line in TextPlot.Draw(request.Series[first.Variables[0]], first))
            terminal.Say(line);
        ScoreDisplay.Show(terminal, Bundle.Report.Known);
        terminal.Say(Choice());
        terminal.Say(Comparison());
        terminal.Say(Bundle.Report.Verdict);
    }

    public ReportPage Page(string title, Forecaster forecaster, decimal level)
    {
        Picture Draw(ForecastRequest request, string name)
        {
            request = request with
            {
                Series = Spec.IsPanel ? Own(request.Series, name) : request.Series,
                Future = Spec.IsPanel && request.Future is { } future ? Own(future, name) : request.Future,
                Levels = [level],
            };
            Picture picture = Picture.Of(
                request,
                forecaster.Forecast(request),
                delay: 0,
                history: Math.Max(4 * Spec.Horizon, Math.Max(60, 4 * Spec.Season)));
            return picture with { Variables = [.. picture.Variables.Where(curves => curves.Name == name)] };
        }

        string[] notes =
        [
            Choice(),
            Bundle.Report.Verdict,
            .. SeriesCount > DrawnSeries
                ? [$"This page has the first {DrawnSeries} of {SeriesCount} series."]
                : Array.Empty<string>(),
        ];
        return new ReportPage(title, Comparison(), Spec.Loss)
        {
            Known = Bundle.Report.Known,
            Ahead = new AheadView(
                [.. Each().Take(DrawnSeries).Select(each => Draw(each.Request, each.Forecast.Variables[0]))],
                notes,
                Bundle.Report.Leaderboard),
        };
    }

    /// <summary>One series of a panel, with the known inputs that it may read.</summary>
    private Dictionary<string, double[]> Own(IReadOnlyDictionary<string, double[]> table, string series)
    {
        string[] inputs = Spec.Known?.Names ?? [];
        return table.Where(each => each.Key == series
            || (KnownName.Parse(each.Key, inputs) is { Owner: var owner } && series.StartsWith(owner, StringComparison.Ordinal)))
                .ToDictionary();
    }

    private Candidate? Tried(string baseline) => Bundle.Report.Leaderboard.FirstOrDefault(tried => tried.Baseline == baseline);

    private string Choice()
    {
        string what = Bundle.Report.Mix.Count > 1
            ? $"a mix of {TrainingSummary.MixInWords(Bundle.Report)}"
            : Bundle.Report.Mix.Keys.FirstOrDefault() ?? Spec.Baseline;
        string whom = SeriesCount > 1 && Spec.IsPanel ? $" for all {SeriesCount} series" : "";
        return $"Chose {what}{whom}, and fitted it again on all the data.";
    }

    private string Comparison() => Ratio is { } ratio
        ? $"On the validation steps that chose it, the baseline's {Spec.Loss.Label} was " +
            $"{Terminal.Percent(ratio is > 0 and < 0.001 ? 0.999 : Math.Abs(1 - ratio))} {(ratio <= 1 ? "below" : "above")} " +
            $"{Yardstick!.Baseline.Replace('-', ' ')}'s."
        : "There was no error of a naive forecast to compare it with.";

    private IEnumerable<(ForecastRequest Request, Forecast Forecast)> Each() =>
        from pair in Requests.Zip(Forecasts)
        from v in Enumerable.Range(0, pair.Second.Variables.Count)
        select (pair.First, pair.Second.Only(v));
}
