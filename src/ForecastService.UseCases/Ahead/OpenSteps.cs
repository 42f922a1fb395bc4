using ForecastService.Core.Calendars;
using ForecastService.Core.Forecasts;
using NodaTime;

namespace ForecastService.UseCases.Ahead;

/// <summary>The grid of one forecast that leaves some steps out. Up to its start, it is the series' own.</summary>
/// <param name="Kept">The steps that it keeps, counted from the start.</param>
internal sealed record OpenSteps(TimeGrid Whole, long Start, int[] Kept) : TimeGrid
{
    public override string Frequency => Whole.Frequency;

    public override int Season => Whole.Season;

    /// <summary>Where a forecast's step lies on its series' own grid.</summary>
    public static long PositionOf(Forecast forecast, int step) =>
        forecast.Grid is OpenSteps open ? open.OnWhole(forecast.Start + step) : forecast.Start + step;

    public override string Format(long position) => Whole.Format(OnWhole(position));

    public override long Locate(string time, string field) =>
        Whole.Locate(time, field) is var position && position < Start ? position : Start + Kept.Count(step => Start + step < position);

    public override LocalDateTime? WallClock(long position) => Whole.WallClock(OnWhole(position));

    private long OnWhole(long position) => position < Start ? position : Start + Kept[position - Start];
}
