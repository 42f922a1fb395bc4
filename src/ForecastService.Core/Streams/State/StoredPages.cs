using System.Runtime.InteropServices;
using System.Text.Json;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Ledgers;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>A stream as its head and its pages of variables.</summary>
internal static class StoredPages
{
    public static Stored.Head SaveHead(ForecastStream stream)
    {
        if (stream.State is not { } state)
            return stream.Head;
        state.Scores.SaveCounts();
        Stored.Head head = stream.Head.Clone();
        head.Shared = state.Shared.Save();
        head.Open.AddRange(
            state.Open.Select(open => StoredCalls.Issued(open.Number, open.Start, open.Leads.Length, open.Levels, open.Serving, open.Request)));
        return head;
    }

    public static Stored.Page SavePage(StreamState stream, int page)
    {
        int first = page * stream.Shape.VariablesPerPage, count = Math.Min(stream.Shape.VariablesPerPage, stream.Variables.Count - first);
        var stored = new Stored.Page { Variables = { stream.Variables.GetRange(first, count).Select(Save) } };
        int horizon = stream.Shape.Horizon, bands = Band.Count(horizon);
        foreach (var (key, scorer) in stream.Scores.All)
        {
            ReadOnlySpan<byte> cells = MemoryMarshal.AsBytes(scorer.Cells.AsSpan(first * horizon, count * horizon));
            Stored.Totals totals = stored.Scores[key] = new Stored.Totals { Cells = ByteString.CopyFrom(cells) };
            foreach (var (level, counts) in scorer.Coverage)
            {
                CoverageTotals[] own = counts[(first * bands)..((first + count) * bands)];
                totals.Coverage.Add(new Stored.Coverage
                {
                    Level = (double)level,
                    Count = { own.Select(band => band.Count) },
                    Inside = { own.Select(band => band.Inside) },
                });
            }
        }

        return stored;
    }

    /// <param name="pages">In order, each with the place of its first variable. A variable on none has had no call.</param>
    public static ForecastStream Restore(
        StreamSettings settings, Stored.Head head, Func<StreamShape, IEnumerable<(int First, Stored.Page Page)>> pages)
    {
        var stream = new ForecastStream(settings, head);
        if (head.Grid is "")
            return stream;
        var shape = new StreamShape(settings, JsonSerializer.Deserialize<TimeGrid>(head.Grid)!);
        StreamState state = stream.State = new StreamState(head, shape, stream.Roster);
        state.Open.AddRange(head.Open.Select(open => new OpenForecast(
            open.Number, open.Start, state.Cadence.Leads(open.Start, open.Length), StoredCalls.LevelsOf(open), (Serving)open.Serving,
            new Guid(open.Id.Span))));
        head.Open.Clear();
        var (open, scorers) = (state.Open.ToDictionary(own => own.Number), state.Scores.All.ToArray());
        foreach (var (first, page) in pages(shape))
        {
            while (state.Variables.Count < first)
                state.Variables.Add(new VariableState(state, state.Variables.Count, new Stored.Variable()));
            foreach (Stored.Variable stored in page.Variables)
                state.Variables.Add(Restore(state, stored, open));

            // A page that has not been written since a part of the recent score was dropped still has it.
            foreach (var (key, scorer) in scorers.Where(own => page.Scores.ContainsKey(own.Key)))
                Restore(page.Scores[key], scorer, first, shape.Horizon);
        }

        state.Follow(stream.Roster);
        return stream;
    }

    private static Stored.Variable Save(VariableState variable)
    {
        Stored.Variable stored = variable.Stored.Clone();
        (stored.History, stored.Learning) = (variable.Values.Save(), variable.StagesIfAny?.Save());
        stored.Kept.AddRange(variable.Kept.Select(Save));
        return stored;
    }

    private static Stored.Kept Save(KeptForecast kept)
    {
        static double[] Unless(double[] values, double[] usual) => ReferenceEquals(values, usual) ? [] : values;
        Entry entry = kept.Entry;
        var stored = new Stored.Kept { Number = kept.Whole.Number, IsBelieved = kept.IsBelieved, ErrorSize = kept.ErrorSize };
        if (entry.Tolerance is { } tolerance)
            stored.Tolerance = tolerance;
        stored.Baseline.Set(entry.Baseline);
        stored.Served.Set(Unless(entry.Served, entry.Baseline));
        stored.Wanted.Set(Unless(kept.Wanted, entry.Served));
        stored.Credits.Set(entry.Credits);
        stored.Spreads.Set(kept.Spreads);
        stored.Widths.Set(kept.Widths);
        stored.ShadowServed.Set(kept.Shadow?.Served);
        stored.ShadowCredits.Set(kept.Shadow?.Credits);
        foreach (Proposal proposal in kept.Proposals)
        {
            var own = new Stored.Proposal { Proposer = proposal.Proposer, ErrorSize = proposal.ErrorSize };
            own.Before.Set(Unless(proposal.Before, entry.Baseline));
            own.Origin.Set(Unless(proposal.Origin, proposal.Before));
            own.Values.Set(proposal.Values);
            own.Features.Set(proposal.Features);
            stored.Proposals.Add(own);
        }

        return stored;
    }

    private static VariableState Restore(StreamState stream, Stored.Variable stored, Dictionary<long, OpenForecast> open)
    {
        var variable = new VariableState(stream, stream.Variables.Count, stored);
        foreach (Stored.Kept kept in stored.Kept)
        {
            OpenForecast whole = open[kept.Number];
            double[] baseline = kept.Baseline.Or([]);
            var entry = new Entry(
                whole.Start, baseline, kept.Served.Or(baseline), kept.HasTolerance ? kept.Tolerance : null, kept.Credits.Or([]));
            variable.Kept.Add(new KeptForecast(whole, variable.Place, entry)
            {
                Shadow = kept.ShadowCredits.Count > 0
                    ? entry with { Served = kept.ShadowServed.Or([]), Credits = kept.ShadowCredits.Or([]) }
                    : null,
                Wanted = kept.Wanted.Or(entry.Served),
                IsBelieved = kept.IsBelieved,
                ErrorSize = kept.ErrorSize,
                Spreads = kept.Spreads.Or([]),
                Widths = kept.Widths.Or([]),
                Proposals = [.. kept.Proposals.Select(proposal => Restore(proposal, proposal.Before.Or(baseline)))],
            });
            whole.Parts.Add(variable.Kept[^1]);
        }

        stored.Kept.Clear();
        stored.Kept.Capacity = 0;
        return variable;
    }

    private static Proposal Restore(Stored.Proposal stored, double[] before) => new(string.Intern(stored.Proposer), before, stored.Values.Or([]))
    {
        Origin = stored.Origin.Or(before),
        Features = stored.Features.Or([]),
        ErrorSize = stored.ErrorSize,
    };

    private static void Restore(Stored.Totals stored, Scorer scorer, int first, int horizon)
    {
        MemoryMarshal.Cast<byte, LossTotals>(stored.Cells.Span).CopyTo(scorer.Cells.AsSpan(first * horizon));
        foreach (Stored.Coverage level in stored.Coverage)
        {
            for (int i = 0; i < level.Count.Count; i++)
                scorer.CoverageAt((decimal)level.Level)?[first * Band.Count(horizon) + i] = new CoverageTotals(level.Count[i], level.Inside[i]);
        }
    }
}
