using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;

namespace ForecastService.Cli.Reading;

internal sealed class InspectCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ReadingOptions reading = new();

    public InspectCommand(Terminal terminal)
        : base("inspect", "Show how a file is understood.\nExample: forecast inspect load.csv")
    {
        Add(files);
        Add(json);
        reading.AddTo(this);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        SeriesFile file = SeriesReader.Read(parsed.GetRequiredValue(files), reading.Read(parsed));
        Series series = file.Series;
        var variables = series.Names.Zip(series.Values, (name, values) =>
        {
            double[] known = [.. values.Where(double.IsFinite)];
            double?[] figures = known.Length == 0 ? [null, null, null] : [known.Min(), known.Max(), known.Average()];
            return new { Name = name, Missing = values.Length - known.Length, Min = figures[0], Max = figures[1], Mean = figures[2] };
        }).ToArray();
        var (start, end) = (series.TimeOf(0), series.TimeOf(series.Rows - 1));
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(new { series.Rows, series.Grid.Frequency, Start = start, End = end, Variables = variables, file.Warnings });
            return;
        }

        terminal.Say($"{series.Rows} rows, frequency {series.Grid.Frequency}, from {start} to {end}");
        terminal.WriteTable(["variable", "missing", "min", "max", "mean"], variables.Select(v =>
            new[] { v.Min, v.Max, v.Mean }.Select(figure => Terminal.Number(figure ?? double.NaN)).Prepend($"{v.Missing}").Prepend(v.Name)));
        terminal.Warn(file.Warnings);
    }
}
