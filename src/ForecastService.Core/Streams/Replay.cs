using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams;

/// <summary>A file as the calls that a client of a stream would have made, each knowing only its own past.</summary>
/// <param name="Outside">The file's own forecasts; null where the model makes the baseline.</param>
/// <param name="Windows">The rows at which forecasts start.</param>
/// <param name="Until">The first row whose actuals are never sent.</param>
/// <param name="Context">The rows of history that each request must carry.</param>
public sealed record Replay(
    Series Series, OutsideForecasts? Outside, IReadOnlyList<int> Windows, int Until, int Delay, int Context, IReadOnlyList<decimal> Levels)
{
    /// <summary>The steps of the series' known inputs that each request gives as its future.</summary>
    public int Horizon { get; init; }

    /// <summary>The forecasts that start before this row are history.</summary>
    public int LiveFrom { get; init; }

    /// <summary>Whether history earns its share of the harm budget.</summary>
    public bool Credit { get; init; } = true;

    /// <summary>Each request carries the context, and at least the actuals that have come since the one before.</summary>
    public IEnumerable<ForecastRequest> Requests() => Calls().Select(call => call.Request);

    /// <summary>The call after the last forecast. It repeats the actuals already sent, which changes nothing.</summary>
    public ForecastRequest LastActuals() => FileRequest.At(Series, Until, history: Until);

    /// <summary>The first row whose actual the forecast that starts at a row cannot know.</summary>
    public int KnownAt(int row) => KnownAt(row, Outside?.Issued.First(forecast => forecast.Row == row));

    /// <summary>Plays the whole file through a stream.</summary>
    public IEnumerable<StreamUpdate> Run(ForecastStream stream, IStreamModel? model)
    {
        Serving history = Credit ? Serving.History : Serving.HistoryWithoutCredit;
        foreach (var (row, request) in Calls())
            yield return stream.Issue(request, model, row < LiveFrom ? history : Serving.Corrected);
        ForecastRequest last = LastActuals();
        yield return stream.Report(last.Series, last.End, model);
    }

    private int KnownAt(int row, IssuedForecast? forecast) => row - Math.Max(Delay, forecast?.Notice ?? 0);

    private IEnumerable<(int Row, ForecastRequest Request)> Calls()
    {
        var issued = Outside?.Issued.ToDictionary(forecast => forecast.Row);
        int? sent = null;

        // A model refuses a request that lacks a known value, where a stream by itself does without.
        KnownTable? inputs = Context > 0 ? Series.Known?.Filled() : Series.Known;
        foreach (int row in Windows)
        {
            // A model takes a window of fixed length, with gaps for what was not yet known.
            int known = KnownAt(row, issued?[row]), end = Context > 0 ? row - Delay : known;
            int history = Math.Max(Context, end - (sent ?? 0));
            ForecastRequest request = issued is null ? FileRequest.At(Series, row, history)
                : Context > 0 ? FileRequest.At(Series, Outside!, issued[row], row - end, history)
                : FileRequest.OfThosePresent(Series, Outside!, issued[row], end, history);

            // A model refuses a window in which a variable has no value, so such a forecast could not have been made.
            if (Context > 0 && request.Series.Values.Any(values => Gaps.FirstKnown(values) == values.Length))
                continue;
            int steps = issued?[row].Length ?? Horizon;
            request = request.WithKnown(inputs, Series.Start + end - 1, Series.Start + row, steps, issued?[row].Known) with
            {
                Levels = Levels,
                PastBaseline = sent is null ? request.PastBaseline : null,
                IsFromFile = true,
            };
            yield return (row, request);
            sent = Math.Max(sent ?? 0, known);
        }
    }
}
