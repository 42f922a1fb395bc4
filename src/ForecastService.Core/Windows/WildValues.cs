using ForecastService.Core.Calendars;

namespace ForecastService.Core.Windows;

/// <summary>Finds the values of a series that stand far from those on both sides of them, and do not recur.</summary>
internal sealed class WildValues
{
    /// <summary>A wild value departs this many times as far as nine in ten of those around it: about ten standard deviations.</summary>
    private const double FarOut = 5;

    /// <summary>The values on each side that give a value's level, the cycles that give its season, and the values that give its noise.</summary>
    private const int Side = 3, Cycles = 3, Around = 60;

    private const int FewestValues = 8;

    /// <summary>A peak that is at least this share of another is like it.</summary>
    private const double Alike = 1 / 3.0;

    /// <summary>Slips are rare. Peaks that come clearly more often than this are part of the series.</summary>
    private const double SlipRate = 0.005;

    /// <summary>Peaks a cycle apart recur, unless so many peaks would fall there this often by chance.</summary>
    private const double Chance = 0.1;

    /// <summary>
    /// The last value may start a new level, and one that has no other season beside it may be a season's peak. To be wild, they
    /// must depart by so many times the usual value as well.
    /// </summary>
    private const double LastShare = 0.75, LoneShare = 4;

    private readonly int[] rows;
    private readonly double[] values;
    private readonly int season;

    private WildValues(double[] series, int season)
    {
        rows = [.. Enumerable.Range(0, series.Length).Where(row => !double.IsNaN(series[row]))];
        values = Array.ConvertAll(rows, row => series[row]);
        this.season = season;
    }

    /// <returns>Their rows, each with the value that would have been usual there.</returns>
    public static IEnumerable<(int Row, double Usual)> Find(double[] series, TimeGrid grid, int season)
    {
        var search = new WildValues(series, season);
        return search.rows.Length < FewestValues ? [] : search.Find(series, grid);
    }

    /// <summary>The distances, in steps, at which a peak may come again, each with how far it may stray.</summary>
    private static IEnumerable<(double Steps, int Play)> Recurrences(TimeGrid grid, int season)
    {
        if (season > 1)
            yield return (season, 0);
        if (grid is not CalendarGrid calendar || grid is MonthGrid)
            yield break;
        double perDay = (calendar.Floor(364 * Millis.Day) - calendar.Floor(0)) / 364.0;
        (double Days, double Play)[] cycles = [(1, 0.05), (7, 0.05), (30.44, 2), (91.31, 2), (365.25, 1), (365.25, 8)];
        foreach (var (days, play) in cycles.Where(cycle => cycle.Days * perDay >= 4))
            yield return (days * perDay, (int)(days > 7 ? Math.Ceiling(play * perDay) : play * perDay));
    }

    private static double Median(Span<double> some)
    {
        some.Sort();
        return (some[some.Length / 2] + some[(some.Length - 1) / 2]) / 2;
    }

    /// <summary>Each value less the median of a few before it, and less that of a few after it. An end has one side for both.</summary>
    private static (double Left, double Right)[] Departures(double[] all)
    {
        var departures = new (double, double)[all.Length];
        Span<double> scratch = stackalloc double[Side];
        for (int i = 0; i < all.Length; i++)
        {
            int before = Math.Min(Side, i), after = Math.Min(Side, all.Length - 1 - i);
            all.AsSpan(i - before, before).CopyTo(scratch);
            double? left = before == 0 ? null : all[i] - Median(scratch[..before]);
            all.AsSpan(i + 1, after).CopyTo(scratch);
            double right = after == 0 ? left!.Value : all[i] - Median(scratch[..after]);
            departures[i] = (left ?? right, right);
        }

        return departures;
    }

    /// <summary>How far a value stands out on both sides at once; 0 on a slope or a step.</summary>
    private static double Peak((double Left, double Right) departure) =>
        departure.Left * departure.Right > 0 ? double.MinMagnitude(departure.Left, departure.Right) : 0;

    private static int[] Starts(int[] rows) => [.. rows.Where((row, i) => i == 0 || row - rows[i - 1] > 1)];

    private static double Quantile(IEnumerable<double> sizes, double share)
    {
        double[] sorted = [.. sizes];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : sorted[(int)(share * (sorted.Length - 1))];
    }

    private List<(int Row, double Usual)> Find(double[] series, TimeGrid grid)
    {
        var plain = Departures(values);
        var (basis, departures) = (values, plain);
        static double Spread((double Left, double Right)[] all) => Quantile(all.Select(each => Math.Abs(each.Left)), 0.9);
        if (season > 1 && rows[^1] - rows[0] >= Cycles * season && LessSeason(series) is var adjusted
            && Departures(adjusted) is var seasonal && Spread(seasonal) < Spread(plain))
            (basis, departures) = (adjusted, seasonal);
        double[] peaks = Array.ConvertAll(plain, Peak), surprises = Array.ConvertAll(departures, Peak);
        double middling = Quantile(departures.Select(each => Math.Abs(each.Left)), 0.5), least = values.Min();

        List<(int Row, double Usual)> wild = [];
        HashSet<int> recurring = [];
        for (int i = 0; i < values.Length; i++)
        {
            double peak = surprises[i], size = Math.Abs(peak), usual = Math.Max(least, values[i] - peak);
            if (size <= FarOut * middling || peaks[i] / peak < Alike || Noise(departures, i, usual) is not { } noise)
                continue;
            bool isLast = i == values.Length - 1, isLone = rows[i] - season < rows[0] && rows[i] + season > rows[^1];
            bool Follows(int other) => other >= 0 && other < values.Length && (basis[other] - basis[i] + peak) / peak >= Alike;
            if (size <= (isLast ? 2 : 1) * FarOut * noise || size <= (isLone ? LoneShare : isLast ? LastShare : 0) * Math.Abs(usual)
                || (Follows(i - 1) && (isLast || Follows(i + 1))))
                continue;

            int[] Like(double[] all) => [.. rows.Where((_, other) => all[other] / all[i] >= Alike)];
            if (IsHabit(Starts(Like(surprises))))
                continue;
            if (Repeats(rows[i], Like(peaks), grid) is { } repeats)
                recurring.UnionWith(repeats);
            else
                wild.Add((rows[i], usual));
        }

        return [.. wild.Where(value => !recurring.Contains(value.Row))];
    }

    /// <summary>Each value less the median of its phase in the cycles around it.</summary>
    private double[] LessSeason(double[] series)
    {
        var adjusted = new double[rows.Length];
        Span<double> others = stackalloc double[2 * Cycles];
        for (int i = 0; i < rows.Length; i++)
        {
            int count = 0;
            for (int row = rows[i] - Cycles * season; row <= rows[i] + Cycles * season; row += season)
            {
                if (row >= 0 && row < series.Length && row != rows[i] && !double.IsNaN(series[row]))
                    others[count++] = series[row];
            }

            adjusted[i] = count == 0 ? 0 : values[i] - Median(others[..count]);
        }

        return adjusted;
    }

    /// <summary>How far nine in ten of the values around one depart, of those that do. Null where sales are too rare to tell.</summary>
    private static double? Noise((double Left, double Right)[] departures, int index, double usual)
    {
        int from = Math.Clamp(index - Around / 2, 0, Math.Max(0, departures.Length - Around));
        double[] sizes = [.. Enumerable.Range(from, Math.Min(Around, departures.Length))
            .Where(other => other != index).Select(other => Math.Abs(departures[other].Left)).Where(size => size > 0)];
        return sizes.Length >= Side ? Quantile(sizes, 0.9) : usual == 0 ? null : 0;
    }

    /// <summary>Whether peaks come too often to be slips, or three or more at even distances, which needs no calendar.</summary>
    private bool IsHabit(int[] starts)
    {
        double slips = SlipRate * values.Length;
        int[] distances = [.. starts.Skip(1).Zip(starts, (next, start) => next - start)];
        return starts.Length > slips + 4 * Math.Sqrt(slips) + 2
            || (distances.Length >= 2 && distances.Max() - distances.Min() <= distances.Min() / 25);
    }

    /// <returns>The rows at which a peak comes again by the calendar; null if it does not.</returns>
    private int[]? Repeats(int row, int[] alike, TimeGrid grid)
    {
        int others = Starts(alike).Length - 1;
        foreach (var (steps, play) in Recurrences(grid, season))
        {
            int[] places = [.. ((int[])[-2, -1, 1, 2]).Select(cycles => row + (int)Math.Round(cycles * steps))
                .Where(place => place + play >= rows[0] && place - play <= rows[^1])];
            int[][] found = [.. places.Select(place => Array.FindAll(alike, other => Math.Abs(other - place) <= play))];
            int count = found.Count(some => some.Length > 0);
            double byChance = places.Length * (2.0 * play + 1) * others / values.Length;
            if (count > 0 && 2 * count >= places.Length && Math.Pow(byChance, count) < Chance)
                return [.. found.SelectMany(some => some)];
        }

        return null;
    }
}
