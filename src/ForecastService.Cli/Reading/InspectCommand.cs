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
        VariableSummary[] variables = [.. series.Names.Zip(series.Values, VariableSummary.Of)];
        (string start, string end) = (series.TimeOf(0), series.TimeOf(series.Rows - 1));
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(new
            {
                series.Rows,
                series.Grid.Frequency,
                series.Grid.Schedule,
                Start = start,
                End = end,
                Variables = variables,
                file.Warnings,
                file.Detected,
            });
            return;
        }

        terminal.Say($"{series.Rows} rows, frequency {series.Grid.Schedule}, from {start} to {end}");
        foreach ((string topic, string finding) in file.Detected)
            terminal.Say($"  {topic + ":",-14}{finding}");
        terminal.WriteTable(["variable", "missing", "min", "max", "mean"], variables.Select(variable => variable.Cells()));
        terminal.Warn(file.Warnings);
    }
}
