using System.Security.Cryptography;
using System.Text;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.Streams.State;

namespace ForecastService.Storage.Streams;

/// <summary>
/// The id of a stream's forecast is a hash of its request, so a repeat finds its own audit record, whichever protocol it
/// comes by and in whatever order it names its variables.
/// </summary>
internal static class RequestId
{
    /// <summary>A request whose forecast has been replaced is no repeat when it comes again, and gets the next id of a chain.</summary>
    public static Guid Of(HeldStream held, ForecastRequest request)
    {
        Guid id = Of(held.Id, held.Generation, request);
        while (held.Stream.WasReplaced(id))
            id = FromHash(SHA256.HashData(id.ToByteArray()));
        return id;
    }

    public static Guid Of(string stream, int generation, ForecastRequest request)
    {
        // No id has a space, so a later stream of the same id shares no request with any other.
        stream = generation > 1 ? FormattableString.Invariant($"{stream} {generation}") : stream;
        using var sha256 = SHA256.Create();
        using var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, sha256, CryptoStreamMode.Write)));
        string levels = string.Join(',', request.Levels.Distinct().Order().Select(Levels.Name));
        foreach (string? text in (string?[])[stream, request.End, request.Start, levels])
            writer.Write(text ?? "");
        // What 0.1.0 did not have counts only where it is set, so that its ids still match.
        var rivals = request.Rivals?.OrderBy(rival => rival.Key, StringComparer.Ordinal).ToList() ?? [];
        rivals.ForEach(rival => writer.Write(rival.Key));
        if (request.Replace)
            writer.Write(request.Replace);
        List<IReadOnlyDictionary<string, double[]>?> tables =
            [request.Series, request.Baseline, request.PastBaseline, .. rivals.Select(rival => rival.Value)];
        if (request.Future is { Count: > 0 })
            tables.Add(request.Future);
        foreach (var (level, table) in request.Quantiles?.OrderBy(quantile => quantile.Key).AsEnumerable() ?? [])
        {
            writer.Write(level);
            tables.Add(table);
        }

        if (request.Locked is { Count: > 0 })
            tables.AddRange(null, request.Locked);
        foreach (IReadOnlyDictionary<string, double[]>? table in tables)
        {
            writer.Write(table?.Count ?? 0);
            foreach (var (name, values) in table?.OrderBy(variable => variable.Key, StringComparer.Ordinal).AsEnumerable() ?? [])
            {
                writer.Write(name);
                writer.Write(values.Length);

                // Languages differ in the bits of their NaN.
                Array.ForEach(values, value => writer.Write(double.IsNaN(value) ? -1L : BitConverter.DoubleToInt64Bits(value)));
            }
        }

        writer.Close();
        return FromHash(sha256.Hash!);
    }

    public static Guid OfHistory(string stream, int generation, byte[] fingerprint) =>
        FromHash(
            SHA256.HashData([.. Encoding.UTF8.GetBytes(FormattableString.Invariant($"history {stream} {generation} ")), .. fingerprint]));

    /// <summary>Of forecasts that were made together, that which came so many before the last.</summary>
    public static Guid Before(Guid last, int count) =>
        count == 0 ? last : FromHash(SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{last} {count}"))));

    /// <summary>RFC 9562's version 8, which is for ids that are made in one's own way.</summary>
    private static Guid FromHash(byte[] hash)
    {
        hash[6] = (byte)(hash[6] & 0x0F | 0x80);
        hash[8] = (byte)(hash[8] & 0x3F | 0x80);
        return new Guid(hash.AsSpan(0, 16), bigEndian: true);
    }
}
