using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Streams.Requests;

/// <summary>
/// Keeps one stray date from ending a stream. A call whose time lies far past the clock is set aside, and the clock moves only
/// when a call with a later, nearby time confirms it. A call that moves the clock in the usual way discards it.
/// </summary>
internal sealed class ClockJump(StreamState stream, StreamUpdate update)
{
    /// <summary>A jump is far beyond so many horizons or steps, and the expiry…</summary>
    private const int Horizons = 7, FewestSteps = 100;

    /// <summary>…or from so many days, as when a month is mistyped, if that skips several forecasts.</summary>
    private const int Days = 28, Strides = 3;

    private Stored.Head Head => stream.Head;

    public static bool IsFar(StreamState stream, long from, long to)
    {
        long steps = to - from;
        return steps > Math.Max(Horizons * stream.Cadence.Span, Math.Max(FewestSteps, stream.Shape.Expiry))
            || (steps > Strides * stream.Cadence.Stride && (stream.Grid.WallClock(from), stream.Grid.WallClock(to)) is ({ } a, { } b)
                && NodaTime.Period.DaysBetween(a.Date, b.Date) >= Days);
    }

    /// <summary>Whether a call is to be set aside. If it confirms an earlier one, that is taken in first.</summary>
    /// <param name="resume">Takes the forecast of a call that was set aside.</param>
    public bool SetsAside(StreamRequest request, Action<RequestedForecast> resume)
    {
        var (_, end, reports, time, forecast) = request;
        if (time <= stream.Clock || !Head.HasClock || (Head.Jump is null && !IsFar(stream, stream.Clock, time)))
            return false;
        bool isBridged = Bridges(reports, end), isFar = IsFar(stream, isBridged ? Math.Max(end, stream.Clock) : stream.Clock, time);
        if (Head.Jump is { } jump && time > jump.Time && (!isFar || IsNear(jump.Time, time)))
        {
            Resume(jump, before: forecast?.Start, resume);
            isFar = false;
        }

        if (!isFar)
        {
            Head.Jump = null;
            return false;
        }

        if (Head.Jump is null || time > Head.Jump.Time || IsFar(stream, time, Head.Jump.Time))
            Head.Jump = new Stored.Jump { Time = time };
        if (isBridged || !IsFar(stream, stream.Clock, end))
            new Intake(stream, update).Take(reports, end);
        else
            Keep(reports, end);
        if (forecast is not null)
        {
            VariableRequest[] baselines = [.. forecast.Variables.Select(own => new VariableRequest(own.Variable, own.Baseline))];
            Head.Jump.Forecast = StoredCalls.Save(new RequestedForecast(forecast.Start, forecast.Length, baselines));
        }

        update.Warnings.Add($"This call's time, {stream.Grid.Format(time)}, is far past the stream's, {stream.Grid.Format(stream.Clock)}. " +
            "It is set aside, with its forecast left uncorrected, and counts once a call with a later, nearby time confirms it.");
        return true;
    }

    /// <summary>A stream whose forecasts are always far apart confirms a jump by another of about the same length.</summary>
    private bool IsNear(long jumped, long time) =>
        !IsFar(stream, jumped, time) || Math.Abs((time - jumped) / (double)(jumped - stream.Clock) - 1) < 0.25;

    /// <summary>Whether the actuals go back to the clock, and mostly agree with what the stream remembers. A misdated window does not.</summary>
    private bool Bridges(IReadOnlyList<Reported> reports, long end)
    {
        int agreement = 0, longest = 0;
        foreach (var (variable, values, _) in reports)
        {
            longest = Math.Max(longest, values.Length);
            for (int i = 0; i < values.Length && end - values.Length + 1 + i <= stream.Clock; i++)
            {
                double difference = values[i] - stream.Variables[variable].Values.Actual(end - values.Length + 1 + i);
                agreement += double.IsNaN(difference) ? 0 : difference == 0 ? 1 : -1;
            }
        }

        return end - longest <= stream.Clock && agreement >= 0;
    }

    /// <summary>Keeps the actuals that could settle an open forecast, or that the stream would remember.</summary>
    private void Keep(IReadOnlyList<Reported> reports, long end)
    {
        foreach (var (variable, values, _) in reports)
        {
            if (!Head.Jump.Actuals.TryGetValue(variable, out Stored.Actuals? kept))
                Head.Jump.Actuals[variable] = kept = new Stored.Actuals();
            foreach (var (i, value) in values.Index().Where(value => !double.IsNaN(value.Item)))
            {
                long position = end - values.Length + 1 + i;
                if (Math.Min(Math.Abs(position - stream.Clock), Head.Jump.Time - position) <= stream.Shape.RememberedSteps)
                    kept.Values[position] = value;
            }
        }
    }

    private void Resume(Stored.Jump jump, long? before, Action<RequestedForecast> resume)
    {
        var intake = new Intake(stream, update);
        var actuals = jump.Actuals.SelectMany(kept => kept.Value.Values.Select(value => (Variable: kept.Key, Position: value.Key, value.Value)));
        foreach (var time in actuals.OrderBy(actual => actual.Position).ThenBy(actual => actual.Variable).GroupBy(actual => actual.Position))
        {
            foreach (var (variable, position, actual) in time)
                intake.Take(variable, position, actual);
            intake.SumTotals(time.Key);
        }

        if (jump.Forecast is not { } stored || stored.Issued.Start <= stream.LatestActual || before <= stored.Issued.Start)
            return;
        RequestedForecast forecast = StoredCalls.Restore(stored, stream.Shape.Settings);
        stream.Advance(forecast.Start - stream.Shape.Settings.Delay - 1, update);
        VariableRequest[] live = [.. forecast.Variables.Where(own => !stream.Variables[own.Variable].IsRetired)];
        resume(forecast with { Serving = Serving.Unchanged, Variables = live });
    }
}
