using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams.Scores;

/// <summary>
/// A stream's scores: for life, on the actuals as first reported; over about its last 30 horizons, on the actuals as revised; and while
/// it is paused, as it would have been. A value joins the recent totals only once it can no longer be revised, so a glitch that was
/// mended leaves no trace; until then it is scored afresh each time.
/// </summary>
internal sealed class StreamScores
{
    public const string LifeKey = "life";

    /// <summary>Recent totals are kept in parts of 10 horizons, each until its end is 25 horizons old.</summary>
    private const int PartHorizons = 10, KeptHorizons = 25;

    /// <summary>Past so many cells a part is as long as it is kept, so that there are at most two.</summary>
    private const int ManyCells = 100_000;

    private const int LateBlocks = 10;

    private readonly Stored.Head head;
    private readonly List<Scorer> recent;
    private readonly HashSet<long> scoredStarts;
    private StreamSettings settings;

    public StreamScores(Stored.Head head, StreamSettings settings)
    {
        (this.head, this.settings) = (head, settings);
        Life = Empty(head.Windows);
        Shadow = head.ShadowWindows > 0 ? Empty(head.ShadowWindows) : null;
        recent = [.. head.Recent.Select(part => Empty(part.Windows))];
        scoredStarts = [.. head.ScoredStarts];
    }

    public Scorer Life { get; }

    public Scorer? Shadow { get; private set; }

    public IReadOnlyList<LateBlock> Lately =>
        [.. head.Lately.Where(block => block.Values > 0).Select(block => new LateBlock(block.Values, block.BaselineLoss, block.Loss))];

    /// <summary>Each scorer, by a key that no later one will have.</summary>
    public IEnumerable<(string Key, Scorer Scorer)> All =>
    [
        (LifeKey, Life),
        .. head.Recent.Zip(recent, (part, scorer) => (KeyOf(part), scorer)),
        .. Shadow is null ? [] : new[] { (FormattableString.Invariant($"shadow {head.Pauses}"), Shadow) },
    ];

    public static string KeyOf(Stored.RecentPart part) => FormattableString.Invariant($"recent {part.First}");

    public void Grow(StreamSettings next)
    {
        settings = next;
        foreach (var (_, scorer) in All)
            scorer.Grow(next.Variables);
    }

    /// <summary>Puts into the head what it keeps beside the scorers' cells.</summary>
    public void SaveCounts()
    {
        (head.Windows, head.ShadowWindows) = (Life.Windows, Shadow?.Windows ?? 0);
        foreach (var (part, scorer) in head.Recent.Zip(recent))
            part.Windows = scorer.Windows;
        head.ScoredStarts.Clear();
        head.ScoredStarts.AddRange(scoredStarts.Order());
    }

    /// <param name="usualLoss">That of one of its variable's usual errors; 0 if the value is to stay out of <see cref="Lately"/>.</param>
    public void Add(in Settlement value, double usualLoss)
    {
        Life.Add(value);
        Life.Windows += scoredStarts.Add(value.Start) ? 1 : 0;
        if (!(usualLoss > 0) || head.Lately is not [.., var block])
            return;
        double unit = Math.Max(usualLoss, Math.Max(value.BaselineLoss, value.Loss) / Math.Pow(Monitoring.Rules.Spike, settings.Loss.Degree));
        block.Values++;
        block.BaselineLoss += value.BaselineLoss / unit;
        block.Loss += value.Loss / unit;
    }

    public void AddShadow(in Settlement value)
    {
        (Shadow ??= Empty(0)).Add(value);
        Shadow.Windows += Shadow.Windows == 0 || value.Start > head.ShadowStart ? 1 : 0;
        head.ShadowStart = Shadow.Windows == 1 ? value.Start : Math.Max(head.ShadowStart, value.Start);
    }

    public void ClearShadow()
    {
        Shadow = null;
        head.Pauses++;
    }

    public void CloseBlock()
    {
        if (head.Lately is not [.., { Values: 0 }])
            head.Lately.Add(new Stored.LateBlock());
        if (head.Lately.Count > LateBlocks + 1)
            head.Lately.RemoveAt(0);
    }

    /// <summary>Adds a value that can no longer be revised. They come in order of time.</summary>
    /// <param name="span">The steps from one horizon's forecasts to the next's.</param>
    public void AddFinal(in Settlement value, long span)
    {
        long position = value.Start + value.Step;
        if (recent.Count == 0 || position - head.Recent[^1].First >= (Life.Cells.Length > ManyCells ? KeptHorizons : PartHorizons) * span)
        {
            head.Recent.Add(new Stored.RecentPart { First = position });
            recent.Add(Empty(0));
        }

        head.Recent[^1].Last = position;
        recent[^1].Add(value);
    }

    /// <summary>Notes that a forecast is no longer open.</summary>
    public void Close(long start)
    {
        if (scoredStarts.Remove(start) && recent.Count > 0)
            recent[^1].Windows++;
    }

    public void Forget(long clock, long span)
    {
        for (; recent.Count > 0 && clock - head.Recent[0].Last > KeptHorizons * span; recent.RemoveAt(0))
            head.Recent.RemoveAt(0);
    }

    public Score? Recent(StreamState stream)
    {
        Scorer all = Empty(0);
        recent.ForEach(all.Add);
        long first = Math.Max(stream.ExpiredThrough + 1, stream.Clock - (KeptHorizons + PartHorizons / 2) * stream.Cadence.Span + 1);
        all.Windows += scoredStarts.Count(start => start + settings.Horizon > first);
        foreach (VariableState variable in stream.Variables)
        {
            foreach (KeptForecast kept in variable.Kept)
            {
                for (int step = (int)Math.Clamp(first - kept.Entry.Start, 0, kept.Entry.Length); step < kept.Entry.Length
                    && !kept.Whole.IsHistory; step++)
                {
                    if (kept.Entry.IsSettled(step))
                        all.Add(kept.Describe(
                            SettlementKind.Settled, step, variable.Values.Actual(kept.Entry.Start + step), stream.Shape.Losses));
                }
            }
        }

        return all.ToScore([.. stream.Variables.Select(variable => variable.RecentScale)]);
    }

    private Scorer Empty(long windows) => new(settings.Variables, settings.Horizon, settings.Loss) { Windows = windows };
}
