using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Replays;

/// <summary>What <c>replay</c> and <c>backfill</c> take as flags, and their routes as query parameters.</summary>
public sealed record ReplayOptions(
    LogOptions Log, KnownOptions Known, ScoredRange Range, IReadOnlyList<decimal> Levels, int? Horizon, int? Season, double? Tolerance,
    Loss? Loss)
{
    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("horizon", OptionKind.Whole, "H", "Steps in each of your forecasts. [default: the longest in a log]"),
        new("season", OptionKind.Whole, "STEPS", "Steps in a season. [default: from the frequency]"),
        new("tolerance", OptionKind.Real, "0.05",
            "The most that a variable's loss may exceed the baseline's, as a share. [default: 0.05]"),
        new("loss", OptionKind.Text, "mse|mae|quantile:Q",
            "The error to lower. quantile:0.75 suits a shortfall that costs three times a surplus. [default: mse]"),
        LevelOption.Info,
        .. ScoredRange.Options,
        .. KnownOptions.All,
        .. LogOptions.All,
    ];

    /// <summary>For history alone.</summary>
    public static OptionInfo Credit { get; } = OptionInfo.Choice(
        "credit", ["true", "false"],
        "False starts the balance at zero, so that the bound holds for live forecasts by themselves. [default: true]");

    public static ReplayOptions Read(OptionValues values) => new(
        LogOptions.Read(values),
        KnownOptions.Read(values),
        ScoredRange.Read(values),
        LevelOption.Read(values),
        values.Whole("horizon"),
        values.Whole("season"),
        values.Real("tolerance"),
        values.Text("loss") is { } loss ? Loss.Parse(loss) ?? throw values.Unreadable("loss", Loss.Choices) : null);

    /// <summary>The settings, with those that these options give.</summary>
    public StreamSettings Over(StreamSettings settings) => settings with
    {
        Season = Season ?? settings.Season,
        Tolerance = Tolerance ?? settings.Tolerance,
        Loss = Loss ?? settings.Loss,
    };
}
