using ForecastService.Core.Calendars;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Tests.Streams;

/// <summary>A variable whose forecasts have been about 100, and have missed by 1.</summary>
public class MonitorTests
{
    private const int Horizon = 6, Kept = 400;

    private static readonly StreamShape Shape =
        new(new StreamSettings { Variables = ["a"], Horizon = Horizon, Frequency = "step" }, new StepGrid());

    private readonly RecentValues values = new(null);
    private readonly ErrorScale scale = new(new Stored.ErrorScale());
    private readonly Cadence cadence = new(new Stored.Cadence(), Shape);
    private readonly ChangeMonitor monitor;
    private long start;

    public MonitorTests()
    {
        monitor = new ChangeMonitor(new Stored.Change(), scale, values, Shape);
        Assert.Equal(-1, Forecast(20, level: 100));
    }

    [Theory]
    [InlineData(2.5, "Ordinary")]
    [InlineData(-5, "Spike")]
    [InlineData(20, "Fault")]
    public void An_actual_is_judged_by_the_size_of_the_errors(double error, string judgement)
    {
        values.SetBaselines(start, [100], Kept);
        values.SetActual(start, 100 + error, Kept);

        Assert.Equal((1, judgement), (Math.Round(scale.Size, 6), $"{monitor.Judge(start, spread: 0)}"));
    }

    [Fact]
    public void Forecasts_on_another_scale_are_suspect_at_once_and_confirmed_if_they_last()
    {
        Assert.Equal(-1, Forecast(1, level: 100_000));
        Assert.Equal(Suspicion.NewScale, monitor.Suspicion);

        Assert.Equal(Rules.NewScaleHorizons - 1, Forecast(10, level: 100_000));
    }

    [Fact]
    public void A_suspicion_that_passes_leaves_the_variable_stable_and_its_size_as_it_was()
    {
        Forecast(2, level: 100_000);

        Assert.Equal(-1, Forecast(20, level: 100));
        Assert.Equal((Suspicion.None, 1), (monitor.Suspicion, Math.Round(scale.Size, 6)));
    }

    [Fact]
    public void Faults_never_move_the_size_and_are_taken_for_the_new_errors_only_once_they_have_lasted()
    {
        Assert.Equal(-1, Forecast(5, level: 100, error: 500));
        Assert.Equal((Suspicion.LargerErrors, 1), (monitor.Suspicion, Math.Round(scale.Size, 6)));

        Assert.Equal(Rules.NewErrorsHorizons + 1 - 5, Forecast(20, level: 100, error: 500));
    }

    /// <returns>Which of the forecasts confirms a change, or -1.</returns>
    private int Forecast(int count, double level, double error = 1)
    {
        for (int i = 0; i < count; i++, start += Horizon)
        {
            ForecastTiming timing = cadence.Next(start, Horizon);
            double[] baseline = Made.Column(Horizon, h => level + h);
            var habits = new ForecastHabits(
                new Past(Shape.PastLength).Load(values, timing, monitor.SuspectsForecasts ? monitor.Since : long.MaxValue), Horizon);
            monitor.Remember(habits);
            if (monitor.Confirms(baseline, habits, timing))
                return i;
            values.SetBaselines(start, baseline, Kept);
            for (int h = 0; h < Horizon; h++)
                Settle(start + h, baseline[h], (start / Horizon + h) % 2 == 0 ? error : -error);
            scale.CloseBlock();
        }

        return -1;
    }

    private void Settle(long position, double baseline, double error)
    {
        values.SetActual(position, baseline + error, Kept);
        values.Judge(position, monitor.Judge(position, spread: 0));
        if (values.JudgementAt(position).IsBelieved())
            scale.Measure(error);
        else if (values.JudgementAt(position) == Judgement.Fault)
            scale.CountFault(position);
    }
}
