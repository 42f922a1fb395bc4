using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;

namespace ForecastService.UseCases.Ahead;

/// <summary>Decides which of a panel's series are forecast, where they do not end together.</summary>
internal static class SeriesEnds
{
    /// <summary>Those that can be forecast, each from its own last value.</summary>
    public static Series Each(Series series, int horizon, List<string> warnings)
    {
        int last = series.Values.Max(Gaps.EndOfKnown);
        bool IsPlanned(string name, int end) => series.Known is not { } known || known.Inputs.All(input =>
            Enumerable.Range(0, horizon).All(step => known.Find(name, input)?.Has((int)(series.Start + end + step - known.Start)) == true));
        series = Without(series, warnings, "for want of any value", (_, end) => end == 0);
        series = Without(series, warnings, "having ended without known inputs for the steps after", (name, end) =>
            end < last && !IsPlanned(name, end));

        int[] ends = [.. series.Values.Select(Gaps.EndOfKnown)];
        if (Enumerable.Range(0, ends.Length).Where(v => ends[v] < last).ToArray() is [var first, .. var others])
        {
            string more = others.Length > 0 ? $", and {others.Length} more series before {series.TimeOf(last - 1)}" : "";
            warnings.Add($"'{series.Names[first]}' ended on {series.TimeOf(ends[first] - 1)}{more}. " +
                "Each series is forecast from its own last value.");
        }

        return series;
    }

    /// <summary>Those that have not ended, to be forecast from the same time, as totals need.</summary>
    public static Series Together(Series series, List<string> warnings)
    {
        int last = series.Values.Max(Gaps.EndOfKnown);
        HashSet<string> ended = [.. series.Names.Where((_, v) => SummedSeries.HasEnded(series.Values[v], last))];
        return Without(series, warnings, "having ended, and so counted as zero in totals", (name, _) => ended.Contains(name));
    }

    private static Series Without(Series series, List<string> warnings, string why, Func<string, int, bool> isLeftOut)
    {
        string[] left = [.. series.Names.Where((name, v) => isLeftOut(name, Gaps.EndOfKnown(series.Values[v])))];
        if (left.Length == 0 || left.Length == series.Names.Count)
            return series;
        warnings.Add($"Not forecast, {why}: {Wording.List(left)}.");
        return series.Only(series.Names.Except(left));
    }
}
