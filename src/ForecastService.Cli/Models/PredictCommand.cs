using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.Forecasts;
using ForecastService.Data.Output;
using ForecastService.Inference.Forecasting;
using ForecastService.UseCases.Reports;

namespace ForecastService.Cli.Models;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<string[]> level = CommonOptions.Level();
    private readonly Option<string> output = TableFile.OutOption("the forecast");
    private readonly OptionSet shape = new(RowOptions.All);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ModelInput input = new();

    public PredictCommand(Terminal terminal)
        : base(
            "predict",
            "Forecast from the end of a file, or correct its last outside forecast.\n" +
            "Example: forecast predict plant.forecast load.csv --level 90")
    {
        Add(model);
        Add(files);
        Add(level);
        Add(output);
        shape.AddTo(this);
        Add(json);
        input.AddTo(this);
        SetAction(parsed => Run(parsed, terminal));
    }

    public static void Show(Terminal terminal, IReadOnlyList<Forecast> forecasts) => terminal.WriteTable(
        [
            "variable",
            "time",
            "baseline",
            "forecast",
            .. forecasts[0].Intervals.SelectMany(interval => ForecastTable.Headings(interval.Level)),
            .. forecasts[0].Quantiles.Select(quantile => ForecastTable.QuantileHeading((decimal)quantile.Level)),
        ],
        from forecast in forecasts
        from v in Enumerable.Range(0, forecast.Variables.Count)
        from h in Enumerable.Range(0, forecast.Horizon)
        let values = forecast.Intervals.SelectMany(interval => new[] { interval.Lower, interval.Upper })
            .Concat(forecast.Quantiles.Select(quantile => quantile.Values))
            .Prepend(forecast.Values)
            .Prepend(forecast.Baseline)
        select values.Select(part => Terminal.Number(part[v][h])).Prepend(forecast.TimeOf(h)).Prepend(forecast.Variables[v]),
        textColumns: 2);

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var path = parsed.GetRequiredValue(model);
        var paths = parsed.GetRequiredValue(files);
        var levels = CommonOptions.ReadLevels(parsed.GetValue(level));
        var file = TableFile.Of(parsed, output, [path, .. input.Log.Inputs(parsed, paths)]);
        if (file is null)
            RowOptions.Refuse(shape.Values(parsed), RowOptions.All, $"Add {output.Name}.");
        var rows = RowOptions.Read(shape.Values(parsed));
        using Forecaster forecaster = input.Load(parsed, path);
        var (timeline, warnings) = input.Read(parsed, forecaster.Bundle.Manifest, paths);
        Forecast forecast = forecaster.Forecast(FileRequest.Last(timeline) with { Levels = levels });

        terminal.Warn([.. warnings, .. forecast.Warnings]);
        int row = (int)(forecast.Start - timeline.Series.Start);
        file?.Format.CheckSize((long)forecast.Variables.Count * forecast.Horizon);
        file?.Write(table => new ForecastTable(table, forecast.Grid, levels, rows.Prefix, extras: rows.Extras(hasQuantiles: false))
            .Write(forecast with { Delay = timeline.Delay(row) }, timeline.Actuals(row, timeline.Series.Rows)));
        if (parsed.GetValue(json))
            terminal.WriteJson(writer =>
                ForecastJson.Write(
                    writer, Guid.CreateVersion7().ToString(), Path.GetFileNameWithoutExtension(path), null, forecast));
        else if (file is null)
            Show(terminal, [forecast]);
    }
}
