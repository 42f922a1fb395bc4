using ForecastService.Core.Calendars;

namespace ForecastService.Core.Streams;

/// <summary>A stream from its first request on: its variables and open forecasts, and the settling and expiring of their values.</summary>
internal sealed class Ledger
{
    /// <summary>The free balance is capped at the baseline's loss over about this many horizons.</summary>
    private const int CapHorizons = 60;

    private const long Never = long.MinValue / 4;

    private long clock = Never, latestActual = Never, fingerprint;

    public Ledger(StreamSettings settings, TimeGrid grid)
    {
        Grid = grid;
        Shape = new StreamShape(settings, settings.Season ?? grid.Season);
        Tracks = [.. settings.Variables.Select(_ => new Track(Shape))];
        Score = new StreamScore(settings);
    }

    public TimeGrid Grid { get; }

    public StreamShape Shape { get; }

    public Track[] Tracks { get; }

    public StreamScore Score { get; }

    public Pace Pace { get; } = new();

    /// <summary>In order of their starts.</summary>
    public List<OpenForecast> Open { get; } = [];

    public long? LatestActual => latestActual == Never ? null : latestActual;

    /// <summary>That of the model version whose evidence the gates hold.</summary>
    public long Fingerprint { get => fingerprint; set => fingerprint = value; }

    /// <summary>Values up to here can no longer be settled or revised.</summary>
    private long ExpiredThrough => clock - Shape.Expiry - 1;

    /// <summary>Takes in actuals, oldest first, so that a late batch settles all that it can before anything expires.</summary>
    /// <param name="actuals">[variable][row], each ending at <paramref name="end"/>.</param>
    public void Absorb(double[][] actuals, long end, StreamUpdate update)
    {
        for (long position = end - actuals.Max(values => values.Length) + 1; position <= end; position++)
        {
            for (int v = 0; v < Tracks.Length; v++)
            {
                if (end - position < actuals[v].Length && actuals[v][^(int)(end - position + 1)] is var actual && !double.IsNaN(actual))
                    Absorb(v, position, actual, update);
            }
        }
    }

    /// <summary>Moves the stream's time on, expiring what has waited too long.</summary>
    public void Advance(long position, StreamUpdate update)
    {
        if (position <= clock)
            return;

        long from = ExpiredThrough + 1;
        double retention = Math.Pow(1 - 1.0 / (CapHorizons * Shape.BlockLength), Math.Min(position - clock, Shape.Expiry));
        clock = position;
        for (long due = from; Open.Count > 0 && due <= Math.Min(ExpiredThrough, Open[^1].Start + Shape.Horizon - 1); due++)
            Expire(due, update);
        for (; Open.Count > 0 && Open[0].Start + Shape.Horizon - 1 <= ExpiredThrough; Open.RemoveAt(0))
        {
            update.Dropped.Add(Open[0].Start);
            Score.Forget(Open[0].Start);
        }

        foreach (Track track in Tracks)
        {
            track.Memory.Extend(position + Shape.Reach);
            track.Budget.Age(retention);
        }
    }

    public void Cap(StreamUpdate update)
    {
        for (int v = 0; v < Tracks.Length; v++)
            update.Budget[v].Forfeited += Tracks[v].Budget.Cap();
    }

    public void Sync(Archive archive)
    {
        archive.Sync(ref clock);
        archive.Sync(ref latestActual);
        archive.Sync(ref fingerprint);
        Pace.Sync(archive);
        Score.Sync(archive);
        foreach (Track track in Tracks)
            track.Sync(archive);
    }

    private void Absorb(int v, long position, double actual, StreamUpdate update)
    {
        Advance(position, update);
        latestActual = Math.Max(latestActual, position);
        Track track = Tracks[v];
        double was = track.Memory.Actual(position);
        if (actual == was)
            return;

        track.Remember(position, actual);
        if (position <= ExpiredThrough)
            return;
        foreach (OpenForecast forecast in Covering(position))
        {
            var (values, step) = (forecast.Variables[v], (int)(position - forecast.Start));
            if (double.IsNaN(values.Baseline[step]))
                continue;

            Settlement settlement = Describe(double.IsNaN(was) ? SettlementKind.Settled : SettlementKind.Revised, forecast, v, step, actual);
            update.Settlements.Add(settlement);
            if (settlement.Kind == SettlementKind.Revised)
            {
                track.Revise(values, step, was, actual);
                continue;
            }

            var (released, earned) = track.Settle(values, step, actual, forecast.Fingerprint == fingerprint);
            update.Budget[v].Released += released;
            update.Budget[v].Earned += earned;
            Score.Add(settlement);
        }
    }

    private void Expire(long position, StreamUpdate update)
    {
        for (int v = 0; v < Tracks.Length; v++)
        {
            if (!double.IsNaN(Tracks[v].Memory.Actual(position)))
                continue;

            int before = update.Settlements.Count;
            foreach (OpenForecast forecast in Covering(position))
            {
                var (values, step) = (forecast.Variables[v], (int)(position - forecast.Start));
                if (double.IsNaN(values.Baseline[step]))
                    continue;
                update.Budget[v].Released += Tracks[v].Budget.Release(values.Baseline[step], values.Served[step]);
                update.Settlements.Add(Describe(SettlementKind.Expired, forecast, v, step, double.NaN));
            }

            if (update.Settlements.Count > before)
                Tracks[v].MissActual();
        }
    }

    private ReadOnlySpan<OpenForecast> Covering(long position)
    {
        ReadOnlySpan<OpenForecast> open = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(Open);
        int to = open.Length;
        while (to > 0 && open[to - 1].Start > position)
            to--;
        int from = to;
        while (from > 0 && open[from - 1].Start + Shape.Horizon > position)
            from--;
        return open[from..to];
    }

    private Settlement Describe(SettlementKind kind, OpenForecast forecast, int v, int step, double actual)
    {
        IssuedValues values = forecast.Variables[v];
        int withInterval = 0, covered = 0;
        for (int i = 0; i < forecast.Levels.Length; i++)
        {
            double served = values.Served[step], width = values.Widths[i * Shape.Horizon + step];
            withInterval |= double.IsNaN(width) ? 0 : 1 << i;
            covered |= served - width <= actual && actual <= served + width ? 1 << i : 0;
        }

        return new Settlement(kind, forecast.Start, v, step, actual, values.Baseline[step], values.Served[step], forecast.Levels, withInterval, covered);
    }
}
