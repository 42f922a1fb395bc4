using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>
/// A stream's intervals: from each variable's own errors once there are enough, and until then from those of all its variables, or from
/// its model's.
/// </summary>
internal static class StreamIntervals
{
    /// <summary>Sets the forecast's widths, and returns the intervals that there are.</summary>
    public static List<Interval> Set(StreamState stream, List<VariableDraft> drafts, decimal[] levels, int length, List<string> warnings)
    {
        foreach (VariableDraft draft in levels.Length == 0 ? [] : drafts)
            draft.Kept?.Widths = new double[levels.Length * length];

        List<Interval> intervals = [];
        foreach (var (i, level) in levels.Index())
        {
            var interval = new Interval(level, new double[drafts.Count][], new double[drafts.Count][]);
            double shared = stream.SharedWidths.Multiple(level);
            foreach (var (v, draft) in drafts.Index())
            {
                (interval.Lower[v], interval.Upper[v]) = (Gaps.Empty(length), Gaps.Empty(length));
                if (draft.Kept is not { } kept)
                    continue;
                double own = draft.Variable.Widths.Multiple(level), multiple = double.IsNaN(own) && draft.Request.Model is null ? shared : own;
                double[] served = stream.Shape.Losses.MiddleOf(kept.Entry.Served);
                ValueLimits limits = draft.Limits with { KeepsZeros = false };
                for (int h = 0, at = i * length; h < length; h++, at++)
                {
                    double width = multiple * kept.Spreads[h];
                    width = kept.Widths[at] = !kept.IsBelieved ? double.NaN
                        : double.IsNaN(width) && draft.Request.ModelWidths.Length > 0 ? draft.Request.ModelWidths[at]
                        : width;
                    interval.Lower[v][h] = limits.Apply(served[h] - width, served[h]);
                    interval.Upper[v][h] = limits.Apply(served[h] + width, served[h]);
                }
            }

            if (interval.Upper.Any(bounds => bounds.Any(double.IsFinite)))
                intervals.Add(interval);
            else
                warnings.Add($"There is no {Levels.Name(level)}% interval yet: too few of the stream's forecasts have met their actuals.");
        }

        return intervals;
    }
}
