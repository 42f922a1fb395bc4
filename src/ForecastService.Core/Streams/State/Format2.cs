using System.Globalization;
using System.Runtime.InteropServices;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;
using ForecastService.Core.TimeSeries;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>
/// Reads the state that 0.2.0 stored, or 0.1.0. Totals, balances and holds carry over exactly, and so does what each variable has learnt.
/// </summary>
internal sealed class Format2(StreamSettings settings, Stored.Head head, Stored.OldForecast[] open)
{
    private long ExpiredThrough => head.Clock - (settings.ExpireAfter ?? StreamSettings.DefaultExpiry(settings.Horizon)) - 1;

    /// <param name="pages">They add up to the rest of the state's message.</param>
    public static ForecastStream Read(StreamSettings settings, byte[] state, IEnumerable<byte[]> pages, IEnumerable<byte[]> forecasts)
    {
        Stored.OldStream stored = StateFormat.Of(state) == 1 ? Format1.ReadStream(state, settings) : Joined(state, pages);
        Stored.OldForecast[] open = [.. forecasts
            .Select(bytes =>
                StateFormat.Of(bytes) == 1 ? Format1.ReadForecast(bytes) : Stored.OldForecast.Parser.ParseFrom(bytes.AsSpan(sizeof(int))))
            .OrderBy(forecast => forecast.Start)];
        Stored.Page page = new Format2(settings, stored.Head, open).Upgrade(stored);
        return StoredPages.Restore(settings, stored.Head, _ => [(0, page)]);
    }

    private static Stored.OldStream Joined(byte[] state, IEnumerable<byte[]> pages)
    {
        using var whole = new MemoryStream();
        whole.Write(state.AsSpan(sizeof(int)));
        foreach (byte[] page in pages)
            whole.Write(page);
        return Stored.OldStream.Parser.ParseFrom(whole.GetBuffer().AsSpan(0, (int)whole.Length));
    }

    private static LossTotals[] CellsOf(Stored.Totals? totals) =>
        [.. MemoryMarshal.Cast<byte, Cell>(totals is null ? [] : totals.OldCells.Span).ToArray().Select(cell =>
            new LossTotals(cell.Count, cell.Changed, cell.NonZero, cell.Size, cell.Before.Upgraded(), cell.After.Upgraded(), default))];

    private static Stored.Totals Upgraded(Stored.Totals? totals) =>
        new() { Cells = ByteString.CopyFrom(MemoryMarshal.AsBytes(CellsOf(totals).AsSpan())), Coverage = { totals?.Coverage ?? [] } };

    private static T Take<T>(Stored.Learning learning, string name, MessageParser<T> parser)
        where T : IMessage<T>
    {
        Stored.Section? section = learning.Sections.FirstOrDefault(own => own.Name == name);
        learning.Sections.Remove(section ?? new());
        return parser.ParseFrom(section?.State ?? ByteString.Empty);
    }

    private Stored.Page Upgrade(Stored.OldStream stored)
    {
        var page = new Stored.Page { Scores = { [Scores.StreamScores.LifeKey] = Upgraded(head.OldTotals) } };
        LossTotals[] cells = CellsOf(head.OldTotals);
        foreach (var (v, variable) in head.OldVariables.Index())
        {
            variable.Learning = stored.Learning.ElementAtOrDefault(v) ?? new();
            UpgradeLearning(variable);
            UpgradeAccounts(variable, cells.Skip(v * settings.Horizon).Take(settings.Horizon));
            UpgradeForecasts(variable, v, UpgradeHistory(variable));
            page.Variables.Add(variable);
        }

        foreach (Stored.RecentPart part in head.Recent)
        {
            page.Scores[Scores.StreamScores.KeyOf(part)] = Upgraded(part.OldTotals);
            (part.Windows, part.OldTotals) = (part.OldTotals?.OldWindows ?? 0, null);
        }

        head.Open.AddRange(open.Select(forecast => StoredCalls.Issued(
            ++head.Forecasts, forecast.Start, settings.Horizon,
            [.. forecast.Levels.Select(level => decimal.Parse(level, CultureInfo.InvariantCulture))],
            (Serving)forecast.Serving, Guid.Empty)));
        head.Cadence?.SharedBlockStart = head.Cadence.BlockStart;
        (head.Windows, head.Jump) = (head.OldTotals?.OldWindows ?? 0, head.OldJump is null ? null : Upgraded(head.OldJump));
        (head.OldTotals, head.OldJump) = (null, null);
        head.OldVariables.Clear();
        return page;
    }

    private Stored.Jump Upgraded(Stored.OldJump jump) => new()
    {
        Time = jump.Time,
        Actuals = { jump.Actuals.Index().ToDictionary(own => own.Index, own => own.Item) },
        Forecast = jump.Forecast is not { } forecast ? null : StoredCalls.Save(new RequestedForecast(forecast.Start, settings.Horizon,
            [.. forecast.Variables.Select((values, v) => new VariableRequest(v, [.. values.Baseline])).Where(own => own.Baseline.Length > 0)])),
    };

    private void UpgradeLearning(Stored.Variable variable)
    {
        variable.Scale = Take(variable.Learning, "error scale", Stored.ErrorScale.Parser);
        variable.Widths = Take(variable.Learning, "intervals", Stored.Widths.Parser);
        if (variable.Learning.Sections.FirstOrDefault(section => section.Name == "rivals") is { } rivals)
            rivals.State = new Stored.Rivals(Stored.Rivals.Parser.ParseFrom(rivals.State)) { Since = long.MinValue }.ToByteString();
        (variable.BlockStart, variable.Forecasts) = (head.Cadence?.BlockStart ?? 0, variable.Scored / settings.Horizon);
    }

    private void UpgradeAccounts(Stored.Variable variable, IEnumerable<LossTotals> cells)
    {
        LossTotals live = default;
        foreach (LossTotals cell in cells)
            live.Add(cell);
        Stored.Accounts accounts = variable.Accounts ??= new();
        accounts.BaselineLoss = live.Baseline(settings.Loss) + variable.OldHistoryLoss;
        accounts.Loss = live.Corrected(settings.Loss) + variable.OldHistoryLoss;
        accounts.Allowance = settings.Tolerance * accounts.BaselineLoss;
        (accounts.RevisedBaselineLoss, accounts.RevisedLoss) = (variable.OldRevisedBaselineLoss, variable.OldRevisedLoss);
        (variable.OldRevisedBaselineLoss, variable.OldRevisedLoss, variable.OldHistoryLoss) = (null, null, 0);
        if (head.HasClock)
            variable.AgedAt = head.Clock;
    }

    private static RecentValues UpgradeHistory(Stored.Variable variable)
    {
        Stored.OldRing ring = variable.OldRing ?? new();
        var values = new RecentValues(null) { Since = ring.HasSince ? ring.Since : long.MinValue };
        values.MarkOdd(ring.OddFrom, ring.OddTo);
        for (long length = ring.Actuals.Count, position = ring.Head - length + 1; ring.HasHead && position <= ring.Head; position++)
        {
            int slot = (int)((position % length + length) % length);
            values.SetBaselines(position, [ring.Baselines[slot]], (int)length);
            if (double.IsNaN(ring.Actuals[slot]))
                continue;
            values.SetActual(position, ring.Actuals[slot], (int)length);
            variable.LatestActual = position;
            if (variable.Scale.Size > 0 && Math.Abs(ring.Actuals[slot] - ring.Baselines[slot]) > Rules.Fault * variable.Scale.Size)
                values.Judge(position, Judgement.Fault);
        }

        (variable.History, variable.OldRing) = (values.Save(), null);
        return values;
    }

    /// <summary>Whether a value was open followed from the clock and the actuals.</summary>
    private void UpgradeForecasts(Stored.Variable variable, int place, RecentValues history)
    {
        variable.Accounts.Holds = 0;
        foreach (var (i, forecast) in open.Index())
        {
            if (forecast.Variables.ElementAtOrDefault(place) is not { } values || values.Baseline.All(double.IsNaN))
                continue;
            double[] credits = [.. values.Baseline.Select((baseline, step) => double.IsNaN(baseline) ? Entry.Closed
                : !double.IsNaN(history.Actual(forecast.Start + step)) ? 0
                : forecast.Start + step <= ExpiredThrough ? Entry.Closed
                : Entry.Open)];
            var kept = new Stored.Kept
            {
                Number = i + 1,
                Baseline = { values.Baseline },
                Served = { values.Served },
                Wanted = { values.Wanted },
                Credits = { credits },
                IsBelieved = values.Spreads.Count > 0,
                ErrorSize = variable.Scale.Size,
                Spreads = { values.Spreads.Or(Gaps.Empty(credits.Length)) },
                Widths = { values.Widths },
                Proposals = { values.Proposals },
            };
            if ((Serving)forecast.Serving != Serving.HistoryWithoutCredit)
                kept.Tolerance = settings.Tolerance;
            variable.Accounts.Holds += credits.Where((credit, step) => credit == Entry.Open && values.Served[step] != values.Baseline[step])
                .Count();
            variable.LastStart = forecast.Start;
            variable.Kept.Add(kept);
        }
    }

    /// <summary>A cell's totals as formats 1 and 2 laid them out in memory.</summary>
    internal readonly record struct Cell(long Count, long Changed, long NonZero, double Size, Sums Before, Sums After);

    internal readonly record struct Sums(double Squared, double Absolute, double Relative, double Symmetric)
    {
        public ErrorSums Upgraded() => new(Squared, Absolute, Relative, Symmetric, 0);
    }
}
