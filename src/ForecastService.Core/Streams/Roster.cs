using ForecastService.Core.Totals;

namespace ForecastService.Core.Streams;

/// <summary>A stream's variables by name, and which of them add up which.</summary>
internal sealed class Roster
{
    private readonly Dictionary<string, int> places;
    private readonly HashSet<string> retired;
    private readonly Dictionary<int, int[]> leaves = [];
    private readonly Dictionary<int, int[]> above = [];

    public Roster(StreamSettings settings)
    {
        Settings = settings;
        places = settings.Variables.Index().ToDictionary(own => own.Item, own => own.Index);
        retired = [.. settings.Retired];

        // Quantiles do not add, so there a total is a variable like any other.
        if (settings is not { Totals: { } totals, Quantiles.Count: 0 })
            return;
        var hierarchy = Hierarchy.Of(totals, settings.Variables, "totals");
        Totals = [.. hierarchy.Order.Select(total => places[total])];
        foreach (string total in hierarchy.Order)
            leaves[places[total]] = [.. hierarchy.LeavesOf(total).Select(leaf => places[leaf])];
        above = Totals.SelectMany(total => leaves[total], (total, leaf) => (Total: total, Leaf: leaf))
            .GroupBy(link => link.Leaf, link => link.Total)
            .ToDictionary(own => own.Key, own => own.OrderBy(total => leaves[total].Length).ToArray());
    }

    public StreamSettings Settings { get; }

    /// <summary>Each comes after those that are its parts.</summary>
    public IReadOnlyList<int> Totals { get; } = [];

    /// <returns>-1 if the stream has never had it.</returns>
    public int PlaceOf(string name) => places.GetValueOrDefault(name, -1);

    public bool IsLive(string name) => places.ContainsKey(name) && !retired.Contains(name);

    public bool IsTotal(int variable) => leaves.Count > 0 && leaves.ContainsKey(variable);

    /// <summary>The variables that a total adds up, none of which is a total.</summary>
    public int[] LeavesOf(int total) => leaves[total];

    /// <summary>The totals that a variable counts in, the smallest first.</summary>
    public int[] TotalsOver(int variable) => above.Count == 0 ? [] : above.GetValueOrDefault(variable, []);
}
