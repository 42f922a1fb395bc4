using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Quantiles;

namespace ForecastService.Data.Options;

/// <summary>The options that point at somebody else's forecasts in a file, with those that say how it is written.</summary>
/// <param name="Pairs">Empty if none was named.</param>
public sealed record LogOptions(IReadOnlyList<ColumnPair> Pairs, int? Delay, string? Anchor, ReadOptions Reading)
{
    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("actual", OptionKind.Texts, "COLUMN", "The column of actuals. Repeat it, with --forecast, for more variables."),
        new("forecast", OptionKind.Texts, "COLUMN",
            "The column of your own forecasts of it, to be corrected. [default: those of quantiles, such as p10, p50 and p90]"),
        new("rival", OptionKind.Texts, "COLUMN",
            "The column of another forecast to weigh; VARIABLE=COLUMN where there are several variables. Repeat it for more."),
        new("issued", OptionKind.Text, "COLUMN", "The column of the times at which forecasts were issued. [default: detected]"),
        new("lead", OptionKind.Text, "COLUMN",
            "The column of steps or durations from the issue to the time forecast, where the file has only one of the two."),
        new("delay", OptionKind.Whole, "STEPS",
            "Steps whose actuals are still unknown just before a forecast starts. [default: 0]"),
        new("anchor", OptionKind.Text, "TIME", "A time at which a forecast starts, in a file without times of issue."),
        new("quantile", OptionKind.Text, "COLUMN", "The column that gives each row's quantile, such as 0.9. [default: detected]"),
        new("locked", OptionKind.Text, "COLUMN", "The column that marks, with true or 1, the forecasts to serve unchanged."),
        .. TotalOptions.All,
        .. ReadingOptionList.All,
    ];

    public static LogOptions Read(OptionValues values)
    {
        string[] actuals = values.Texts("actual"), forecasts = values.Texts("forecast");
        if (forecasts.Length == 0)
            forecasts = [.. actuals.Select(_ => QuantileSet.Unnamed)];
        else if (actuals.Length == 1 && forecasts.All(name => QuantileName.Parse(name) is not null))
            forecasts = [string.Join(',', forecasts)];
        if (actuals.Length != forecasts.Length)
        {
            throw new InputException(
                "--forecast",
                $"There are {actuals.Length} --actual and {forecasts.Length} --forecast columns.",
                "Give them in pairs.");
        }

        ILookup<int, string> rivals =
            values.Texts("rival").Select(text => RivalOf(text, actuals)).ToLookup(rival => rival.Pair, rival => rival.Column);
        return new LogOptions(
            [.. actuals.Select((name, p) => new ColumnPair(name, forecasts[p]) { Rivals = [.. rivals[p]] })],
            values.Whole("delay"),
            values.Text("anchor"),
            TotalOptions.Reading(values, ReadingOptionList.Read(values)) with
            {
                Issued = values.Text("issued"),
                Lead = values.Text("lead"),
                Quantile = values.Text("quantile"),
                Locked = values.Text("locked"),
                HasAnchor = values.Text("anchor") is not null,
            });
    }

    public LogOptions Knowing(KnownOptions known) => this with { Reading = known.Reading(Reading) };

    /// <summary>Whether the options or the files say that there are outside forecasts.</summary>
    public bool AreGiven(InputFiles files) =>
        Pairs.Count > 0 || files.Actuals is not null || Reading is not { Issued: null, Lead: null, Quantile: null, Locked: null };

    /// <summary>Reads a file of outside forecasts for which there is no model, and cuts them to a horizon.</summary>
    /// <param name="horizon">Null takes the file's.</param>
    public CutLog Read(InputFiles files, int? horizon)
    {
        if (horizon is < 1 or > ModelLimits.Horizon)
        {
            throw new InputException(
                "--horizon", $"--horizon is {horizon}.", $"Give a whole number from 1 to {ModelLimits.Horizon}.");
        }

        OutsideFile file = ReadPairs(files);
        ForecastLog log = file.Log;
        if (log.HasIssueTimes && Anchor is not null)
            throw new InputException("--anchor", "The file already says where forecasts start.", "Leave out --anchor.");
        int steps = horizon ?? HorizonOf(log);
        long start = Anchor is null ? log.Actuals.Start : log.Actuals.Grid.Locate(Anchor, "--anchor");
        bool stated = log.HasIssueTimes || Anchor is not null || steps == 1;
        if (Reading.IsLatest && log is { HasIssueTimes: false, Forecasts: [var all] })
        {
            // The last rows are a forecast, however few. If there are no others, its start is no guess.
            IReadOnlyList<double[]> values = all.Quantile(log.Middle).Values;
            int first = values.Min(own => Gaps.FirstKnown(own)), last = Math.Max(first, values.Max(Gaps.EndOfKnown) - steps);
            (start, stated) = Anchor is null ? (start + last, stated || last == first) : (start, stated);
            log = log with { Forecasts = [all.Slice(0, all.Length + steps - 1)] };
        }

        string[] warnings = stated ? log.LeftOutBy(steps) : [OutsideForecasts.GuessedStarts];
        return new CutLog(
            file with { Warnings = [.. file.Warnings, .. warnings] },
            log.Cut(steps, start - log.Actuals.Start) with { StartsStated = stated },
            steps,
            log.HasIssueTimes ? null : start);
    }

    private OutsideFile ReadPairs(InputFiles files)
    {
        try
        {
            return OutsideReader.Read(files, Reading, Pairs);
        }
        catch (InputException absent) when (absent.Faults is [{ Field: "--actual" } fault]
            && files is { Actuals: null, Sources.Length: > 1 })
        {
            const string Hint = "If one file holds the actuals, name it with --actuals-file, or in a form as the field 'actuals'.";
            throw new InputException([fault with { Remedy = $"{fault.Remedy} {Hint}" }]);
        }
    }

    private static int HorizonOf(ForecastLog log) => log.Horizon switch
    {
        null => throw new InputException(
            "--horizon",
            "The file does not say how many steps each of your forecasts has.",
            "Add --horizon, or name the column of the times of issue with --issued."),
        > ModelLimits.Horizon => throw new InputException(
            "--horizon",
            $"The longest forecast has {log.Horizon} steps.",
            $"Keep the first so many with --horizon, up to {ModelLimits.Horizon}."),
        int steps => steps,
    };

    private static (int Pair, string Column) RivalOf(string text, string[] actuals)
    {
        int pair = Array.FindIndex(actuals, name => text.StartsWith($"{name}=", StringComparison.OrdinalIgnoreCase));
        return pair >= 0 ? (pair, text[(actuals[pair].Length + 1)..])
            : actuals.Length == 1 ? (0, text)
            : throw new InputException("--rival", $"It is not clear which variable '{text}' forecasts.",
                actuals.Length == 0 ? "Add --actual and --forecast." : $"Write it as --rival \"{actuals[0]}={text}\".");
    }
}

/// <summary>A file of outside forecasts, cut to one horizon.</summary>
/// <param name="Anchor">A grid position at which a forecast starts; null where times of issue give the starts.</param>
public sealed record CutLog(OutsideFile File, OutsideForecasts Forecasts, int Horizon, long? Anchor);
