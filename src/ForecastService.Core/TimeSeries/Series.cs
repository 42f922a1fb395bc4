using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Totals;

namespace ForecastService.Core.TimeSeries;

/// <summary>Named variables on one time grid, oldest value first. NaN is a gap.</summary>
/// <param name="Start">The grid position of the first row.</param>
/// <param name="Values">[variable][row]; every variable has the same number of rows.</param>
public sealed record Series(TimeGrid Grid, long Start, IReadOnlyList<string> Names, IReadOnlyList<double[]> Values)
{
    /// <summary>The inputs that are known ahead, which are not among its variables.</summary>
    public KnownTable? Known { get; init; }

    /// <summary>By total, its direct parts, as <see cref="Hierarchy"/> takes them. A total need not be among the variables.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    public int Rows => Values[0].Length;

    /// <summary>Those of the named variables that it has, in its own order, with the totals that they make up.</summary>
    public Series Only(IEnumerable<string> names)
    {
        HashSet<string> wanted = [.. names];
        int[] kept = [.. Enumerable.Range(0, Names.Count).Where(v => wanted.Contains(Names[v]))];
        return this with
        {
            Names = [.. kept.Select(v => Names[v])],
            Values = [.. kept.Select(v => Values[v])],
            Totals = Totals is null ? null : Hierarchy.Within(Totals, wanted),
        };
    }

    /// <summary>For a caller that would otherwise pass over the totals in silence.</summary>
    /// <param name="taker">Such as "A trained model".</param>
    public void RefuseTotals(string taker)
    {
        if (Totals is not null)
            throw new InputException("--parent", $"{taker} does not make totals add up.", "Leave out --parent and --sum-by.");
    }

    public string TimeOf(int row) => Grid.Format(Start + row);
}
