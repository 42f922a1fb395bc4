using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;
using ForecastService.Data.Sources;

namespace ForecastService.Data.Formats;

/// <summary>The files of a partitioned table as one sheet, with the columns that the names of their folders hold.</summary>
internal static class PartitionedSheet
{
    public static Sheet Open(IReadOnlyList<Source> files, Reading reading)
    {
        Part[] parts = [.. files.Select(file => Part.Of(file, reading))];
        Part first = parts[0];
        foreach (Part part in parts)
        {
            if (part.Names.Except(first.Names).Concat(first.Names.Except(part.Names)).ToArray() is [_, ..] odd)
            {
                throw reading.Fault(
                    $"'{part.File.Name}' does not continue '{first.File.Name}': only one of them has {Quoting.List(odd)}.",
                    "Give files with the same columns, in folders of the same kind.");
            }
        }

        reading.Name = parts.Length > 1 ? $"{first.File.Name} and {parts.Length - 1} more" : first.File.Name;
        string[] labels = [.. first.File.Partitions.Select(partition => ColumnNames.Tidy(partition.Column))];
        reading.Detect("folders", Quoting.List(labels));
        return new Sheet(() => new JoinedRows(parts))
        {
            Lines = 1 + parts.Sum(part => part.Sheet.Lines),
            Separator = first.Sheet.Separator,
            HasNames = true,
            Zones = first.Sheet.Zones,
            Labels = labels,
        };
    }

    /// <param name="Names">The file's own columns, then those of its folders that it lacks.</param>
    /// <param name="Added">The values of the latter.</param>
    private sealed record Part(Source File, Sheet Sheet, string[] Names, string[] Added, long FirstLine)
    {
        public int Width => Names.Length - Added.Length;

        public static Part Of(Source file, Reading reading)
        {
            reading.Name = file.Name;
            Sheet sheet = Sheets.Open(file, reading);
            (string[] own, long firstLine) = Top(sheet, reading);
            Partition[] added = [.. file.Partitions.Where(partition => ColumnNames.Find(own, partition.Column) is null)];
            return new Part(
                file, sheet, [.. own, .. added.Select(each => ColumnNames.Tidy(each.Column))], [.. added.Select(each => each.Value)], firstLine);
        }

        private static (string[] Names, long FirstLine) Top(Sheet sheet, Reading reading)
        {
            if (!sheet.HasNames)
            {
                Heading heading = HeaderFinder.Find(sheet, SampleRows.Take(sheet, new MissingValues(reading.Options.Missing), reading.Name), reading);
                return (heading.Names, heading.Body[0].Line);
            }

            using RowReader row = sheet.Open();
            return (row.Read() ? new Heading(row.ToArray(), [], []).Names : [], row.Line + 1);
        }
    }

    private sealed class JoinedRows(Part[] parts) : RowReader
    {
        private int next;
        private RowReader? rows;
        private Part part = parts[0];

        /// <summary>Where the current file has each column of the first.</summary>
        private int[] places = [];

        public override bool Read()
        {
            Count = parts[0].Names.Length;
            if (++Line == 1)
                return true;
            while (!ReadInPart())
            {
                rows?.Dispose();
                rows = null;
                if (next == parts.Length)
                    return false;
                part = parts[next++];
                rows = part.Sheet.Open();
                Dictionary<string, int> own = part.Names.Index().ToDictionary(name => name.Item, name => name.Index);
                places = Array.ConvertAll(parts[0].Names, name => own[name]);
            }

            return true;
        }

        public override bool IsStoredNumber(int column) =>
            Line > 1 && column < Count && places[column] < part.Width && rows!.IsStoredNumber(places[column]);

        public override void Dispose() => rows?.Dispose();

        protected override ReadOnlySpan<char> Cell(int column) => Line == 1 ? part.Names[column]
            : places[column] < part.Width ? rows![places[column]]
            : part.Added[places[column] - part.Width];

        private bool ReadInPart()
        {
            while (rows?.Read() == true)
            {
                if (rows.Line < part.FirstLine || rows.IsBlank())
                    continue;
                if (rows.Count > part.Width && !rows.IsBlank(part.Width))
                    throw Heading.WrongWidth(rows, part.Width, part.File.Name);
                return true;
            }

            return false;
        }
    }
}
