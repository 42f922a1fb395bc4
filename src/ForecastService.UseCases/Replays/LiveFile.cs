using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Inference.Forecasting;
using ForecastService.UseCases.Reports;

namespace ForecastService.UseCases.Replays;

/// <summary>A file for a stream that is running. It may repeat forecasts and actuals that the stream has had.</summary>
public sealed record LiveFile(ReplayPlan Plan, bool Replace)
{
    public static OptionInfo ReplaceOption { get; } =
        OptionInfo.Switch("replace", "Take back the stream's forecast that starts with the file's last, if none of its actuals has come.");

    public static IReadOnlyList<OptionInfo> Options { get; } = [.. ReplayOptions.All, ReplaceOption, .. RowOptions.All];

    /// <summary>For a file of actuals. <c>forecast</c> is among them so that a log's own options serve.</summary>
    public static IReadOnlyList<OptionInfo> ActualsOptions { get; } =
    [
        .. LogOptions.All.Where(option => option.Name is "actual" or "forecast" or "issued" or "lead" or "quantile"),
        .. ReadingOptionList.All,
    ];

    public static LiveFile Read(InputFiles files, OptionValues values, StreamSettings stream, Forecaster? model)
    {
        if (values.Texts("actual") is [] && values.Texts("forecast") is [_])
            values = values.With(new(new Dictionary<string, string[]> { ["actual"] = ["actual"] }));
        return new(HistoryPlan.Fit(files, values, stream, model, isLive: true), values.Flag(ReplaceOption.Name) ?? false);
    }

    /// <summary>The request that reports all of a file's actuals.</summary>
    public static (ForecastRequest Request, IReadOnlyList<string> Warnings) ReadActuals(
        InputFiles files, OptionValues values, StreamSettings stream)
    {
        values = HistoryPlan.Clock(stream, isLive: true).With(values);
        ReadOptions options = ReadingOptionList.Read(values) with
        {
            Issued = values.Text("issued"),
            Lead = values.Text("lead"),
            Quantile = values.Text("quantile"),
        };
        SeriesFile file = OutsideReader.ReadActuals(files, options, values.Texts("actual"));
        return FileRequest.OfActuals(HistoryPlan.Named(file.Series, stream), 0, file.Series.Rows) is { } request
            ? (request, file.Warnings)
            : throw new InputException("--actual", "The file has no actual in that column.", "Send rows that have one.");
    }

    /// <summary>The last forecast, with its actuals only if a model makes it from them. Any file that ends in the same is a repeat.</summary>
    public ForecastRequest Last() => Requests([Plan.Replay.Windows[^1]])[0] is var last && Plan.Replay.Outside is null
        ? last
        : last with { Series = new Dictionary<string, double[]>(), PastBaseline = null };

    /// <summary>The forecasts that are new to a stream, each with the actuals before it; or else the last, for the stream to judge.</summary>
    /// <param name="warnings">Hears of those that are new, but come after their own actuals.</param>
    public ForecastRequest[] NewTo(ForecastStream stream, List<string> warnings)
    {
        var (series, windows) = (Plan.Replay.Series, Plan.Replay.Windows);
        bool IsAfter(int row, long? position) => position is null || stream.Grid!.Locate(series.TimeOf(row), "file") > position;
        int[] unseen = [.. windows.Where(row => IsAfter(row, stream.LastStart))];
        int[] fresh = [.. unseen.Where(row => IsAfter(row, stream.LatestActual))];
        if (fresh.Length < unseen.Length)
        {
            warnings.Add($"Left out {Wording.Count(unseen.Length - fresh.Length, "forecast")}, from {series.TimeOf(unseen[0])}: " +
                "the stream already has actuals of those times.");
        }

        return Requests(fresh.Length > 0 ? fresh : [windows[^1]]);
    }

    /// <summary>The actuals that the forecasts do not carry; null if there are none.</summary>
    /// <param name="isRepeat">Whether the forecasts were not made again.</param>
    public ForecastRequest? OtherActuals(bool isRepeat) =>
        FileRequest.OfActuals(Plan.Replay.Series, isRepeat ? 0 : Plan.Replay.KnownAt(Plan.Replay.Windows[^1]), Plan.Replay.Until);

    /// <summary>What makes the file's new series join their totals; null if they all have.</summary>
    public StreamChange? Joining()
    {
        StreamSettings stream = Plan.Settings;
        IReadOnlyList<string> PartsOf(string total) => stream.Totals?.GetValueOrDefault(total) ?? [];
        var grown = (Plan.Replay.Series.Totals?.AsEnumerable() ?? []).Where(total => total.Value.Except(PartsOf(total.Key)).Any())
            .ToDictionary(total => total.Key, IReadOnlyList<string> (total) => [.. PartsOf(total.Key).Union(total.Value)]);
        return grown.Count == 0 || stream.Quantiles.Count > 0 ? null : new StreamChange
        {
            Add = [.. grown.Values.SelectMany(parts => parts).Except(grown.Keys).Except(stream.Variables)],
            Totals = grown,
        };
    }

    private ForecastRequest[] Requests(int[] windows) =>
        (Plan.Replay with { Windows = windows }).Requests().ToArray() is [.. var earlier, var last]
            ? [.. earlier, last with { Replace = Replace }]
            : throw LatestCycle.NothingToRead();
}
