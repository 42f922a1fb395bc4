using System.Text.Json.Serialization;

namespace ForecastService.Core.Scoring;

/// <summary>What a forecast is fitted to and judged by.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Loss>))]
public enum Loss
{
    [JsonStringEnumMemberName("mse")]
    Mse,

    [JsonStringEnumMemberName("mae")]
    Mae,
}

public static class LossExtensions
{
    public static double Of(this Loss loss, double error) => loss == Loss.Mse ? error * error : Math.Abs(error);
}
