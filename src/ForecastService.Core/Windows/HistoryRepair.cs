using System.Globalization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using MathNet.Numerics.Statistics;

namespace ForecastService.Core.Windows;

/// <summary>Takes out of series what says nothing of their future, and keeps a record for the user.</summary>
public sealed class HistoryRepair(TimeGrid grid, int season, HolidayCalendar? holidays, KnownTable? known)
{
    private const int MostNamed = 8;

    /// <summary>A known input this many median distances from its median explains whatever happened then.</summary>
    private const double UnusualInput = 4;

    private readonly List<(string Name, long Position, double Value, double Usual)> discounted = [];
    private readonly List<string> stopped = [], shifted = [];

    /// <summary>The values with the usual one in place of each of the <see cref="WildValues"/>.</summary>
    /// <param name="start">The grid position of the first.</param>
    public double[] WithoutWildValues(string name, double[] values, long start)
    {
        double[]? repaired = null;
        foreach (var (row, usual) in WildValues.Find(values, grid, season))
        {
            if (IsHoliday(start + row) || HasUnusualInput(name, start + row, start + Gaps.EndOfKnown(values)))
                continue;
            discounted.Add((name, start + row, values[row], usual));
            (repaired ??= [.. values])[row] = usual;
        }

        return repaired ?? values;
    }

    /// <summary>The values as if they had always been at the level after any <see cref="LevelShift"/>, unless an input may explain it.</summary>
    public double[] AtPresentLevel(string name, double[] values, long start)
    {
        if (known?.Inputs.Count > 0 || LevelShift.Find(values, block: season is 1 or 4 or 12 or 52 ? 2 : season) is not { } shift)
            return values;
        shifted.Add(string.Create(
            CultureInfo.InvariantCulture, $"'{name}' from about {shift.Before:G4} to {shift.After:G4} by {grid.Format(start + shift.To)}"));
        return shift.Applied(values);
    }

    /// <summary>The values with gaps before the start of the series' present <see cref="Lifetime"/>.</summary>
    public double[] InPresentLife(string name, double[] values)
    {
        int from = Lifetime.Start(values, season);
        if (from > 0 && !(values[from] > 0))
            stopped.Add(name);
        return from == 0 ? values : [.. Gaps.Empty(from), .. values.AsSpan(from)];
    }

    public IEnumerable<string> Warnings()
    {
        if (discounted.Count > 0)
        {
            IEnumerable<string> latest = discounted.OrderByDescending(wild => wild.Position).Take(MostNamed).Select(wild => string.Create(
                CultureInfo.InvariantCulture,
                $"'{wild.Name}' on {grid.Format(wild.Position)} ({wild.Value:G8}, taken as {wild.Usual:G6})"));
            string more = discounted.Count > MostNamed ? $" and {discounted.Count - MostNamed} more" : "";
            yield return $"Discounted {Wording.Count(discounted.Count, "outlier")}, far from the rest and not recurring: " +
                $"{string.Join(", ", latest)}{more}. If something caused that and will again, give it with --known.";
        }

        if (shifted.Count > 0)
        {
            string more = shifted.Count > MostNamed ? $" and {shifted.Count - MostNamed} more" : "";
            yield return $"Moved to a new level and steadied there, which is taken to last: {string.Join(", ", shifted.Take(MostNamed))}{more}.";
        }

        if (stopped.Count > 0)
            yield return $"Forecast as 0, having been 0 for far longer than ever before: {Wording.List(stopped)}.";
    }

    /// <summary>Nearly every month holds a holiday, or lies beside one.</summary>
    private bool IsHoliday(long position)
    {
        if (holidays is null || grid is MonthGrid)
            return false;
        var terms = new float[holidays.TermCount()];
        holidays.Write(grid, position, terms);
        return terms.Max() > 0;
    }

    private bool HasUnusualInput(string name, long position, long end) => known is not null && known.Inputs
        .SelectMany(input => known.Find(name, input)?.Sequences ?? [])
        .Any(sequence =>
        {
            double[] past = [.. sequence.Values.Take((int)(end - known.Start)).Where(double.IsFinite)];
            double middle = past.Median(), distance = past.Select(value => Math.Abs(value - middle)).Median();
            return Math.Abs(Gaps.Slice(sequence.Values, (int)(position - known.Start), 1)[0] - middle) > UnusualInput * distance;
        });
}
