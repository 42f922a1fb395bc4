using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ForecastService.Core.Correction;

/// <summary>The most that a correction may be: an amount in the variable's units, or a share of the baseline's size.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct CorrectionCap(double Amount, bool IsShare)
{
    public const string Forms = "a share of the baseline such as 5%, or an amount such as 200";

    /// <returns>Null if the text is no cap.</returns>
    public static CorrectionCap? Parse(string text)
    {
        bool isShare = text.TrimEnd().EndsWith('%');
        string number = isShare ? text.TrimEnd()[..^1] : text;
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double amount) && amount is >= 0 and <= 1e100
            ? new CorrectionCap(amount, isShare)
            : null;
    }

    public double For(double baseline) => IsShare ? Amount / 100 * Math.Abs(baseline) : Amount;

    public double Apply(double value, double baseline) => Math.Clamp(value, baseline - For(baseline), baseline + For(baseline));

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Amount}{(IsShare ? "%" : "")}");

    private sealed class Converter : JsonConverter<CorrectionCap>
    {
        public override CorrectionCap Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Parse(reader.GetString() ?? "") ?? throw new JsonException($"A cap is {Forms}.");

        public override void Write(Utf8JsonWriter writer, CorrectionCap value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
