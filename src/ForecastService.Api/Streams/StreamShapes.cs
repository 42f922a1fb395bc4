using ForecastService.Core.Adjustments;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Streams;

/// <param name="Generation">Counts the streams that have had this id, from 1.</param>
/// <param name="Settings">Its variables are those that it now forecasts.</param>
/// <param name="Paused">Whether it serves the baseline, while it goes on learning.</param>
/// <param name="Score">Null until a forecast has met an actual.</param>
/// <param name="Recent">The same over about the last 30 horizons, on the actuals as revised. Null if none has come in that time.</param>
/// <param name="Variables">A page of them. The scores list the same ones.</param>
internal sealed record StreamReply(
    string Id,
    int Generation,
    StreamBody Settings,
    bool Paused,
    DateTime Created,
    DateTime Updated,
    Score? Score,
    Score? Recent,
    IReadOnlyList<VariableStatus> Variables,
    IReadOnlyList<RemarkReply> Feedback)
{
    /// <summary>The verdict on its live forecasts, in their own units and without the totals. Null until one has met an actual.</summary>
    public Summary? Summary { get; init; }

    /// <summary>While it is paused, the same for what it would have served since, within the same budget.</summary>
    public Summary? Shadow { get; init; }

    /// <summary>What needs attention, the most urgent first.</summary>
    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    /// <summary>How many variables there are on all pages.</summary>
    public int VariableCount { get; init; }

    /// <summary>The cursor of the next page of variables; null on the last.</summary>
    public string? Next { get; init; }

    public static StreamReply Of(StreamInfo stream, VariablePage page)
    {
        var (shown, count, next) = page.Of(stream.Status.Variables);
        return new(
            stream.Id,
            stream.Generation,
            StreamBody.Of(stream.Model, stream.Settings.Live()),
            stream.Status.Paused,
            stream.Created,
            stream.Updated,
            VariablePage.Narrow(stream.Status.Score, shown),
            VariablePage.Narrow(stream.Status.Recent, shown),
            shown,
            [.. stream.Status.Feedback.Accepted.Select(given => new RemarkReply(given.Id, given.Text, given.Adjustments.InWords()))])
        {
            Summary = Summarise(stream.Status.Score, stream.Settings),
            Shadow = Summarise(stream.Status.Shadow, stream.Settings),
            VariableCount = count,
            Next = next,
        };
    }

    private static Summary? Summarise(Score? score, StreamSettings settings) =>
        Summary.Of(score?.Totals.Where(own => settings.Totals?.ContainsKey(own.Name) != true) ?? [], settings.Loss);
}

/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record StreamList(IReadOnlyList<StreamReply> Streams, string? Next);

/// <param name="Series">The actuals of one or more variables, oldest first, with null for a gap.</param>
/// <param name="End">The time of the last value.</param>
internal sealed record ActualsBody(IReadOnlyDictionary<string, double[]> Series, string End);

/// <summary>How many forecast values the actuals settled, revised, and left behind for good. A repeat gives zeros.</summary>
internal sealed record ActualsReply(int Settled, int Revised, int Expired, IReadOnlyList<string> Warnings);

internal sealed record FiguresReply(string Stream, IReadOnlyList<Figure> Figures);
