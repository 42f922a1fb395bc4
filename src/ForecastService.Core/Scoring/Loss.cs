using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ForecastService.Core.Scoring;

/// <summary>
/// What a forecast is fitted to and judged by. An error is the actual less the forecast. Each loss is one type, and nothing else
/// asks which it is.
/// </summary>
[JsonConverter(typeof(Converter))]
public abstract record Loss
{
    public const string Choices = "mse, mae, or a quantile such as quantile:0.75";

    public static Loss Mse { get; } = new SquaredLoss();

    public static Loss Mae { get; } = new AbsoluteLoss();

    /// <summary>As options, settings and bundles have it.</summary>
    public abstract string Name { get; }

    /// <summary>As messages have it.</summary>
    public abstract string Label { get; }

    /// <summary>The quantile of the actuals at which it is least; null for their mean.</summary>
    public abstract double? Level { get; }

    /// <summary>Errors that are k times as large have k to this power times the loss.</summary>
    public abstract int Degree { get; }

    /// <summary>Whether a shortfall and a surplus of the same size cost differently.</summary>
    public bool IsLopsided => Of(1) != Of(-1);

    /// <summary>What the middle of a forecast is fitted to, before any move towards <see cref="Level"/>.</summary>
    public Loss Central => IsLopsided ? Mae : this;

    public static Loss Quantile(double level) => new PinballLoss(level);

    /// <returns>Null if the text names no loss.</returns>
    public static Loss? Parse(string text) => text.Trim().ToLowerInvariant().Split(':') switch
    {
        ["mse"] => Mse,
        ["mae"] => Mae,
        ["quantile", var number] when double.TryParse(number, CultureInfo.InvariantCulture, out double level) && level is > 0 and < 1 =>
            Quantile(level),
        _ => null,
    };

    public abstract double Of(double error);

    /// <summary>How fast it grows with the error.</summary>
    public abstract double Slope(double error);

    /// <summary>The most that <c>Of(e − correction) − (1 + tolerance)·Of(e)</c> can be, whatever the error <c>e</c>.</summary>
    public abstract double Hold(double correction, double tolerance);

    /// <summary>Its total, from running sums.</summary>
    public abstract double Total(in ErrorSums sums);

    /// <summary>Its mean, from a score.</summary>
    public abstract double Mean(Errors errors);

    /// <summary>
    /// The weight, and the shift of the target, at which least squares pulls on a sample as this loss does.
    /// </summary>
    /// <param name="miss">The sample's error under the present fit.</param>
    /// <param name="smallestMiss">A corner in the loss is rounded off within this distance.</param>
    /// <param name="step">How far a sample pulls a quantile other than the median.</param>
    public abstract (double Weight, double Shift) AsSquares(double miss, double smallestMiss, double step);

    public sealed override string ToString() => Name;

    private sealed class Converter : JsonConverter<Loss>
    {
        public override Loss Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            (reader.TokenType == JsonTokenType.String ? Parse(reader.GetString()!) : null) ?? throw new JsonException($"A loss is {Choices}.");

        public override void Write(Utf8JsonWriter writer, Loss value, JsonSerializerOptions options) => writer.WriteStringValue(value.Name);
    }
}
