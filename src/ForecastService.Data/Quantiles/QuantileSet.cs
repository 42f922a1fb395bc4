using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Data.Quantiles;

/// <summary>The columns that hold one forecast's quantiles side by side, in ascending order.</summary>
internal sealed record QuantileSet(string[] Columns, double[] Levels)
{
    /// <summary>Stands for the forecast of an actual that was named alone.</summary>
    public const string Unnamed = "*";

    public const int MostLevels = 199;

    private const string Option = "--forecast";

    /// <summary>One set for each pair, all of the same levels; null if the pairs name single columns.</summary>
    public static QuantileSet[]? Of(IReadOnlyList<ColumnPair> pairs, string[] header, Reading reading)
    {
        string[] names = [.. header.Where(name => ColumnNames.Find(reading.Options.Ignore, name) is null)];
        QuantileSet?[] sets = [.. pairs.Select(pair =>
            ColumnNames.Find(header, pair.Forecast) is null ? Find(pair, names, isAlone: pairs.Count == 1, reading) : null)];
        if (sets.FirstOrDefault(set => set is not null) is not { } first)
            return null;
        if (sets.Any(set => set is null || !set.Levels.SequenceEqual(first.Levels)))
            throw new InputException(Option, "The forecasts do not all have the same quantiles.", "Correct them in separate runs.");
        if (pairs.Any(pair => pair.Rivals.Count > 0))
            throw new InputException("--rival", "A rival has one column, and the forecast has several.", "Give a row to each quantile.");
        return [.. sets.OfType<QuantileSet>()];
    }

    public static void CheckLevel(double level, string text, string option)
    {
        if (level is not (> 0 and < 1))
            throw new InputException(option, $"{text} is no quantile.", "Give levels above 0 and below 1, such as 0.1, or percentages.");
    }

    private static QuantileSet? Find(ColumnPair pair, string[] names, bool isAlone, Reading reading)
    {
        string[] quantiles = [.. names.Where(name => name != pair.Actual && QuantileName.Parse(name) is not null)];
        int?[] listed = [.. pair.Forecast.Split(',').Select(name => ColumnNames.Find(quantiles, name))];
        if (!listed.Contains(null))
            return Sorted([.. listed.Select(column => quantiles[column!.Value])], median: null, reading);

        var byStem = quantiles.GroupBy(name => QuantileName.Parse(name)!.Stem, StringComparer.OrdinalIgnoreCase)
            .Where(set => set.Count() > 1 && set.Any(name => QuantileName.LevelOf(name) is not null)).ToArray();
        string stem = pair.Forecast == Unnamed ? pair.Actual : pair.Forecast.TrimEnd('*', '-', '_', ' ');
        var chosen = byStem.FirstOrDefault(set => set.Key.Equals(stem, StringComparison.OrdinalIgnoreCase))
            ?? (pair.Forecast != Unnamed
                ? byStem.FirstOrDefault(set => set.All(name => name.StartsWith(stem, StringComparison.OrdinalIgnoreCase)
                    && name.Length > stem.Length && stem.Length >= set.Key.Length))
                : isAlone && byStem is [var only] ? only : null);
        if (chosen is not null)
            return Sorted([.. chosen], names.FirstOrDefault(name => name == chosen.Key && name != pair.Actual), reading);
        return pair.Forecast != Unnamed ? null : throw new InputException(
            Option,
            $"{Quoting.Quote(pair.Actual)} has no --forecast.",
            "Give --actual and --forecast in pairs."
            + (byStem.Length > 0 ? $" For a set of quantiles, name one of {Quoting.List(byStem.Select(set => $"{set.Key}*"))}." : ""));
    }

    /// <param name="median">The column of the point forecast, around which intervals were drawn.</param>
    private static QuantileSet Sorted(string[] columns, string? median, Reading reading)
    {
        double[] levels = QuantileName.Levels([.. columns.Select(column => QuantileName.Parse(column)!)]);
        foreach ((string column, double level) in columns.Zip(levels))
            CheckLevel(level, Quoting.Quote(column), Option);
        if (columns.Zip(levels).GroupBy(each => each.Second, each => each.First).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InputException(Option, $"{Quoting.List(twice)} are the same quantile.", "Leave one out with --ignore.");
        if (columns.Length > MostLevels)
            throw new InputException(Option, $"There are more than {MostLevels} quantiles.", "Keep those that you need.");
        if (median is not null && !levels.Contains(0.5))
        {
            reading.Warn($"{Quoting.Quote(median)} was taken for the median of its quantiles. --ignore leaves it out.");
            (columns, levels) = ([.. columns, median], [.. levels, 0.5]);
        }

        Array.Sort(levels, columns);
        return new QuantileSet(columns, levels);
    }
}
