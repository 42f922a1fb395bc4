using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>
/// A series made ready for one model. A window is named by the row of its forecast's first step, and is a view:
/// <see cref="Gather"/> copies out only rows that were known when that forecast was made.
/// </summary>
public sealed partial class Timeline
{
    private readonly double[][] filled;
    private readonly int[] firstKnown;
    private readonly float[][] standardised;
    private readonly float[][] pastErrors;
    private readonly Dictionary<int, IssuedForecast> issued;

    /// <param name="series">The model's variables in its order, on its grid.</param>
    /// <param name="outside">The outside forecasts of its targets, if it corrects those.</param>
    public Timeline(ModelSpec spec, Series series, OutsideForecasts? outside = null)
    {
        Spec = spec;
        Series = series;
        Outside = outside;
        filled = [.. series.Values.Take(spec.Variables.Count).Select(values => SeasonalFill.FromPast(values, spec))];
        firstKnown = [.. series.Values.Select(values => Gaps.FirstKnown(values))];
        standardised = [.. filled.Select((values, v) => spec.Variables[v].Standardise(values))];
        pastErrors = [.. outside?.Latest.Select(StandardisedErrors) ?? []];
        issued = outside?.Issued.ToDictionary(forecast => forecast.Row) ?? [];
    }

    public ModelSpec Spec { get; private set; }

    public Series Series { get; }

    public OutsideForecasts? Outside { get; }

    /// <summary>The same rows under a spec with the same variables, such as one with another context.</summary>
    public Timeline For(ModelSpec spec)
    {
        var timeline = (Timeline)MemberwiseClone();
        timeline.Spec = spec;
        return timeline;
    }

    /// <summary>The windows whose forecasts lie within a period. If it is too short for any, those that start in it.</summary>
    public int[] Windows(Period period)
    {
        int[] whole = Starting(period with { To = Math.Max(period.From, period.To - Spec.Horizon + 1) });
        return whole.Length > 0 ? whole : Starting(period);
    }

    /// <summary>The windows whose forecasts start in a period.</summary>
    public int[] Starting(Period period) =>
        Spec.ScalesByWindow ? [.. ScaledWindows(period)]
        : Outside is null ? [.. Enumerable.Range(period.From, period.Length).Where(row => row >= Spec.Context)]
        : [.. Outside.Issued.Select(forecast => forecast.Row).Where(row => row >= period.From && row < period.To)];

    /// <summary>
    /// The steps before a window's first whose actuals it cannot know: the delay, or more if it was issued earlier.
    /// </summary>
    public int Delay(int row) => Outside is null ? Spec.Delay : Math.Max(Spec.Delay, issued[row].Notice);

    /// <summary>
    /// What feedback takes a forecast's mean and quantiles from in a model that may not read later steps: the outside forecasts
    /// for the window's last horizon. Null for any other model.
    /// </summary>
    public double[]? EarlierForecasts(int row, int target)
    {
        int length = Math.Min(Spec.Horizon, Spec.Context);
        return Spec.StartsStated == false ? Gaps.Slice(Outside!.Latest[target], row - Spec.Delay - length, length) : null;
    }

    /// <summary>What each of the model's rivals proposes: its difference from the baseline, [target, step]; 0 where it is missing.</summary>
    public IEnumerable<float[]> RivalProposals(int row) => Spec.Rivals.Select(rival => (
        from v in Enumerable.Range(0, Spec.Targets)
        let values = issued[row].Rivals.GetValueOrDefault(rival)?[v]
        from h in Enumerable.Range(0, Spec.Horizon)
        let difference = (values?[h] - issued[row].Values[v][h]) / Spec.Variables[v].Scale ?? 0
        select double.IsNaN(difference) ? 0 : (float)Math.Clamp(difference, -Variable.Limit, Variable.Limit)).ToArray());

    public WindowBatch Gather(ReadOnlySpan<int> rows)
    {
        if (Spec.ScalesByWindow)
            return WithKnown(GatherScaled(rows), rows);
        int variables = Spec.Variables.Count, context = Spec.Context, outside = Spec.IsOutside ? Spec.Targets : 0;
        var batch = new WindowBatch(
            rows.Length,
            new float[rows.Length * variables * context],
            new float[rows.Length * CalendarTerms.Count],
            new float[rows.Length * outside * Spec.Horizon],
            new float[rows.Length * outside * context]);

        for (int b = 0; b < rows.Length; b++)
        {
            int end = rows[b] - Spec.Delay, known = rows[b] - Delay(rows[b]);
            CalendarTerms.Write(
                Spec.Grid, Series.Start + rows[b], batch.Calendar.AsSpan(b * CalendarTerms.Count, CalendarTerms.Count));
            for (int v = 0; v < variables; v++)
            {
                // Leading gaps hold the first value, which a window that ends before it must not see.
                if (HasHistory(v, rows[b]))
                {
                    Span<float> window = batch.Window.AsSpan((b * variables + v) * context, context);
                    CopyHistory(
                        standardised[v], end, known, window, before: standardised[v][0], after: standardised[v][known - 1]);
                    Slotted(rows[b])?.ToSlots(window);
                }
            }

            for (int v = 0; v < outside; v++)
            {
                CopyHistory(pastErrors[v], end, known, batch.PastErrors.AsSpan((b * outside + v) * context, context), 0, 0);
                double[] given = Gaps.Fill(issued[rows[b]].Values[v]);
                for (int h = 0; h < given.Length; h++)
                    batch.Given[(b * outside + v) * Spec.Horizon + h] = double.IsNaN(given[h])
                        ? 0
                        : Spec.Variables[v].Standardise(given[h]);
            }
        }

        return WithKnown(batch, rows);
    }

    /// <summary>
    /// A target's baseline in the user's units. A baseline that only repeats given numbers is taken from them, to the digit;
    /// any other from the graph's standardised output.
    /// </summary>
    public double[] Baseline(int row, int target, ReadOnlySpan<float> fromGraph)
    {
        if (Spec.IsOutside)
            return issued[row].Values[target];
        SlottedWindow? slotted = Slotted(row);
        double[] baseline = Gaps.Empty(Spec.Horizon);
        if (Spec.ScalesByWindow && Scale(row, target) is { } own)
        {
            baseline = Baseline(own.Variable, own.Filled, fromGraph);
        }
        else if (!Spec.ScalesByWindow && HasHistory(target, row))
        {
            Span<double> history = slotted is null ? filled[target].AsSpan(0, row) : filled[target].AsSpan(row - Spec.Context, Spec.Context).ToArray();
            slotted?.ToSlots(history);
            baseline = Baseline(Spec.Variables[target], history, fromGraph);
        }

        slotted?.ToSteps<double>(baseline);
        return baseline;
    }

    /// <summary>A graph's output for a window, [target, slot], by steps.</summary>
    public float[] BySteps(int window, float[] output)
    {
        if (Slotted(window) is not { } slotted)
            return output;
        float[] byStep = [.. output];
        for (int at = 0; at < byStep.Length; at += Spec.Horizon)
            slotted.ToSteps(byStep.AsSpan(at, Spec.Horizon));
        return byStep;
    }

    private double[] Baseline(Variable variable, ReadOnlySpan<double> history, ReadOnlySpan<float> fromGraph)
    {
        int cycle = variable.IsConstant ? 1 : Spec.RepeatedSteps;
        var baseline = new double[Spec.Horizon];
        var resolution = variable.Resolution();
        for (int h = 0; h < baseline.Length; h++)
        {
            baseline[h] = cycle > 0 ? history[^(cycle - h % cycle)]
                : float.IsFinite(fromGraph[h])
                    ? variable.Floor(Variable.Round(variable.Mean + variable.Scale * fromGraph[h], resolution))
                : history[^1];
        }

        return Spec.LimitsOf(variable).Enforce(baseline);
    }

    /// <summary>
    /// What the forecast from a row is scored against, [target][step], with gaps from row <paramref name="until"/> on.
    /// </summary>
    public double[][] Actuals(int row, int until) =>
        [.. Series.Values.Take(Spec.IsPanel ? WindowsPerRow : Spec.Targets)
            .Select(values => Gaps.Slice(values.AsSpan(0, until), row, Spec.Horizon))];

    /// <summary>The same for one window, which in a panel is one series.</summary>
    public double[][] WindowActuals(int window, int until) => Spec.IsPanel
        ? [Gaps.Slice(Series.Values[ColumnOf(window, 0)].AsSpan(0, until), RowOf(window), Spec.Horizon)]
        : Actuals(window, until);

    /// <summary>
    /// What the windows' forecasts are fitted to, [batch, target, step], standardised. NaN where there is nothing to learn.
    /// </summary>
    public float[] GatherActuals(ReadOnlySpan<int> rows, int until)
    {
        int horizon = Spec.Horizon;
        var actuals = new float[rows.Length * Spec.Targets * horizon];
        Array.Fill(actuals, float.NaN);
        for (int b = 0; b < rows.Length; b++)
        {
            for (int v = 0; v < Spec.Targets; v++)
            {
                if (Spec.ScalesByWindow)
                    GatherScaledActuals(rows[b], v, until, actuals.AsSpan((b * Spec.Targets + v) * horizon, horizon));
                if (Spec.ScalesByWindow || Spec.Variables[v].IsConstant || !HasHistory(v, rows[b]))
                    continue;
                double[] raw = Series.Values[v];
                double[]? given = Spec.IsOutside ? issued[rows[b]].Values[v] : null;
                for (int h = 0, row = rows[b]; h < horizon && row < until; h++, row++)
                {
                    if (!double.IsNaN(raw[row] + (given?[h] ?? 0)))
                        actuals[(b * Spec.Targets + v) * horizon + h] = standardised[v][row];
                }
            }

            for (int v = 0; v < Spec.Targets && Slotted(rows[b]) is { } slotted; v++)
            {
                int at = (b * Spec.Targets + v) * horizon;
                float[] byStep = actuals[at..(at + horizon)];
                for (int slot = 0; slot < horizon; slot++)
                    actuals[at + slot] = byStep[slotted.StepOf(slot)];
            }
        }

        return actuals;
    }

    /// <summary>
    /// A variable's standardised values before row <paramref name="until"/>, gaps filled; empty if it has none by then.
    /// </summary>
    public ReadOnlySpan<float> Standardised(int variable, int until) =>
        firstKnown[variable] < until ? standardised[variable].AsSpan(0, until) : [];

    /// <summary>The same for every variable, with zeros for one that has none.</summary>
    public IEnumerable<float[]> Standardised(int until) =>
        standardised.Select((values, v) => firstKnown[v] < until ? values[..until] : new float[until]);

    private bool HasHistory(int variable, int row) => firstKnown[variable] < Math.Min(row - Delay(row), Series.Rows);

    private float[] StandardisedErrors(double[] forecasts, int v) => [.. forecasts.Select((forecast, row) =>
    {
        double error = (Series.Values[v][row] - forecast) / Spec.Variables[v].Scale;
        return double.IsNaN(error) ? 0 : (float)Math.Clamp(error, -Variable.Limit, Variable.Limit);
    })];

    /// <summary>
    /// Copies the rows up to <paramref name="end"/>, padded before row 0 and from row <paramref name="known"/> on.
    /// </summary>
    private static void CopyHistory(float[] values, int end, int known, Span<float> history, float before, float after)
    {
        int rows = Math.Clamp(end, 0, history.Length);
        history[..^rows].Fill(before);
        if (rows > 0)
            values.AsSpan(end - rows, rows).CopyTo(history[^rows..]);
        history[^Math.Min(end - known, history.Length)..].Fill(after);
    }
}
