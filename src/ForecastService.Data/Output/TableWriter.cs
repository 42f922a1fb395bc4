using ForecastService.Core.Calendars;

namespace ForecastService.Data.Output;

/// <summary>
/// Writes a table cell by cell, in any <see cref="TableFormat"/>: <see cref="Begin"/>, a cell for each column and
/// <see cref="EndRow"/> for each row, and <see cref="Finish"/>. Text never becomes a formula. The caller owns the stream.
/// </summary>
public abstract class TableWriter : IDisposable
{
    private const int MostTimes = 10_000;

    private readonly Dictionary<string, IsoTime> times = [];
    private int place;

    private protected TableWriter()
    {
    }

    private protected IReadOnlyList<OutputColumn> Columns { get; private set; } = [];

    /// <summary>Starts the table. A workbook may have several, each on a sheet of that name.</summary>
    public void Begin(string name, IReadOnlyList<OutputColumn> columns)
    {
        if (Columns.Count > 0 && this is not WorkbookWriter)
            throw new InvalidOperationException("Only a workbook holds several tables.");
        Columns = columns;
        WriteHeader(name);
    }

    /// <summary>Text, or in a column of times a time as its grid writes it. Null is an empty cell.</summary>
    public void Text(string? text) => WriteText(place++, text is "" ? null : text);

    /// <summary>NaN is an empty cell.</summary>
    public void Number(double value) => WriteNumber(place++, value, isShare: false);

    /// <summary>A fraction, which a workbook shows as a percentage.</summary>
    public void Share(double value) => WriteNumber(place++, value, isShare: true);

    public void EndRow()
    {
        if (place != Columns.Count)
            throw new InvalidOperationException($"A row has {place} cells, under {Columns.Count} columns.");
        place = 0;
        WriteRow();
    }

    /// <summary>Writes what is still held back. Without it the file is not whole.</summary>
    public abstract void Finish();

    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>The libraries are asynchronous only, and write to files or memory.</summary>
    private protected static void Wait(ValueTask work)
    {
        if (work.IsCompleted)
            work.GetAwaiter().GetResult();
        else
            work.AsTask().GetAwaiter().GetResult();
    }

    private protected abstract void WriteHeader(string name);

    private protected abstract void WriteText(int column, string? text);

    private protected abstract void WriteNumber(int column, double value, bool isShare);

    private protected abstract void WriteRow();

    private protected abstract void Release();

    /// <summary>Many rows have the same few times.</summary>
    private protected IsoTime TimeOf(string text)
    {
        if (times.TryGetValue(text, out IsoTime time))
            return time;
        if (times.Count == MostTimes)
            times.Clear();
        return times[text] = IsoTime.Parse(text, "time");
    }
}
