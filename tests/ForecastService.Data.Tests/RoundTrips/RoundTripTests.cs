using System.Globalization;

namespace ForecastService.Data.Tests.RoundTrips;

public class RoundTripTests
{
    private const int Seeds = 600;

    [Fact]
    public void Any_series_in_any_dialect_reads_back_equal_or_is_refused_as_ambiguous()
    {
        int refused = 0;
        Assert.All(Enumerable.Range(0, Seeds), seed =>
        {
            var random = new Random(seed);
            MadeSeries made = MadeSeries.Draw(random);
            SavedFile saved = SavedFile.Write(made, random);
            AssertReadsBack(made, Read(saved.Bytes, saved.Settling));
            try
            {
                // Where only the separator speaks for a decimal mark, the reader follows the custom and says so.
                SeriesFile file = Read(saved.Bytes);
                bool breaksCustom = file.Detected["format"].EndsWith(saved.Settling.DecimalComma == true ? "commas" : "semicolons", StringComparison.Ordinal);
                if (!breaksCustom || !file.Warnings.Any(warning => warning.Contains("--decimal-comma")))
                    AssertReadsBack(made, file);
            }
            catch (InputException ambiguity) when (ambiguity.Message.Contains("--day-first") || ambiguity.Message.Contains("--decimal-comma"))
            {
                refused++;
            }
        });

        Assert.InRange(refused, 1, Seeds / 8);
    }

    [Fact]
    public void Any_double_reads_back_to_the_bit()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 20_000).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))).Where(double.IsFinite)];
        string text = "v\n" + string.Join('\n', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

        Assert.Equal(values, Read(text).Column("v"));
        Assert.Equal(values, Read(text.Replace('.', ',')).Column("v"));
    }

    private static void AssertReadsBack(MadeSeries made, SeriesFile file)
    {
        Assert.Equal(made.Times, file.TimesOf().Select(time => DateTime.Parse(time, CultureInfo.InvariantCulture)));
        Assert.Equal(made.Names.Order(), file.Series.Names.Order());
        foreach ((string name, decimal?[] values) in made.Names.Zip(made.Values))
            Assert.Equal(values.Select(value => value is null ? Gap : double.Parse(FormattableString.Invariant($"{value}"), CultureInfo.InvariantCulture)), file.Column(name));
    }
}
