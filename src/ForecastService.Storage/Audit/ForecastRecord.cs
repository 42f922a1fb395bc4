using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Databases;

namespace ForecastService.Storage.Audit;

/// <summary>
/// A forecast as an audit record, exact to the bit but for its reasons. Its numbers are sections, each with every variable's
/// <see cref="PackedNumbers"/>: the forecast with its intervals, each quantile, and the shadow. The <see cref="PackedReasons"/> follow.
/// </summary>
public static class ForecastRecord
{
    private const int LargestPooled = 1 << 20;

    public static AuditRecord Pack(Forecast forecast, AuditOrigin origin, Guid? id = null)
    {
        // [section][table][variable][step]
        List<double[][][]> sections =
        [
            [forecast.Baseline, forecast.Values, .. forecast.Intervals.SelectMany(interval => new[] { interval.Lower, interval.Upper })],
            .. forecast.Quantiles.Select(quantile => new[] { quantile.Baseline, quantile.Values }),
        ];
        if (forecast.Shadow is not null)
            sections.Add([forecast.Shadow]);

        int variables = forecast.Variables.Count, length = 0;
        byte[] bytes = ArrayPool<byte>.Shared.Rent(variables * sections.Sum(each => PackedNumbers.MostBytes(each.Length, forecast.Horizon)));
        long[] wholes = ArrayPool<long>.Shared.Rent(sections[0].Length * forecast.Horizon);
        foreach (double[][][] tables in sections)
        {
            var rows = new double[tables.Length][];
            for (int v = 0; v < variables; v++)
            {
                for (int table = 0; table < rows.Length; table++)
                    rows[table] = tables[table][v];

                length += PackedNumbers.Write(rows, wholes, bytes.AsSpan(length));
            }
        }

        IReadOnlyList<Reasons> reasons = forecast.Reasons ?? [];
        int width = ReasonWidth(reasons, room: (length + forecast.Variables.Sum(name => name.Length)) / 2);
        var numbers = new byte[length + reasons.Sum(own => PackedReasons.Size(own, width))];
        bytes.AsSpan(0, length).CopyTo(numbers);
        Span<byte> rest = numbers.AsSpan(length);
        foreach (Reasons own in reasons)
            PackedReasons.Write(own, width, ref rest);

        // The pool would keep a large array for each thread, unseen by the memory budget.
        if (bytes.Length <= LargestPooled)
        {
            ArrayPool<byte>.Shared.Return(bytes);
            ArrayPool<long>.Shared.Return(wholes);
        }

        var layout = new ForecastDetail(
            forecast.Grid, forecast.Start, forecast.Variables, [.. forecast.Intervals.Select(i => i.Level)], forecast.Warnings)
        {
            PackedSteps = forecast.Horizon,
            Delay = forecast.Delay,
            Quantiles = forecast.Quantiles.Count > 0 ? [.. forecast.Quantiles.Select(quantile => quantile.Level)] : null,
            HasShadow = forecast.Shadow is not null,
            ReasonWidth = forecast.Reasons is null ? 0 : width,
        };
        return AuditRecord.Of(AuditKinds.Forecast, origin, layout, numbers, id);
    }

    /// <param name="withReasons">Whether to read them too, if the record has them.</param>
    public static Forecast Unpack(AuditRecord record, bool withReasons = false)
    {
        var layout = StoredJson.Read<ForecastDetail>(record.Detail);
        ReadOnlySpan<byte> numbers = record.Numbers;
        double[][][] tables = layout.Horizon is { } steps
            ? Plain(numbers, layout.Variables.Count, steps)
            : Section(ref numbers, 2 + 2 * layout.Levels.Length, layout);
        List<QuantileForecast> quantiles = [];
        foreach (double level in layout.Quantiles ?? [])
        {
            double[][][] pair = Section(ref numbers, 2, layout);
            quantiles.Add(new QuantileForecast(level, pair[1], pair[0]));
        }

        Interval[] intervals = [.. layout.Levels.Select((level, i) => new Interval(level, tables[2 + 2 * i], tables[3 + 2 * i]))];
        var forecast = new Forecast(layout.Grid, layout.Start, layout.Variables, tables[1], tables[0], intervals, layout.Warnings)
        {
            Delay = layout.Delay,
            Quantiles = quantiles,
            Shadow = layout.HasShadow ? Section(ref numbers, 1, layout)[0] : null,
        };
        return withReasons && layout.ReasonWidth > 0 ? forecast with { Reasons = ReasonsOf(forecast, numbers, layout.ReasonWidth) } : forecast;
    }

    /// <summary>What a record forecasts, without unpacking its numbers.</summary>
    public static (IReadOnlyList<string> Variables, IEnumerable<string> Times) Subject(AuditRecord record)
    {
        var layout = StoredJson.Read<ForecastDetail>(record.Detail);
        return (layout.Variables, Enumerable.Range(0, layout.Horizon ?? layout.PackedSteps).Select(h => layout.Grid.Format(layout.Start + h)));
    }

    /// <summary>The size of any record's numbers once they are unpacked, in doubles, without reasons.</summary>
    public static long CountNumbers(AuditRecord record) =>
        record.Kind == AuditKinds.Forecast && StoredJson.Read<ForecastDetail>(record.Detail) is { Horizon: null } layout
            ? (long)layout.Variables.Count * layout.PackedSteps
                * (2 + 2 * layout.Levels.Length + 2 * (layout.Quantiles?.Length ?? 0) + (layout.HasShadow ? 1 : 0))
            : (record.Numbers?.Length ?? 0) / sizeof(double);

    /// <summary>The most bytes for each number of the reasons at which they fit the room, but at least one.</summary>
    private static int ReasonWidth(IReadOnlyList<Reasons> reasons, long room)
    {
        long narrowest = reasons.Sum(own => PackedReasons.Size(own, 1));
        long numbers = reasons.Sum(own => PackedReasons.Size(own, 2)) - narrowest;
        return (int)Math.Clamp(1 + (room - narrowest) / Math.Max(1, numbers), 1, PackedReasons.Widest);
    }

    private static Reasons[] ReasonsOf(Forecast forecast, ReadOnlySpan<byte> numbers, int width)
    {
        IReadOnlyList<QuantileForecast> sets = forecast.Quantiles is [] ? [new(0.5, forecast.Values, forecast.Baseline)] : forecast.Quantiles;
        var reasons = new Reasons[forecast.Variables.Count];
        for (int v = 0; v < reasons.Length; v++)
        {
            double[] correction = [.. sets.SelectMany(set => set.Values[v].Zip(set.Baseline[v], (value, baseline) => value - baseline))];
            reasons[v] = PackedReasons.Read(ref numbers, width, correction, forecast.Horizon);
        }

        return reasons;
    }

    /// <returns>[table][variable][step]</returns>
    private static double[][][] Section(ref ReadOnlySpan<byte> numbers, int tables, ForecastDetail layout)
    {
        var variables = new double[layout.Variables.Count][][];
        for (int v = 0; v < variables.Length; v++)
            variables[v] = PackedNumbers.Read(ref numbers, tables, layout.PackedSteps);

        return [.. Enumerable.Range(0, tables).Select(table => Array.ConvertAll(variables, rows => rows[table]))];
    }

    /// <summary>0.1.0 stored doubles: the forecast, the baseline, and then the bounds, each [variable, step].</summary>
    private static double[][][] Plain(ReadOnlySpan<byte> numbers, int variables, int steps)
    {
        double[][][] tables = [.. MemoryMarshal.Cast<byte, double>(numbers).ToArray().Chunk(steps).Chunk(variables)];
        return [tables[1], tables[0], .. tables[2..]];
    }

    private sealed record ForecastDetail(
        TimeGrid Grid, long Start, IReadOnlyList<string> Variables, decimal[] Levels, IReadOnlyList<string> Warnings)
    {
        /// <summary>Only in the records of 0.1.0. Without it that version fails on a packed record, and does not misread it.</summary>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public int? Horizon { get; init; }

        public int PackedSteps { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public int Delay { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public double[]? Quantiles { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public bool HasShadow { get; init; }

        /// <summary>The bytes of each number of the reasons; 0 where none were kept.</summary>
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public int ReasonWidth { get; init; }
    }
}
