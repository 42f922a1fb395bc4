using System.Data.SqlTypes;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace ForecastService.Data.Tests.Formats;

/// <summary>The files are written by Arrow's own library, as those of pandas are.</summary>
public class ParquetTests
{
    private static readonly DateTimeOffset[] Midnights =
    [
        new(2024, 2, 1, 0, 0, 0, TimeSpan.FromHours(1)),
        new(2024, 3, 1, 0, 0, 0, TimeSpan.FromHours(1)),
        new(2024, 4, 1, 0, 0, 0, TimeSpan.FromHours(2)),
    ];

    private static readonly IArrowArray Days =
        new Date32Array.Builder().AppendRange(Every(TimeSpan.FromDays(1), "2024-01-01", 3)).Build();
    private static readonly IArrowArray Values = new DoubleArray.Builder().AppendRange([5, 7, 6]).Build();

    [Fact]
    public void A_zoned_time_keeps_its_zone()
    {
        SeriesFile file = Read(Write(null, ("ds", Stamps("Europe/Berlin")), ("y", Values)));

        Assert.Equal(["2024-02-01T00:00:00+01:00", "2024-03-01T00:00:00+01:00", "2024-04-01T00:00:00+02:00"], file.TimesOf());
        Assert.Equal(["2024-05-01T00:00:00+02:00"], file.Next(1));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_zone_may_be_an_offset() =>
        Assert.EndsWith("+05:30", Read(Write(null, ("ds", Stamps("+05:30")), ("y", Values))).TimesOf()[0]);

    [Fact]
    public void The_zone_of_another_column_is_not_that_of_the_times() =>
        Assert.Equal("2024-01-01", Read(Write(null, ("ds", Days), ("loaded", Stamps("Asia/Tokyo")), ("y", Values))).TimesOf()[0]);

    [Fact]
    public void A_model_that_was_trained_in_UTC_goes_on_getting_UTC()
    {
        ReadOptions settled = Read(Write(null, ("ds", Stamps("UTC")), ("y", Values))).Settled;

        Assert.EndsWith("Z", Read(Write(null, ("ds", Stamps("Europe/Berlin")), ("y", Values)), settled).TimesOf()[0]);
    }

    [Fact]
    public void Delta_encoded_dates_times_and_small_integers_are_read()
    {
        IArrowArray small = new Int8Array.Builder().Append(-3).AppendNull().Append(100).Build();
        SeriesFile days = Read(Write(Encoding.DeltaBinaryPacked, ("ds", Days), ("y", small)));
        SeriesFile months = Read(Write(Encoding.DeltaBinaryPacked, ("ds", Stamps("Europe/Berlin")), ("y", small)));

        Assert.Equal(["2024-01-01", "2024-01-02", "2024-01-03"], days.TimesOf());
        Assert.Equal([-3, Gap, 100], days.Column("y"));
        Assert.Equal("2024-02-01T00:00:00+01:00", months.TimesOf()[0]);
    }

    [Fact]
    public void Half_floats_and_wide_decimals_are_read()
    {
        IArrowArray halves = new HalfFloatArray.Builder().Append((Half)1.5).AppendNull().Append((Half)(-2048)).Build();
        IArrowArray wide = new Decimal128Array.Builder(new Decimal128Type(38, 30))
            .Append(SqlDecimal.Parse("12345678.125")).Append(SqlDecimal.Parse("-0.001")).AppendNull().Build();
        SeriesFile file = Read(Write(null, ("ds", Days), ("half", halves), ("wide", wide)));

        Assert.Equal([[1.5, Gap, -2048], [12345678.125, -0.001, Gap]], file.Series.Values);
    }

    [Fact]
    public void A_TIME_column_completes_the_date()
    {
        IArrowArray dates = new Date32Array.Builder().AppendRange(Enumerable.Repeat(new DateTime(2024, 1, 1), 3)).Build();
        IArrowArray clocks = new Time64Array.Builder(Apache.Arrow.Types.TimeUnit.Microsecond)
            .AppendRange(new TimeOnly[] { new(9, 0), new(9, 30), new(10, 0) }).Build();

        Assert.Equal(
            ["2024-01-01T09:00:00", "2024-01-01T09:30:00", "2024-01-01T10:00:00"],
            Read(Write(null, ("date", dates), ("time", clocks), ("y", Values))).TimesOf());
    }

    [Fact]
    public void A_zoned_INT96_time_is_not_shifted()
    {
        // Arrow's bindings cannot write INT96, so its schema is put beside the columns of another library.
        using var schema = new MemoryStream();
        using (var arrow = new Apache.Arrow.Ipc.ArrowStreamWriter(schema, new([new("time", Stamps("Europe/Berlin").Data.DataType, true)], null), true))
            arrow.WriteStart();
        Samples.Row[] rows = [.. Midnights.Select((time, row) => new Samples.Row { time = time.UtcDateTime, load = row * row })];
        byte[] file = Samples.Parquet(rows, new() { ["ARROW:schema"] = Convert.ToBase64String(schema.ToArray()) });

        using var written = new ParquetFileReader(new MemoryStream(file));
        Assert.Equal(PhysicalType.Int96, written.FileMetaData.Schema.Column(0).PhysicalType);
        Assert.Equal(["2024-02-01T00:00:00+01:00", "2024-03-01T00:00:00+01:00", "2024-04-01T00:00:00+02:00"], Read(file).TimesOf());
    }

    /// <summary>Each case is pandas' own number and start of the period that holds 3 January 2024.</summary>
    [Theory]
    [InlineData("Y-DEC", 54, "2024-01-01")]
    [InlineData("A-JUN", 54, "2023-07-01")]
    [InlineData("Q-MAR", 219, "2024-01-01")]
    [InlineData("M", 648, "2024-01-01")]
    [InlineData("W-SUN", 2819, "2024-01-01")]
    [InlineData("W-WED", 2818, "2023-12-28")]
    [InlineData("B", 14089, "2024-01-03")]
    [InlineData("D", 19725, "2024-01-03")]
    [InlineData("h", 473400, "2024-01-03T00:00:00")]
    [InlineData("15min", 28404000, "2024-01-03T00:00:00")]
    public void A_period_of_pandas_is_read_as_its_start(string frequency, long number, string start) =>
        Assert.Equal(start, Read(Periods(frequency, number)).TimesOf()[0]);

    [Fact]
    public void A_period_of_an_unknown_frequency_is_refused() => Assert.Contains("unknown frequency 'X'", Refusal(Periods("X", 1)));

    [Fact]
    public void A_duration_is_a_lead_and_no_count()
    {
        IArrowArray leads = new DurationArray.Builder(DurationType.Nanosecond).AppendRange(Enumerable.Repeat(30 * 3_600_000_000_000, 3)).Build();
        byte[] file = Write(null, ("issued", Days), ("lead", leads), ("y", Values), ("plan", Values));

        Series actuals = OutsideReader.Read(new MemoryStream(file), "test", new() { Lead = "lead" }, [new("y", "plan")]).Log.Actuals;

        Assert.Equal("2024-01-04T06:00:00", actuals.TimeOf(actuals.Rows - 1));
        Assert.Equal(["y", "plan"], Read(file).Series.Names);
    }

    private static byte[] Periods(string frequency, long first)
    {
        IArrowArray numbers = new Int64Array.Builder().AppendRange([first, first + 1, first + 2]).Build();
        Dictionary<string, string> kind = new()
        {
            ["ARROW:extension:name"] = "pandas.period",
            ["ARROW:extension:metadata"] = $$"""{"freq": "{{frequency}}"}""",
        };
        return Write(null, kind, [("ds", numbers), ("y", Values)]);
    }

    private static TimestampArray Stamps(string zone) =>
        new TimestampArray.Builder(Apache.Arrow.Types.TimeUnit.Nanosecond, zone).AppendRange(Midnights).Build();

    private static byte[] Write(Encoding? encoding, params (string Name, IArrowArray Values)[] columns) => Write(encoding, null, columns);

    private static byte[] Write(Encoding? encoding, Dictionary<string, string> aboutFirst, (string Name, IArrowArray Values)[] columns)
    {
        var schema = new Apache.Arrow.Schema(
            columns.Select((column, at) => new Field(column.Name, column.Values.Data.DataType, true, at == 0 ? aboutFirst : null)), null);
        using var settings = new WriterPropertiesBuilder();
        using WriterProperties properties =
            (encoding is { } chosen ? settings.DisableDictionary().Encoding(chosen) : settings).Build();
        using ArrowWriterProperties arrow = new ArrowWriterPropertiesBuilder().StoreSchema().Build();
        var file = new MemoryStream();
        using var writer = new FileWriter(file, schema, properties, arrow, leaveOpen: true);
        writer.WriteRecordBatch(new RecordBatch(schema, columns.Select(column => column.Values), 3).Clone());
        writer.Close();
        return file.ToArray();
    }
}
