using System.Text.Json.Serialization;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.KnownAhead;

/// <summary>An input whose values are given for the horizon, as a model knows it from training.</summary>
/// <param name="Channels">One for numbers, or one for each category.</param>
public sealed record KnownInput(string Name, IReadOnlyList<KnownChannel> Channels)
{
    [JsonIgnore]
    public bool HasCategories => Channels[0].Category is not null;

    /// <returns>[channel][row], standardised. A gap takes the last value before it.</returns>
    public float[][] Encode(KnownColumn column) =>
        [.. Channels.Select(channel => Array.ConvertAll(Gaps.Fill(column.Values(channel.Category)), channel.Standardise))];

    internal bool IsSound() =>
        Channels.Count > 0 && Channels.All(channel =>
            channel is { Scale: > 0, LogFrom: null or > 0 } && double.IsFinite(channel.Mean + channel.Scale)
            && (channel.Category is not null || Channels.Count == 1));
}

/// <summary>One sequence of numbers that a graph reads: an input's values, or 1 where it is in a category.</summary>
/// <param name="LogFrom">If set, the mean and the scale are those of the logarithm, and values stop at this one.</param>
public sealed record KnownChannel(string? Category, double Mean, double Scale, double? LogFrom = null)
{
    /// <summary>The range of its numbers in training; null for a category, and in bundles up to 0.2.0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Least { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Most { get; init; }

    [JsonIgnore]
    public double Usual => LogFrom is null ? Mean : Math.Exp(Mean);

    public float Standardise(double value)
    {
        double read = LogFrom is { } least ? Math.Log(Math.Max(value, least)) : value;
        return double.IsNaN(read) ? 0 : (float)Math.Clamp((read - Mean) / Scale, -Variable.Limit, Variable.Limit);
    }
}
