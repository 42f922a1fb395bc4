using ForecastService.Core.Scoring;
using ForecastService.Data.Options;

namespace ForecastService.UseCases;

/// <summary>The error to lower.</summary>
public static class LossOption
{
    public static OptionInfo Info { get; } = new(
        "loss", OptionKind.Text, "mse|mae|quantile:Q",
        "The error to lower. quantile:0.75 suits a shortfall that costs three times a surplus. [default: mse]");

    public static Loss? Read(OptionValues values) =>
        values.Text(Info.Name) is { } loss ? Loss.Parse(loss) ?? throw values.Unreadable(Info.Name, Loss.Choices) : null;
}
