using ForecastService.Data.Tests.Formats;

namespace ForecastService.Data.Tests.RoundTrips;

public class MutationTests
{
    private static readonly string[] Insertions =
        ["\"", ",", ";", "\n", "\r", " ", "-", ".", ":", "0", "9999", "e999", "Z", "+14:00", "Total", "\uFEFF", "[", "{", "null", "0001-01-01", "9999-12-31", "date"];

    private static readonly string[] Texts =
    [
        Samples.Csv,
        "1.5 2\n3 4.25\n5 6\n",
        "No,year,month,day,hour,v\n1,2024,3,31,1,5\n2,2024,3,31,3,6\n3,2024,3,31,4,7\n",
        "shop,2021-01,2021-02,2021-03\nnorth,1,2,3\nsouth,4,,6\n",
        "time,v\n9999-12-29T00:00+01:00,1\n9999-12-30T00:00+01:00,2\n9999-12-31T00:00+02:00,3\n",
        "date,v\n0001-01-01,1\n0001-02-01,2\n0001-03-01,3\n",
        "unique_id,ds,cutoff,y,m\na,2024-01-02,2024-01-01,1,2\na,2024-01-03,2024-01-01,3,4\nb,2024-01-03,2024-01-02,5,6\n",
        "unique_id,ds,cutoff,y,m\na,2,1,1,2\na,3,1,3,4\nb,3,2,5,6\n",
        """{"data":[{"time":1704067200,"y":1,"m":{"a":2}},{"time":1704070800,"y":3}],"columns":["a"]}""",
    ];

    private static readonly ReadOptions[] Options =
    [
        new(), new(), new(), new() { TimeZone = "Europe/Paris" }, new() { Frequency = "P1M" }, new() { Frequency = "business-day" },
        new() { Frequency = "step" }, new() { Header = true }, new() { Header = false }, new() { DayFirst = true, Missing = ["1"] },
    ];

    [Fact]
    public void Damaged_text_is_read_or_refused() => Check(3000, random => random.Next(4) == 0
        ? Utf8(SavedFile.Write(MadeSeries.Draw(random), random).Text)
        : Utf8(Texts[random.Next(Texts.Length)]));

    [Fact]
    public void Damaged_binary_files_are_read_or_refused()
    {
        byte[][] files = [Samples.Workbook(Samples.Rows), Samples.Parquet(Samples.Rows), Gzip(Utf8(Samples.Csv)), Zip(("a.csv", Utf8(Samples.Csv)))];

        Check(1000, random => files[random.Next(files.Length)]);
    }

    // Anything but an InputException fails the test.
    private static void Check(int seeds, Func<Random, byte[]> original)
    {
        int read = 0;
        Assert.All(Enumerable.Range(0, seeds), seed =>
        {
            var random = new Random(seed);
            byte[] bytes = original(random);
            for (int count = random.Next(1, 5); count > 0 && bytes.Length > 0; count--)
                bytes = Mutate(bytes, random);

            try
            {
                ReadOptions options = Options[random.Next(Options.Length)];
                AssertSound(bytes.AsSpan().IndexOf("cutoff"u8) >= 0 && seed % 2 == 0
                    ? OutsideReader.Read(new MemoryStream(bytes), "test", options, [("y", "m")]).Actuals
                    : Read(bytes, options).Series);
                read++;
            }
            catch (InputException refusal)
            {
                Assert.All(refusal.Faults, fault => Assert.NotEmpty(fault.Remedy));
            }
        });

        Assert.InRange(read, 1, seeds - 1);
    }

    private static void AssertSound(Series series)
    {
        Assert.Distinct(series.Names);
        Assert.All(series.Values, values => Assert.Equal((series.Rows, false), (values.Length, values.Any(double.IsInfinity))));
        Assert.Equal(series.Start, series.Grid.Locate(series.TimeOf(0), "start"));
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int from = random.Next(bytes.Length), to = Math.Min(bytes.Length, from + random.Next(1, 30));
        return random.Next(8) switch
        {
            0 => bytes[..from],
            1 => [.. bytes[..from], .. bytes[to..]],
            2 => [.. bytes[..to], .. bytes[from..]],
            3 or 4 => [.. bytes[..from], .. Utf8(Insertions[random.Next(Insertions.Length)]), .. bytes[from..]],
            5 => [.. bytes[..from], (byte)random.Next('0', '9' + 1), .. bytes[(from + 1)..]],
            _ => [.. bytes[..from], (byte)random.Next(256), .. bytes[(from + 1)..]],
        };
    }
}
