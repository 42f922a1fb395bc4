namespace ForecastService.Core.Correction;

/// <summary>The values that a variable can take.</summary>
/// <param name="KeepsZeros">A baseline of exactly 0 means that nothing will happen, as with solar power at night.</param>
/// <param name="Min">What the user has stated, as <paramref name="Max"/> is. The others are inferred from the data.</param>
public readonly record struct ValueLimits(bool IsNonNegative, bool KeepsZeros = false, double? Min = null, double? Max = null)
{
    public bool IsStated => Min is not null || Max is not null;

    /// <summary>A value within the limits, or no further beyond them than its baseline.</summary>
    public double Apply(double value, double baseline)
    {
        if (KeepsZeros && baseline == 0 && !double.IsNaN(value))
            return baseline;
        value = IsNonNegative ? Math.Max(value, Math.Min(0, baseline)) : value;
        value = Min is { } min ? Math.Max(value, Math.Min(min, baseline)) : value;
        return Max is { } max ? Math.Min(value, Math.Max(max, baseline)) : value;
    }

    /// <summary>The same for a forecast of [row, step], whose zeros are kept only where its highest row has one.</summary>
    /// <returns>The same array, if no value is beyond them.</returns>
    public double[] Apply(double[] values, double[] baseline, int rows = 1)
    {
        double[] limited = values;
        for (int at = 0, length = values.Length / rows; at < values.Length; at++)
        {
            ValueLimits own = rows > 1 && baseline[^(length - at % length)] != 0 ? this with { KeepsZeros = false } : this;
            if (own.Apply(values[at], baseline[at]) is var value && value.Equals(values[at]))
                continue;
            limited = ReferenceEquals(limited, values) ? [.. values] : limited;
            limited[at] = value;
        }

        return limited;
    }

    public bool IsBrokenBy(double value) => value < Min || value > Max;

    /// <summary>The values within the stated limits, wherever the baseline was.</summary>
    public double[] Enforce(double[] values)
    {
        var (min, max) = (Min, Max);
        return IsStated ? Array.ConvertAll(values, value => value < min ? min.Value : value > max ? max.Value : value) : values;
    }
}
