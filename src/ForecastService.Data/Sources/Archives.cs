using System.IO.Compression;
using System.IO.Hashing;
using ForecastService.Core.Faults;

namespace ForecastService.Data.Sources;

/// <summary>Finds the files inside gzip and zip, by content rather than by name.</summary>
internal static class Archives
{
    private const int DeepestNesting = 3;

    private static readonly string[] TableExtensions =
        [".csv", ".tsv", ".tsf", ".xlsx", ".xls", ".parquet", ".json", ".jsonl", ".ndjson", ".gz"];

    public static bool IsZip(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The source itself, or what it holds. A workbook is a zip too, but stays whole.</summary>
    public static IEnumerable<Source> Unpack(Source source, Reading reading, int depth = 0)
    {
        byte[] head = source.Head(4);
        if (head is not [0x1F, 0x8B, ..] && !IsZip(head))
            return [source];
        if (depth == DeepestNesting)
            throw new InputException(source.Name, $"'{source.Name}' holds archives within archives.", "Unpack it first.");

        if (!IsZip(head))
        {
            reading.Detect("packing", "gzip");
            return Unpack(Gzip.Unpack(source, reading.Limits), reading, depth + 1);
        }

        source = source.Seekable(reading.Limits);
        return DamagedFile.Guard(source.Name, "zip", () => Members(source, reading)) is { } members
            ? members.SelectMany(member => Unpack(member, reading, depth + 1))
            : [source];
    }

    private static Source[]? Members(Source source, Reading reading)
    {
        using var zip = new ZipArchive(source.Open());
        if (zip.Entries.Count > ReadLimits.FilesInArchive)
        {
            throw new InputException(
                source.Name, $"'{source.Name}' holds more than {ReadLimits.FilesInArchive} files.", "Join them, or pack fewer.");
        }

        reading.Limits.CheckBytes(zip.Entries.Sum(entry => entry.Length), source.Name);

        if (zip.GetEntry("[Content_Types].xml") is not null)
        {
            foreach (ZipArchiveEntry part in zip.Entries)
                Verify(part, source.Name, reading.Limits);
            return null;
        }

        if (zip.GetEntry("mimetype") is not null)
            throw new InputException(source.Name, $"'{source.Name}' is an OpenDocument file.", "Save it as .xlsx or CSV.");

        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.'))];
        ZipArchiveEntry[] tables =
            [.. files.Where(entry => TableExtensions.Contains(Path.GetExtension(entry.Name).ToLowerInvariant()))];
        if (files.Length == 0)
            throw new InputException(source.Name, $"'{source.Name}' holds no files.", "Pack the table again.");
        if (tables.Length > 0 && tables.Length < files.Length)
            reading.Warn($"Passed over in the archive: {Quoting.List(files.Except(tables).Select(entry => entry.FullName))}.");

        reading.Detect("packing", "zip");
        return [.. (tables.Length > 0 ? tables : files).OrderBy(entry => entry.FullName, StringComparer.Ordinal).Select(entry =>
        {
            Verify(entry, source.Name, reading.Limits);
            using Stream content = entry.Open();
            return Source.Buffer(content, $"{source.Name}/{ColumnNames.Tidy(entry.FullName)}", reading.Limits, (int)entry.Length) with
            {
                Partitions = [.. source.Partitions.Concat(Partition.In(entry.FullName)).DistinctBy(partition => partition.Column)],
            };
        })];
    }

    // ZipArchive does not compare checksums, and a changed digit would pass for data.
    private static void Verify(ZipArchiveEntry entry, string name, ReadLimits limits)
    {
        var checksum = new Crc32();
        using Stream content = entry.Open();
        Source.Drain(content, name, limits, checksum.Append);
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw DamagedFile.Fault(name, "zip", $"the checksum of {Quoting.Quote(entry.FullName)} is wrong");
    }
}
