using ForecastService.Core.Faults;

namespace ForecastService.Data;

/// <summary>How much input is read before it is refused.</summary>
/// <param name="Bytes">The size of all files together, unpacked.</param>
/// <param name="Cells">Rows times variables, as read and again on the time grid.</param>
public sealed record ReadLimits(long Bytes, long Cells)
{
    public const int Columns = 20_000;

    /// <summary>The variables of a long file.</summary>
    public const int Series = 200_000;

    public const int LineLength = 2_000_000;
    public const int FilesInArchive = 1000;
    public const int FilesInFolder = 20_000;

    /// <summary>A grid longer than <see cref="SmallGrid"/> may have this many steps for each time in the file.</summary>
    public const int StepsPerTime = 10;

    public const int SmallGrid = 1000;

    /// <summary>Both are so many times larger where a step without a row is zero.</summary>
    public const int MoreStepsForZeros = 10;

    /// <summary>For files and standard input.</summary>
    public static ReadLimits Files { get; } = new(2000L << 20, 200_000_000);

    /// <summary>For the body of a request, which shares its memory with others.</summary>
    public static ReadLimits Bodies { get; } = new(64L << 20, 16_000_000);

    /// <summary>Is told of the unpacked bytes, or of the cells, before they are held in memory. It may refuse.</summary>
    public Action<long, long>? Holding { get; init; }

    /// <summary>Those of <see cref="Bodies"/>, or more where the operator allows bodies larger than a quarter of that.</summary>
    public static ReadLimits ForBodiesOf(long bytes)
    {
        double times = Math.Max(1, 4.0 * bytes / Bodies.Bytes);
        return new((long)Math.Min(Files.Bytes, times * Bodies.Bytes), (long)Math.Min(Files.Cells, times * Bodies.Cells));
    }

    internal static void CheckColumns(long columns, string name)
    {
        if (columns > Columns)
        {
            throw new InputException(
                name,
                $"'{name}' has more than {Columns} columns or series.",
                "Keep those that you need, or give a row to each series and time.");
        }
    }

    internal static void CheckSeries(long series, string name)
    {
        if (series > Series)
            throw new InputException(name, $"'{name}' has more than {Series} series.", "Keep those that you need, or split the file.");
    }

    internal void CheckBytes(long bytes, string name)
    {
        if (bytes > Bytes)
        {
            throw new InputException(
                name,
                $"'{name}' takes the input past the limit of {Bytes >> 20} MiB, unpacked.",
                "Export fewer rows or columns.");
        }

        Holding?.Invoke(bytes, 0);
    }

    internal void CheckCells(double cells, string name)
    {
        if (cells > Cells)
        {
            throw new InputException(
                name, $"'{name}' makes more than {Cells} values, gaps included.", "Export fewer rows or variables.");
        }

        Holding?.Invoke(0, (long)cells);
    }
}
