using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Output;
using ForecastService.Training.Imputation;

namespace ForecastService.Cli.Reading;

internal sealed class ImputeCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<string> output = TableFile.OutOption("a column for each variable");
    private readonly Option<int?> season = new("--season")
    {
        Description = "Steps in a season. [default: from the frequency]",
        HelpName = "STEPS",
    };
    private readonly ReadingOptions reading = new();

    public ImputeCommand(Terminal terminal)
        : base("impute",
            "Fill gaps from each variable's own values and from those that lead it.\nExample: forecast impute load.csv --out filled.csv")
    {
        Add(files);
        output.Required = true;
        Add(output);
        Add(season);
        reading.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private static void Write(TableWriter table, Series series)
    {
        bool hasTimes = series.Grid is not StepGrid;
        var time = OutputColumn.Time(ColumnNames.Find(series.Names, "time") is null ? "time" : "ds", series.Grid);
        IEnumerable<OutputColumn> variables = series.Names.Select(OutputColumn.Number);
        table.Begin("filled", [.. hasTimes ? variables.Prepend(time) : variables]);
        for (int row = 0; row < series.Rows; row++)
        {
            if (hasTimes)
                table.Text(series.TimeOf(row));
            foreach (double[] values in series.Values)
                table.Number(values[row]);
            table.EndRow();
        }
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        if (parsed.GetValue(season) is < 1 or > ModelLimits.Context)
            throw new InputException(
                season.Name, $"--season is {parsed.GetValue(season)}.", $"Give a whole number from 1 to {ModelLimits.Context}.");
        string[] paths = parsed.GetRequiredValue(files);
        var file = new TableFile(parsed.GetRequiredValue(output), output.Name, paths);
        SeriesFile read = SeriesReader.Read(paths, reading.Read(parsed));
        terminal.Warn(read.Warnings);
        file.Format.CheckSize(read.Series.Rows, read.Series.Names.Count + 1);
        Series filled = Imputer.Fill(read.Series, parsed.GetValue(season) ?? read.Series.Grid.Season, cancellation);
        file.Write(table => Write(table, filled));

        static long GapsIn(Series series) => series.Values.Sum(values => (long)values.Count(double.IsNaN));
        terminal.Warn(filled.Names.Where((_, v) => double.IsNaN(filled.Values[v][0])).Select(name =>
            $"'{name}' has no value at all, so it stays empty."));
        terminal.Say($"Filled {Wording.Count(GapsIn(read.Series) - GapsIn(filled), "value")}, and wrote {parsed.GetValue(output)}.");
        terminal.Note(
            "Filled values draw on later ones too, so train and backtest on the original file, whose gaps are handled without peeking.");
    }
}
