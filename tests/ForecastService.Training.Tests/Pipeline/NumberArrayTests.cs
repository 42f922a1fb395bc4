using System.Text;
using System.Text.Json;
using CsCheck;
using ForecastService.Inference.Forecasting;

namespace ForecastService.Training.Tests.Pipeline;

public class NumberArrayTests
{
    [Fact]
    public void Every_number_reads_back_to_the_bit() =>
        Gen.OneOf(Gen.Double.Where(double.IsFinite), Gen.Select(Gen.Long[-2_000_000_000_000_000, 2_000_000_000_000_000], Gen.Int[0, 18], (digits, places) => digits / Math.Pow(10, places)),
                Gen.Int[-99_999, 99_999].Select(cents => cents / 100.0))
            .Array[0, 20].Sample(values => Assert.Equal(values, JsonSerializer.Deserialize<double[]>(Write(values))), iter: 5000);

    [Fact]
    public void Short_numbers_stay_short_and_a_gap_is_null() => Assert.Equal("[0,-1.5,100,0.000123,null]", Write([0, -1.5, 100, 0.000123, double.NaN]));

    private static string Write(double[] values)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
            json.WriteNumbers(values);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
