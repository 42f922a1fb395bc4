using System.Buffers.Binary;
using ForecastService.Core.Correction;

namespace ForecastService.Storage.Audit;

/// <summary>
/// One variable's <see cref="Reasons"/> in few bytes. Two bytes say which parts acted. The last of those is not stored, as it is
/// what the others leave of the correction, so the parts add up however they were rounded. The others are whole numbers of a unit
/// such as 0.002, in a width that the record chooses. The recent error, which is only ever put in words, has one byte a step.
/// </summary>
internal static class PackedReasons
{
    public const int Widest = 4;

    private const int HasRecent = 1 << 14, IsByPhase = 1 << 15;

    private static readonly Part[] Parts = Enum.GetValues<Part>();

    public static long Size(Reasons reasons, int width) =>
        sizeof(ushort)
        + (reasons.Parts.Count > 1 ? 1 + (long)(reasons.Parts.Count - 1) * reasons.Parts[0].Change.Length * width : 0)
        + (KeepsRecent(reasons) ? sizeof(ushort) + 1 + reasons.RecentError.Length : 0);

    /// <param name="output">It is moved past what is written.</param>
    public static void Write(Reasons reasons, int width, ref Span<byte> output)
    {
        var parts = reasons.Parts.OrderBy(each => each.Part).ToArray();
        int flags = (KeepsRecent(reasons) ? HasRecent : 0) | (reasons.IsByPhase ? IsByPhase : 0);
        WriteShort(flags | parts.Sum(each => 1 << (int)each.Part), ref output);
        if (parts.Length > 1)
            WriteRows([.. parts[..^1].Select(each => each.Change)], width, ref output);
        if (!KeepsRecent(reasons))
            return;
        WriteShort(Math.Min(reasons.RecentSteps, ushort.MaxValue), ref output);
        WriteRows([reasons.RecentError], 1, ref output);
    }

    /// <param name="correction">The forecast less the baseline, laid out as the parts are. It becomes the last part.</param>
    public static Reasons Read(ref ReadOnlySpan<byte> input, int width, double[] correction, int steps)
    {
        int flags = ReadShort(ref input);
        Part[] parts = Array.FindAll(Parts, part => (flags & (1 << (int)part)) != 0);
        double unit = 0;
        double[][] rows = parts.Length > 1 ? ReadRows(ref input, parts.Length - 1, correction.Length, width, out unit) : [];
        for (int cell = 0; cell < correction.Length; cell++)
            correction[cell] = double.IsNaN(correction[cell]) ? 0 : Rest(rows, cell, correction[cell], unit);

        var reasons = new Reasons([.. parts.Zip([.. rows, correction])]) { IsByPhase = (flags & IsByPhase) != 0 };
        return (flags & HasRecent) == 0
            ? reasons
            : reasons with { RecentSteps = ReadShort(ref input), RecentError = ReadRows(ref input, 1, steps, 1, out _)[0] };
    }

    private static bool KeepsRecent(Reasons reasons) => reasons.Parts.Count > 0 && reasons.RecentError.Length > 0;

    /// <summary>What the rows leave of a correction. What their rounding explains goes to the largest, so that an idle stage stays at 0.</summary>
    private static double Rest(double[][] rows, int cell, double correction, double unit)
    {
        double[]? largest = null;
        double rounding = 0;
        foreach (double[] row in rows)
        {
            if (row[cell] == 0)
                continue;
            correction -= row[cell];
            rounding += Math.Abs(row[cell]) > unit ? unit / 2 : unit;
            largest = largest is null || Math.Abs(row[cell]) > Math.Abs(largest[cell]) ? row : largest;
        }

        if (largest is null || Math.Abs(correction) > rounding * (1 + 1e-6))
            return correction;
        largest[cell] += correction;
        return 0;
    }

    private static void WriteRows(double[][] rows, int width, ref Span<byte> output)
    {
        double most = (1L << (8 * width - 1)) - 1, largest = 0;
        foreach (double[] row in rows)
        {
            foreach (double value in row)
                largest = double.MaxNumber(largest, Math.Abs(value));
        }

        int scale = (int)Math.Clamp(3 * Math.Floor(Math.Log10(largest / most)), sbyte.MinValue, sbyte.MaxValue);
        while (scale < sbyte.MaxValue && Value(1, scale) * most < largest)
            scale++;

        double unit = Value(1, scale);
        int at = 0;
        output[at++] = (byte)scale;
        foreach (double[] row in rows)
        {
            foreach (double value in row)
            {
                // A stage that acted stays in sight, however little it did.
                double units = Math.Abs(value) > 0 ? Math.Clamp(Math.Round(Math.Abs(value) / unit), 1, most) : 0;
                for (int i = 0, whole = (int)Math.CopySign(units, value); i < width; i++)
                    output[at++] = (byte)(whole >> (8 * i));
            }
        }

        output = output[at..];
    }

    private static double[][] ReadRows(ref ReadOnlySpan<byte> input, int count, int cells, int width, out double unit)
    {
        int scale = (sbyte)input[0], at = 1;
        var rows = new double[count][];
        for (int row = 0; row < count; row++)
        {
            rows[row] = new double[cells];
            for (int cell = 0; cell < cells; cell++, at += width)
            {
                int whole = (sbyte)input[at + width - 1];
                for (int i = width - 2; i >= 0; i--)
                    whole = (whole << 8) | input[at + i];

                rows[row][cell] = Value(whole, scale);
            }
        }

        input = input[at..];
        unit = Value(1, scale);
        return rows;
    }

    /// <summary>The units are 1, 2, 5, 10 and so on, both ways. Dividing by a power of ten gives the nearest short decimal.</summary>
    private static double Value(double whole, int scale)
    {
        int power = (int)Math.Floor(scale / 3.0);
        whole *= (scale - 3 * power) switch { 0 => 1, 1 => 2, _ => 5 };
        return power < 0 ? whole / Math.Pow(10, -power) : whole * Math.Pow(10, power);
    }

    private static void WriteShort(int value, ref Span<byte> output)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)value);
        output = output[sizeof(ushort)..];
    }

    private static int ReadShort(ref ReadOnlySpan<byte> input)
    {
        int value = BinaryPrimitives.ReadUInt16LittleEndian(input);
        input = input[sizeof(ushort)..];
        return value;
    }
}
