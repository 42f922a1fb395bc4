using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Replays;

/// <summary>Which of a file's forecasts are made.</summary>
public sealed record ScoredRange(string? From, string? To, int? Stride)
{
    public static IReadOnlyList<OptionInfo> Options { get; } =
    [
        new("from", OptionKind.Text, "TIME", "The first time to forecast. [default: after the model's validation period]"),
        new("to", OptionKind.Text, "TIME", "The last time to score. [default: the end of the file]"),
        new("stride", OptionKind.Whole, "STEPS", "Steps between forecasts. [default: 1, or every outside forecast]"),
    ];

    public static ScoredRange Read(OptionValues values) => new(values.Text("from"), values.Text("to"), values.Whole("stride"));

    public static InputException NothingScored() => new(
        "file",
        "No forecast in the range has an actual to be scored against.",
        "Give a file with later rows, or an earlier --from.");

    /// <summary>The rows to score.</summary>
    /// <param name="unseen">The grid position from which a model has seen nothing.</param>
    public Period Rows(Series series, long unseen, List<string> warnings)
    {
        // Row numbers restart in every file without times, so a short one is taken to hold new rows only.
        bool restarted = series.Grid is StepGrid && unseen >= series.Start + series.Rows;
        long first = From is { } start
            ? series.Grid.Locate(start, "--from")
            : restarted ? series.Start : unseen;
        long last = To is { } end ? series.Grid.Locate(end, "--to") : series.Start + series.Rows - 1;
        if (first < unseen)
        {
            warnings.Add(restarted
                ? "The file has no times and is shorter than the one the model learnt from, so all of it is scored. " +
                    "The score holds only if its rows are new."
                : $"The model learnt from the times before {series.Grid.Format(unseen)}, so scores on them flatter it.");
        }

        int Row(long position) => (int)Math.Clamp(position - series.Start, 0, series.Rows);
        return new Period(Row(first), Math.Max(Row(first), Row(last + 1)));
    }

    /// <summary>Thins windows to the stride.</summary>
    /// <param name="spacing">The stride must be a multiple of this. A change of the clock may move a window by a little of it.</param>
    public int[] Spaced(int[] windows, int spacing)
    {
        if (windows.Length == 0)
            throw new InputException(
                "--from",
                "The range to score holds no forecast with enough history before it.",
                "Give a file with later rows, or an earlier --from.");
        if (Stride is not { } steps)
            return windows;
        return steps >= 1 && steps % spacing == 0
            ? [.. windows.Where(row => (row - windows[0] + spacing / 2) / spacing % (steps / spacing) == 0)]
            : throw new InputException("--stride", $"--stride is {steps}.", spacing == 1
                ? "Give a whole number from 1."
                : $"Your forecasts start every {spacing} steps, and a window in between would hold one made later: " +
                    $"give a multiple of {spacing}.");
    }
}
