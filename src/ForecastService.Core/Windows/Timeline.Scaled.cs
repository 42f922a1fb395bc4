using System.Numerics.Tensors;
using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>
/// The timeline of a model that scales by window. In a panel each series has a window of its own at every row, numbered
/// <c>row × series + its index</c>, so that windows are still in order of time.
/// </summary>
public sealed partial class Timeline
{
    /// <summary>After a nearly flat window, an ordinary value is thousands of scales away. Fits see it this far outside the window.</summary>
    private const float FarthestActual = 100;

    /// <summary>For each series, the rows by which it was moved later to line its end up with the others'.</summary>
    public IReadOnlyList<int>? Shifts { get; init; }

    /// <summary>The names of what is forecast: the model's targets, or all of a panel's series.</summary>
    public IReadOnlyList<string> TargetNames => Spec.IsPanel ? Series.Names : Spec.TargetNames();

    public int WindowsPerRow => Spec.IsPanel ? Series.Names.Count : 1;

    private Extent[] Extents => field ??= [.. Series.Values.Select(Extent.Of)];

    /// <summary>The row of a window's first step.</summary>
    public int RowOf(int window) => window / WindowsPerRow;

    /// <summary>Which of <see cref="Series"/> one of the model's variables reads in a window.</summary>
    public int ColumnOf(int window, int variable) => Spec.IsPanel ? window % WindowsPerRow : variable;

    public int[] WindowsAt(int row) => [.. Enumerable.Range(row * WindowsPerRow, WindowsPerRow)];

    /// <summary>A row for a window on a line on which a panel's series follow one another, a horizon apart.</summary>
    public int PooledRow(int window) => window % WindowsPerRow * (Series.Rows + Spec.Horizon) + RowOf(window);

    /// <summary>The most rows that a series spans before a row, from its first value to its last.</summary>
    public int LongestSpan(int until) => Extents.Max(extent => Math.Min(extent.End, until) - extent.First);

    /// <summary>The targets as a window scales them; null unless the model scales by window.</summary>
    public Variable[]? ScaledTargets(int window) => Spec.ScalesByWindow
        ? [.. Spec.Variables.Take(Spec.Targets).Select((variable, v) => Scale(window, v)?.Variable ?? variable)]
        : null;

    /// <summary>What each of <see cref="TargetNames"/> is divided by in a score.</summary>
    public double[] ScoreScales(int until) => Spec.IsPanel
        ? [.. Series.Values.Select(values => Variable.Describe("", values.AsSpan(0, until)).Scale)]
        : Spec.TargetScales();

    private ScaledWindow? Scale(int window, int variable)
    {
        int row = RowOf(window), column = ColumnOf(window, variable);
        double[] given = Gaps.Slice(Series.Values[column], row - Spec.Context, Spec.Context);
        Slotted(window)?.ToSlots<double>(given);
        return ScaledWindow.Of(Spec, Series.Names[column], given, Extents[column].FirstNegative < row);
    }

    /// <summary>The grid position of a window's first step.</summary>
    private long StartOf(int window) => Series.Start + RowOf(window) - (Shifts?[ColumnOf(window, 0)] ?? 0);

    private SlottedWindow? Slotted(int window) => Spec.Clock is null ? null : SlottedWindow.Of(Spec, StartOf(window));

    /// <summary>
    /// A series' first windows are left out: it is forecast from a single value if need be, but not learnt from or scored on one.
    /// </summary>
    private IEnumerable<int> ScaledWindows(Period period)
    {
        int typical = Extents.Select(extent => extent.End - extent.First).Order().ElementAt(Extents.Length / 2);
        int history = Math.Clamp(typical / 3, 2, Math.Max(8, 2 * Spec.Season));
        for (int row = period.From; row < period.To; row++)
        {
            for (int column = 0; column < WindowsPerRow; column++)
            {
                if (Spec.IsPanel ? row >= Extents[column].First + history && row < Extents[column].End : row >= history)
                    yield return row * WindowsPerRow + column;
            }
        }
    }

    private WindowBatch GatherScaled(ReadOnlySpan<int> windows)
    {
        int count = windows.Length, variables = Spec.Variables.Count, context = Spec.Context;
        var batch = new WindowBatch(count, new float[count * variables * context], new float[count * CalendarTerms.Count], [], [])
        {
            Observed = new float[count * variables * context],
            Floor = new float[count * variables],
            LeapDay = new float[count],
        };
        for (int b = 0; b < count; b++)
        {
            long start = StartOf(windows[b]);
            CalendarTerms.Write(Spec.Grid, start, batch.Calendar.AsSpan(b * CalendarTerms.Count, CalendarTerms.Count));
            batch.LeapDay[b] = CalendarTerms.DaysToLeapDay(Spec.Grid, start);
            for (int v = 0, at = b * variables; v < variables; v++, at++)
            {
                if (Scale(windows[b], v) is not { } scaled)
                    continue;
                float[] values = scaled.Variable.Standardise(scaled.Filled);
                values.CopyTo(batch.Window, at * context);
                batch.Floor[at] = scaled.Floor(values);
                for (int t = 0; t < context; t++)
                    batch.Observed[at * context + t] = double.IsNaN(scaled.Given[t]) ? 0 : 1;
            }
        }
        return batch;
    }

    private void GatherScaledActuals(int window, int target, int until, Span<float> actuals)
    {
        if (Scale(window, target) is not { Variable: { IsConstant: false } variable } scaled)
            return;
        double[] values = Series.Values[ColumnOf(window, target)];
        float least = variable.Standardise(TensorPrimitives.Min<double>(scaled.Filled)) - FarthestActual;
        float most = variable.Standardise(TensorPrimitives.Max<double>(scaled.Filled)) + FarthestActual;
        for (int h = 0, row = RowOf(window); h < actuals.Length && row < until; h++, row++)
            actuals[h] = Math.Clamp(variable.Standardise(values[row]), least, most);
    }

    /// <param name="End">The row after its last value.</param>
    private readonly record struct Extent(int First, int End, int FirstNegative)
    {
        public static Extent Of(double[] values) => new(
            Gaps.FirstKnown(values),
            Gaps.EndOfKnown(values),
            Array.FindIndex(values, value => value < 0) is >= 0 and var row ? row : values.Length);
    }
}
