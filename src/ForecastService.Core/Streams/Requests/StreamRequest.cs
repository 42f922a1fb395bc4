using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.KnownAhead;

namespace ForecastService.Core.Streams.Requests;

/// <summary>A call that has been checked against a stream. It holds all that the stream needs to make it, or to make it again.</summary>
/// <param name="Reports">Each ends at <paramref name="End"/>.</param>
/// <param name="Time">The position that it moves the clock to.</param>
/// <param name="Forecast">Null if it only reports actuals.</param>
internal sealed record StreamRequest(TimeGrid Grid, long End, IReadOnlyList<Reported> Reports, long Time, RequestedForecast? Forecast)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The position of the last actual; <see cref="long.MinValue"/> if there is none.</summary>
    public static long LatestOf(IEnumerable<Reported> reports, long end) => reports
        .Select(report =>
            Array.FindLastIndex(report.Actuals, double.IsFinite) is >= 0 and var i ? end - (report.Actuals.Length - 1 - i) : long.MinValue)
        .DefaultIfEmpty(long.MinValue).Max();
}

/// <summary>One variable's actuals, and the caller's earlier forecasts of the same times.</summary>
internal sealed record Reported(int Variable, double[] Actuals, double[] PastBaseline);

/// <param name="Length">Its steps.</param>
/// <param name="Variables">In the stream's order. A total's is the caller's own forecast of it.</param>
internal sealed record RequestedForecast(long Start, int Length, VariableRequest[] Variables)
{
    public Guid Id { get; init; }

    public Serving Serving { get; init; }

    public decimal[] Levels { get; init; } = [];

    public bool Replace { get; init; }

    /// <inheritdoc cref="Forecasts.ForecastRequest.StartStated"/>
    public bool StartStated { get; init; } = true;

    public KnownTable? Known { get; init; }
}

/// <param name="Baseline">[row, step]</param>
internal sealed record VariableRequest(int Variable, double[] Baseline)
{
    /// <summary>By step; null if none is.</summary>
    public bool[]? Locked { get; init; }

    /// <summary>In the order of the stream's rivals; null for one that is missing.</summary>
    public double[]?[] Rivals { get; init; } = [];

    public ModelProposals? Model { get; init; }

    /// <summary>[level, step]: the half-widths of the model's intervals.</summary>
    public double[] ModelWidths { get; init; } = [];
}
