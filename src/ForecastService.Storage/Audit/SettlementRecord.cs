using System.Runtime.InteropServices;
using ForecastService.Core.Calendars;
using ForecastService.Core.Streams;
using ForecastService.Storage.Databases;

namespace ForecastService.Storage.Audit;

/// <summary>What became of one value of one forecast.</summary>
/// <param name="Start">The first time of its forecast.</param>
/// <param name="Step">From 1.</param>
/// <param name="Actual">NaN if it expired.</param>
public sealed record SettledValue(
    string Variable, string Start, int Step, string Time, double Baseline, double Forecast, double Actual);

/// <summary>The values that one call settled, revised or expired, as one audit record. One window can settle hundreds.</summary>
public static class SettlementRecord
{
    public static bool Is(AuditRecord record) =>
        record.Kind is AuditKinds.Settlement or AuditKinds.Revision or AuditKinds.Expiry or AuditKinds.Replacement;

    public static int Count(AuditRecord record) => MemoryMarshal.Cast<byte, Packed>(record.Numbers).Length;

    public static IEnumerable<SettledValue> Unpack(AuditRecord record)
    {
        var (grid, variables) = StoredJson.Read<SettlementDetail>(record.Detail);
        return Values(record.Numbers).Select(value => new SettledValue(
            variables[value.Variable],
            grid.Format(value.Start),
            value.Step + 1,
            grid.Format(value.Start + value.Step),
            value.Baseline,
            value.Forecast,
            value.Actual));
    }

    /// <summary>Those to which its values refer by number.</summary>
    internal static IReadOnlyList<string> Variables(AuditRecord record) => StoredJson.Read<SettlementDetail>(record.Detail).Variables;

    internal static Packed[] Values(byte[]? numbers) => MemoryMarshal.Cast<byte, Packed>(numbers).ToArray();

    internal static AuditRecord Pack(
        SettlementKind kind, IEnumerable<Settlement> values, TimeGrid grid, IReadOnlyList<string> variables, AuditOrigin origin)
    {
        // It names only the variables that it has values of.
        int[] places = [.. values.Select(value => value.Variable).Distinct().Order()];
        string name = kind switch
        {
            SettlementKind.Settled => AuditKinds.Settlement,
            SettlementKind.Revised => AuditKinds.Revision,
            SettlementKind.Replaced => AuditKinds.Replacement,
            _ => AuditKinds.Expiry,
        };
        return AuditRecord.Of(
            name,
            origin,
            new SettlementDetail(grid, [.. places.Select(place => variables[place])]),
            Numbers(values.Select(value => value with { Variable = Array.BinarySearch(places, value.Variable) })));
    }

    internal static byte[] Numbers(IEnumerable<Settlement> values) => MemoryMarshal.AsBytes<Packed>(
        [.. values.Select(value => new Packed(value.Start, value.Variable, value.Step, value.Baseline, value.Served, value.Actual))]).ToArray();

    private sealed record SettlementDetail(TimeGrid Grid, IReadOnlyList<string> Variables);

    /// <summary>The order of these fields is a stored format.</summary>
    internal readonly record struct Packed(long Start, int Variable, int Step, double Baseline, double Forecast, double Actual);
}
