using ForecastService.Core.Faults;

namespace ForecastService.Core.Totals;

/// <summary>
/// Totals and what they add up. A part is a variable or another total, and may belong to several totals that cross. A leaf is a part
/// that is no total. A total may have the name of a variable, which is then somebody's own figure for it.
/// </summary>
public sealed class Hierarchy
{
    /// <summary>The leaves of all totals together.</summary>
    public const int MostTerms = 20_000_000;

    private const int MostFaults = 20;

    private readonly Dictionary<string, string[]> leaves = [];

    private Hierarchy(IReadOnlyDictionary<string, IReadOnlyList<string>> parts, string field)
    {
        Parts = parts;
        Order = PartsFirst(parts, field);
        long terms = 0;
        foreach (string total in Order)
        {
            if ((terms += (leaves[total] = Expand(total, field)).Length) > MostTerms)
                throw new InputException(field, $"The totals add up more than {MostTerms} parts in all.", "Declare fewer totals.");
        }
    }

    /// <summary>By total, its direct parts.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Parts { get; }

    /// <summary>The totals, each after all those that are its parts.</summary>
    public IReadOnlyList<string> Order { get; }

    /// <param name="field">Where the user declared them.</param>
    /// <exception cref="InputException">A total is empty, has an unknown part, is a part of itself, or counts one twice.</exception>
    public static Hierarchy Of(IReadOnlyDictionary<string, IReadOnlyList<string>> totals, IEnumerable<string> variables, string field)
    {
        HashSet<string> known = [.. variables, .. totals.Keys];
        IEnumerable<Fault> empty = totals.Where(total => total.Value.Count == 0)
            .Select(total => new Fault(field, $"The total '{total.Key}' has no parts.", "Give it some, or leave it out."));
        IEnumerable<Fault> unknown =
            from total in totals
            from part in total.Value
            where !known.Contains(part)
            select new Fault(field, $"'{part}', a part of '{total.Key}', is no variable and no total.", "Check its spelling.");
        InputException.ThrowIfAny([.. empty.Concat(unknown).Take(MostFaults)]);
        return new Hierarchy(totals, field);
    }

    /// <summary>The totals all of whose leaves are among these variables; null if there is none.</summary>
    public static IReadOnlyDictionary<string, IReadOnlyList<string>>? Within(
        IReadOnlyDictionary<string, IReadOnlyList<string>> totals, IReadOnlySet<string> variables)
    {
        Dictionary<string, IReadOnlyList<string>> kept = [];
        foreach (string total in PartsFirst(totals, "totals"))
        {
            if (totals[total].All(part => totals.ContainsKey(part) ? kept.ContainsKey(part) : variables.Contains(part)))
                kept[total] = totals[total];
        }

        return kept.Count > 0 ? kept : null;
    }

    public bool IsTotal(string name) => Parts.ContainsKey(name);

    /// <summary>The variables that a total adds up, each once.</summary>
    public IReadOnlyList<string> LeavesOf(string total) => leaves[total];

    private static List<string> PartsFirst(IReadOnlyDictionary<string, IReadOnlyList<string>> totals, string field)
    {
        ILookup<string, string> above = totals
            .SelectMany(total => total.Value.Where(totals.ContainsKey), (total, part) => (Part: part, Total: total.Key))
            .ToLookup(link => link.Part, link => link.Total);
        var awaited = totals.ToDictionary(total => total.Key, total => total.Value.Count(totals.ContainsKey));
        List<string> order = [.. totals.Keys.Where(total => awaited[total] == 0)];
        for (int next = 0; next < order.Count; next++)
            order.AddRange(above[order[next]].Where(total => --awaited[total] == 0));
        if (order.Count == totals.Count)
            return order;

        // Every total that is left has a part that is left, so following those must come round.
        OrderedDictionary<string, bool> path = [];
        string current = awaited.First(total => total.Value > 0).Key;
        while (path.TryAdd(current, true))
            current = totals[current].First(part => awaited.GetValueOrDefault(part) > 0);
        string[] through = [.. path.Keys.Skip(path.IndexOf(current) + 1)];
        throw new InputException(
            field,
            $"'{current}' is a part of itself{(through.Length > 0 ? $", through {Wording.List(through)}" : "")}.",
            "Break the cycle: the topmost total is a part of nothing.");
    }

    private string[] Expand(string total, string field)
    {
        HashSet<string> seen = [];
        List<string> all = [];
        foreach (string leaf in Parts[total].SelectMany(part => leaves.GetValueOrDefault(part) ?? [part]))
        {
            if (!seen.Add(leaf))
                throw new InputException(field, $"'{leaf}' is counted twice in '{total}'.", "Let only one of the total's parts hold it.");
            all.Add(leaf);
        }

        return [.. all];
    }
}
