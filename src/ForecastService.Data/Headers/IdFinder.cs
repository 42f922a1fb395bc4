using ForecastService.Data.Formats;
using ForecastService.Data.Logs;

namespace ForecastService.Data.Headers;

/// <summary>Finds the columns that tell apart the rows which share a time, where the user has named none.</summary>
internal sealed class IdFinder
{
    private const int RowsWeighed = 200_000, MostLabels = 6;

    /// <summary>Below this share of rows that are one of a kind, times repeat by design and not by accident.</summary>
    private const double MostlyUnique = 0.95;

    private readonly int[] labels;

    /// <summary>[label][row]: the hash of each cell. After the labels come those of the rows' times.</summary>
    private readonly List<int>[] hashes;

    /// <param name="free">The columns that have no role yet.</param>
    public IdFinder(Sheet sheet, ColumnRoles roles, int[] free)
    {
        Heading heading = roles.Heading;
        int[] periods = [.. free.Where(column =>
            HeaderWords.IsHourOfDay(heading.Label(column)) || HeaderWords.IsPeriodOfDay(heading.Label(column)))];

        // Rows that differ in their lead are one series, forecast for other times.
        labels = roles.Time is null ? [] : [.. free.Except(periods)
            .Where(column => IsLabel(sheet, heading, column) && !LogWords.IsLead(heading.Label(column)))
            .Take(MostLabels)];
        hashes = [.. labels.Select(_ => new List<int>()), []];
        if (labels.Length > 0)
            Read(sheet, heading.Body[0].Line, [.. roles.Time!.All, .. roles.Issue.All, .. roles.Tags.Keys, .. periods]);
    }

    private int Rows => hashes[^1].Count;

    public static bool IsLabel(Sheet sheet, Heading heading, int column) =>
        CodeColumns.MayNameSeries(heading, column) || sheet.Labels.Contains(heading.Names[column])
        || heading.Label(column).ToLowerInvariant() is "series" or "location" or "zone";

    /// <summary>The fewest labels that tell as many rows apart as all of them do.</summary>
    public int[] Likeliest() => [.. Fewest().Select(label => labels[label])];

    /// <summary>The same, but only if times repeat without them, hardly any does with them, and they name series and not rows.</summary>
    public int[] Evident()
    {
        int times = Kinds([labels.Length]);
        if (times >= MostlyUnique * Rows)
            return [];
        int[] kept = Fewest();
        bool recur = times == 1 || Kinds(kept) * 2 <= Rows;
        return recur && KindsWithTimes(kept) >= MostlyUnique * Rows ? [.. kept.Select(label => labels[label])] : [];
    }

    private void Read(Sheet sheet, long firstLine, int[] times)
    {
        using RowReader row = sheet.Open();
        while (row.Read())
        {
            if (row.Line < firstLine || row.IsBlank())
                continue;
            for (int label = 0; label < labels.Length; label++)
                hashes[label].Add(string.GetHashCode(row[labels[label]]));
            int hash = 0;
            foreach (int column in times)
                hash = HashCode.Combine(hash, string.GetHashCode(row[column]));
            hashes[^1].Add(hash);

            // Which of several labels are needed may show only far down a sorted file.
            if (Rows == RowsWeighed && (labels.Length == 1 || Kinds([labels.Length]) >= MostlyUnique * Rows))
                return;
        }
    }

    private int[] Fewest()
    {
        int[] kept = [.. Enumerable.Range(0, labels.Length)];

        // Hashes that collide by chance lose a few kinds, and so does a note beside the same row written twice.
        double enough = 0.998 * KindsWithTimes(kept);
        if (KindsWithTimes([]) >= enough)
            return [];
        if (kept.Where(label => kept.Length == 1 || KindsWithTimes([label]) >= enough).ToArray() is [_, ..] alone)
            return [alone.MinBy(label => alone.Length == 1 ? 0 : Math.Round(Math.Log(Kinds([label])), 1))];
        for (int label = labels.Length - 1; label >= 0; label--)
        {
            if (kept.Except([label]).ToArray() is var others && KindsWithTimes(others) >= enough)
                kept = others;
        }

        return kept;
    }

    private int KindsWithTimes(int[] used) => Kinds([.. used, labels.Length]);

    private int Kinds(int[] used)
    {
        HashSet<long> kinds = [];
        for (int row = 0; row < Rows; row++)
        {
            long key = 0;
            foreach (int part in used)
                key = unchecked(key * 6_364_136_223_846_793_005 + hashes[part][row]);
            kinds.Add(key);
        }

        return kinds.Count;
    }
}
