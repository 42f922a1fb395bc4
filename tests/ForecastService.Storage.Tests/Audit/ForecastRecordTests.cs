using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Audit;

namespace ForecastService.Storage.Tests.Audit;

public class ForecastRecordTests
{
    [Fact]
    public void Any_numbers_come_back_to_the_bit()
    {
        var random = new Random(1);
        double[] odd = [double.NaN, -0.0, 1e300, 5e-324, 1 / 3.0, 999_999_999_999_999, -999_999_999_999_999];
        for (int round = 0; round < 2000; round++)
        {
            double unit = Math.Pow(10, random.Next(15));
            long largest = (long)Math.Pow(10, random.Next(17));
            Forecast forecast = Make(random.Next(1, 6), random.Next(3), _ =>
                random.Next(60) == 0 ? odd[random.Next(odd.Length)] : random.NextInt64(-largest, largest) / unit);

            Assert.Equal(Bits(forecast), Bits(ForecastRecord.Unpack(Pack(forecast))));
        }
    }

    [Fact]
    public void A_models_numbers_take_under_a_third_of_their_doubles()
    {
        var random = new Random(1);
        double[] middle = [.. Enumerable.Range(0, 96).Select(_ => Math.Round(10 * random.NextDouble(), 6))];
        Forecast forecast = Make(96, 1, cell => Math.Round(middle[cell.Step] + cell.Table switch { 2 => -1.234567, 3 => 1.234567, _ => 0 }, 6));

        AuditRecord record = Pack(forecast);

        Assert.Equal(2 * 4 * 96, ForecastRecord.CountNumbers(record));
        Assert.InRange(record.Numbers.Length, 1, 2 * 4 * 96 * sizeof(double) / 3);
    }

    [Fact]
    public void Quantiles_and_the_shadow_come_back_to_the_bit_and_their_reasons_add_up()
    {
        double[][] Table(double first) => [[first, first / 3], [double.NaN, 1e9 + first]];
        Forecast forecast = Make(2, 1, _ => 5) with
        {
            Quantiles = [new(0.1, Table(1), Table(2)), new(0.9, Table(6), Table(3))],
            Shadow = Table(7),
            Reasons = [new([(Part.Learner, [-2, -2 / 3.0, 6, 2]), (Part.Gate, [1, 1 / 3.0, -3, -1])]), new([(Part.Shared, [0, -1, 0, 3])])],
        };

        Forecast read = ForecastRecord.Unpack(Pack(forecast), withReasons: true);

        Assert.Equivalent(forecast.Quantiles, read.Quantiles, strict: true);
        Assert.Equal(forecast.Shadow, read.Shadow);
        Assert.Equal([0, -1, 0, 3], Assert.Single(read.Reasons[1].Parts).Change);
        Assert.Equal([1, 1 / 3.0, -3, -1], read.Reasons[0].Parts[1].Change, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Null(ForecastRecord.Unpack(Pack(forecast)).Reasons);
    }

    [Theory]
    [InlineData(3, 1e-9)]
    [InlineData(24, 1)]
    [InlineData(168, 1e9)]
    public void Reasons_take_at_most_half_again_and_stay_within_a_thousandth_of_the_largest(int steps, double size)
    {
        var random = new Random(1);
        double[] Row(Func<int, double> value) => [.. Enumerable.Range(0, steps).Select(value)];
        double[] shared = Row(_ => size * random.NextDouble()), own = Row(_ => size * (random.NextDouble() - 0.5));
        double[] cap = Row(h => h % 3 == 0 ? -(shared[h] + own[h]) / 2 : 0), baseline = Row(_ => 100 * size * random.NextDouble());
        Forecast plain = Make(steps, 0, cell => baseline[cell.Step] + (cell.Table == 0 ? shared[cell.Step] + own[cell.Step] + cap[cell.Step] : 0));
        var reasons = new Reasons([(Part.Shared, shared), (Part.Learner, own), (Part.Cap, cap)]) { RecentError = shared, RecentSteps = 300, IsByPhase = true };

        AuditRecord record = Pack(plain with { Reasons = [reasons, reasons] });
        Reasons read = ForecastRecord.Unpack(record, withReasons: true).Reasons[1];

        Assert.InRange(record.Numbers.Length, 0, 1.5 * Pack(plain).Numbers.Length + 1);
        Assert.Equal((300, true), (read.RecentSteps, read.IsByPhase));
        Assert.Equal(shared, read.RecentError, (a, b) => Math.Abs(a - b) < size / 50);
        Assert.Equal([.. shared, .. own, .. cap], read.Parts.SelectMany(part => part.Change), (a, b) => Math.Abs(a - b) < size / 1000);
        Assert.Equal(cap.Select(value => value == 0), read.Parts[2].Change.Select(value => value == 0));
        Assert.Equal(
            Row(h => plain.Values[1][h] - plain.Baseline[1][h]), Row(h => read.Parts.Sum(part => part.Change[h])), (a, b) => Math.Abs(a - b) < size * 1e-12);
    }

    private static AuditRecord Pack(Forecast forecast) => ForecastRecord.Pack(forecast, new AuditOrigin(DateTime.UnixEpoch, null));

    private static Forecast Make(int steps, int levels, Func<(int Table, int Step), double> value)
    {
        double[][] Table(int table) => [.. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, steps).Select(step => value((table, step))).ToArray())];
        return new Forecast(
            new StepGrid(), 0, ["a", "b"], Table(0), Table(1), [.. Enumerable.Range(0, levels).Select(i => new Interval(80 + i, Table(2), Table(3)))], []);
    }

    private static IEnumerable<long> Bits(Forecast forecast) =>
        forecast.Values.Concat(forecast.Baseline).Concat(forecast.Intervals.SelectMany(interval => interval.Lower.Concat(interval.Upper)))
            .SelectMany(row => row.Select(BitConverter.DoubleToInt64Bits));
}
