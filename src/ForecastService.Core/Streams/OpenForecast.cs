using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Ledgers;

namespace ForecastService.Core.Streams;

/// <summary>One request's forecast, while its actuals may still come or be revised.</summary>
/// <param name="Number">Counts the stream's forecasts.</param>
/// <param name="Start">The grid position of its first step.</param>
/// <param name="Leads">By step: see <see cref="Requests.ForecastTiming.Leads"/>.</param>
/// <param name="Levels">Those of its intervals.</param>
internal sealed record OpenForecast(long Number, long Start, int[] Leads, decimal[] Levels, Serving Serving, Guid Request)
{
    /// <summary>In the order of their variables.</summary>
    public List<KeptForecast> Parts { get; } = [];

    public long End => Start + Leads.Length;

    public bool IsHistory => Serving is Serving.History or Serving.HistoryWithoutCredit;
}

/// <summary>One variable's part of an open forecast: what was served, and what it takes to learn from it.</summary>
internal sealed class KeptForecast(OpenForecast whole, int variable, Entry entry)
{
    public OpenForecast Whole => whole;

    public int Variable => variable;

    public Entry Entry => entry;

    /// <summary>The same in the variable's shadow ledger, while the stream is paused.</summary>
    public Entry? Shadow { get; set; }

    public bool IsReplaced { get; set; }

    /// <summary>[row, step]: the forecast before the budget.</summary>
    public required double[] Wanted { get; init; }

    /// <summary>False if the forecast was suspect. It then teaches nothing and earns nothing.</summary>
    public required bool IsBelieved { get; init; }

    /// <summary>The size of the variable's errors when it was made.</summary>
    public required double ErrorSize { get; init; }

    /// <summary>By step, from <see cref="Pipeline.AdaptiveWidths.Spread"/>.</summary>
    public required double[] Spreads { get; init; }

    public required Proposal[] Proposals { get; init; }

    /// <summary>[level, step]: half-widths of the intervals, NaN where there is none.</summary>
    public double[] Widths { get; set; } = [];

    /// <summary>The step at which it forecasts a position; null if it does not, or no longer does.</summary>
    public int? StepAt(long position) =>
        position - entry.Start is >= 0 and var step && step < entry.Length && entry.Credits[step] != Entry.Closed ? (int)step : null;

    /// <summary>What became of one of its values.</summary>
    /// <param name="served">In place of what was served.</param>
    public Settlement Describe(SettlementKind kind, int step, double actual, LossSet losses, double[]? served = null)
    {
        served ??= entry.Served;
        int at = losses.Middle * entry.Length + step, withInterval = 0, covered = 0;
        for (int i = 0; i < whole.Levels.Length; i++)
        {
            double width = Widths[i * entry.Length + step];
            withInterval |= double.IsNaN(width) ? 0 : 1 << i;
            covered |= served[at] - width <= actual && actual <= served[at] + width ? 1 << i : 0;
        }

        return new Settlement(kind, entry.Start, variable, step, actual, entry.Baseline[at], served[at], whole.Levels, withInterval, covered)
        {
            BaselineLoss = losses.Of(actual, entry.Baseline, step),
            Loss = losses.Of(actual, served, step),
        };
    }
}
