using System.Text;
using ForecastService.Data.Layouts;
using ForecastService.Data.Sources;
using ForecastService.Data.Text;

namespace ForecastService.Data.Formats;

/// <summary>Tells a format by its content.</summary>
internal static class Sheets
{
    /// <summary>A sheet for each file, or for each that an archive holds, with its size. Those of a partitioned table make one.</summary>
    public static IEnumerable<(Sheet Sheet, long Bytes)> OpenAll(IEnumerable<Source> files, Reading reading)
    {
        List<Source> partitioned = [];
        long bytes = 0;
        foreach (Source source in files.SelectMany(file => Archives.Unpack(file, reading)))
        {
            reading.Name = source.Name;
            reading.Limits.CheckBytes(bytes += source.Length, source.Name);
            if (source.Partitions.Length > 0 || partitioned.Count > 0)
                partitioned.Add(source);
            else
                yield return (Open(source, reading), source.Length);
        }

        if (partitioned.Count > 0)
            yield return (PartitionedSheet.Open(partitioned, reading), partitioned.Sum(source => source.Length));
    }

    public static Sheet Open(Source source, Reading reading)
    {
        byte[] head = source.Head(8);
        if (Archives.IsZip(head) || head is [0xD0, 0xCF, 0x11, 0xE0, ..])
            return Workbook.Open(source.Seekable(reading.Limits), reading);
        if (head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1',
            < (byte)' ' and not ((byte)'\t' or (byte)'\r' or (byte)'\n'), ..])
        {
            return ParquetFile.Open(source.Seekable(reading.Limits), reading);
        }

        (Encoding encoding, TextSurvey survey) = Encodings.Detect(source, reading);
        if (JsonRecords.Begins(survey.Head))
            return JsonRecords.Open(source, encoding, reading);
        if (survey.Head.AsSpan().TrimStart() is ['<', '!' or '?', ..] or ['<', 'h' or 'H', 't' or 'T', ..])
        {
            throw reading.Fault(
                $"'{source.Name}' is a web page or XML, not a table.", "Download the data itself, or save it as CSV or .xlsx.");
        }

        if (survey.LongestLine > ReadLimits.LineLength)
        {
            throw reading.Fault(
                $"'{source.Name}' has a line of more than {ReadLimits.LineLength} characters.",
                "Give a table with one row a line.");
        }

        if (TsfFile.TryOpen(survey.Head, () => Encodings.Open(source, encoding), reading) is { } series)
            return series;

        Dialect dialect = Dialects.Detect(survey.Head, reading);
        reading.Detect("format", dialect.Description);
        return new Sheet(() => dialect.Open(Encodings.Open(source, encoding), source.Name))
        {
            Lines = survey.Lines,
            Separator = dialect.Separator,
        };
    }
}
