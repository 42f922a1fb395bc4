using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.KnownAhead;

/// <summary>The values of known inputs, on the grid of the series that they go with. They may run on past its last value.</summary>
public sealed class KnownTable
{
    private readonly Dictionary<KnownName, KnownColumn> columns = [];

    /// <param name="start">The grid position of the first row.</param>
    /// <param name="sequences">Equally long, by <see cref="KnownName"/>. Those of other inputs are passed over.</param>
    public KnownTable(IReadOnlyList<string> inputs, long start, IEnumerable<(string Name, double[] Values)> sequences)
    {
        Inputs = inputs;
        Start = start;
        foreach (var (text, values) in sequences)
        {
            if (KnownName.Parse(text, inputs) is not { } name)
                continue;
            KnownName whole = name with { Category = null };
            if (!columns.TryGetValue(whole, out KnownColumn? column))
                columns[whole] = column = new KnownColumn(whole, values.Length);
            column.Add(name.Category, values);
        }
    }

    public IReadOnlyList<string> Inputs { get; }

    public long Start { get; }

    public IEnumerable<KnownColumn> Columns => columns.Values;

    internal IEnumerable<(string Name, double[] Values)> Sequences => Columns.SelectMany(column => column.Sequences);

    /// <summary>A series' own values; else those of what its name begins with, as a store's for its brands; else everyone's.</summary>
    public KnownColumn? Find(string series, string input)
    {
        for (string owner = series; ; owner = owner[..Math.Max(0, owner.LastIndexOf('/'))])
        {
            if (columns.TryGetValue(new KnownName(owner, input, null), out KnownColumn? column) || owner is "")
                return column;
        }
    }

    /// <summary>The same rows, counted from another position.</summary>
    public KnownTable From(long start) => start == Start ? this : new(Inputs, start, Sequences);

    /// <summary>The same with each gap holding the last value before it.</summary>
    public KnownTable Filled() => new(Inputs, Start, Sequences.Select(each => (each.Name, Gaps.Fill(each.Values))));

    /// <summary>Some steps of what the given series read, by name, as a request carries them.</summary>
    public Dictionary<string, double[]> Slice(IEnumerable<string> series, long from, int length) =>
        series.SelectMany(name => Inputs.Select(input => Find(name, input))).OfType<KnownColumn>().Distinct()
            .SelectMany(column => column.Sequences)
            .ToDictionary(each => each.Name, each => Gaps.Slice(each.Values, (int)(from - Start), length));
}
