using System.Globalization;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Ahead;

/// <summary>The <c>--min</c> and <c>--max</c> that name a column, such as a capacity, which is read as a known input.</summary>
internal sealed class ColumnLimits(KnownTable? table, Func<string, string?> least, Func<string, string?> most)
{
    public static ColumnLimits None { get; } = new(null, _ => null, _ => null);

    public bool IsEmpty => table is null;

    /// <summary>The options with those columns among the inputs, and only numbers as limits.</summary>
    public static KnownOptions AsInputs(KnownOptions known) => known with
    {
        Inputs = [.. known.Inputs.Union(known.Min.Concat(known.Max).Select(ColumnOf).OfType<string>(), StringComparer.OrdinalIgnoreCase)],
        Min = [.. known.Min.Where(text => ColumnOf(text) is null)],
        Max = [.. known.Max.Where(text => ColumnOf(text) is null)],
    };

    public static ColumnLimits Of(KnownOptions known, Series series, ReadOptions settled)
    {
        if (series.Known is not { } table || !known.Min.Concat(known.Max).Any(text => ColumnOf(text) is not null))
            return None;

        // With each column's number in its place, a limit finds its variables as any other does.
        StatedLimits? Numbered(IReadOnlyList<string> min, IReadOnlyList<string> max) =>
            (known with { Min = Number(min), Max = Number(max) }).Limits(series.Names, settled.Remembered?.Columns ?? [], earlier: null);
        string[] Number(IReadOnlyList<string> texts) =>
        [
            .. from text in texts
               let column = ColumnOf(text)
               where column is not null
               select $"{text[..^column.Length]}{ColumnNames.Find(table.Inputs, column)}",
        ];
        string? Input(double? number) => number is { } index ? table.Inputs[(int)index] : null;
        StatedLimits? mins = Numbered(known.Min, []), maxes = Numbered([], known.Max);
        return new ColumnLimits(table, name => Input(mins?.Around(default, name).Min), name => Input(maxes?.Around(default, name).Max));
    }

    /// <summary>A series' limits at a grid position, with those of its columns.</summary>
    public ValueLimits Within(ValueLimits limits, string series, long position) => table is null ? limits : limits with
    {
        Min = Read(least(series), series, position) is { } min ? Math.Max(min, limits.Min ?? min) : limits.Min,
        Max = Read(most(series), series, position) is { } max ? Math.Min(max, limits.Max ?? max) : limits.Max,
    };

    private static string? ColumnOf(string text) => text[(text.LastIndexOf('=') + 1)..] is { Length: > 0 } value
        && !double.TryParse(value.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? value
            : null;

    private double? Read(string? input, string series, long position)
    {
        if (input is null || table!.Find(series, input) is not { } column)
            return null;
        if (column.HasCategories)
            throw new InputException("--max", $"'{input}' holds words, and so is no limit.", "Name a column of numbers.");
        return Gaps.Slice(column.Values(null), (int)(position - table.Start), 1)[0] is var value and not double.NaN ? value : null;
    }
}
