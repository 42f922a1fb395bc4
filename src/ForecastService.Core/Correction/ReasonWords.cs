using System.Globalization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;

namespace ForecastService.Core.Correction;

/// <summary>A forecast's <see cref="Reasons"/> in a forecaster's words.</summary>
public static class ReasonWords
{
    private const double DaysPerMonth = 30.44;

    private static readonly string[] Names = [.. Enum.GetNames<Part>().Select(name => name.ToLowerInvariant())];

    /// <summary>As replies have it, and the column <c>by-NAME</c>.</summary>
    public static string Name(this Part part) => Names[(int)part];

    /// <summary>What each stage added to each step of one variable, by its name.</summary>
    public static IEnumerable<(string Name, double[] Change)> Parts(Forecast forecast, int variable, int quantile = 0) =>
        forecast.Reasons![variable].Parts.Select(each =>
            (each.Part.Name(), each.Change[(quantile * forecast.Horizon)..((quantile + 1) * forecast.Horizon)]));

    /// <summary>
    /// One value's main cause, and then whatever most held it back: "this hour has run 3% low for 2 weeks; halved, until it has
    /// proved itself further".
    /// </summary>
    /// <param name="quantile">Its place in <see cref="Forecast.Quantiles"/>, if the forecast has any.</param>
    public static string Sentence(Forecast forecast, int variable, int step, int quantile = 0)
    {
        double baseline = (forecast.Quantiles.Count > 0 ? forecast.Quantiles[quantile].Baseline : forecast.Baseline)[variable][step];
        if (forecast.Reasons?[variable] is not { } reasons || double.IsNaN(baseline))
            return "";

        (Part Part, double Size) cause = default, check = default;
        double proposed = 0, served = 0;
        foreach (var (part, change) in reasons.Parts)
        {
            double size = change[quantile * forecast.Horizon + step];
            served += size;
            if (part < Part.Gate)
                proposed += size;
            else if (Math.Abs(size) > Math.Abs(check.Size))
                check = (part, size);
        }

        // Of proposers that pull apart, the cause is one that pulls the way that they go together.
        foreach (var (part, change) in reasons.Parts)
        {
            double size = change[quantile * forecast.Horizon + step];
            if (part < Part.Gate && size * Math.Sign(proposed) > Math.Abs(cause.Size))
                cause = (part, size);
        }

        if (cause.Size == 0)
        {
            return check.Size == 0 ? "unchanged, as no habit has been found in the errors"
                : check.Part == Part.Totals ? "the sum of the corrections of its parts"
                : $"moved {Why(Part.Limits)}";
        }

        string habit = Habit(forecast, reasons, step, baseline, cause) ?? Proposal(cause.Part, cause.Size > 0 ? "higher" : "lower");
        return check.Size == 0 || Share(served / proposed) is not { } share ? habit : $"{habit}; {share}, {Why(check.Part)}";
    }

    /// <returns>Null unless a learner acts on a recent error that points the same way, and is large enough to be the cause.</returns>
    private static string? Habit(Forecast forecast, Reasons reasons, int step, double baseline, (Part Part, double Size) cause)
    {
        double error = step < reasons.RecentError.Length ? reasons.RecentError[step] : double.NaN;
        if (cause.Part is not (Part.Learner or Part.Shared) || !(error * cause.Size > 0) || reasons.RecentSteps == 0
            || Math.Abs(cause.Size) > 3 * Math.Abs(error))
            return null;

        // It is a share of the actual, as a verdict's bias is.
        double percent = Math.Abs(100 * error / (baseline + error)), days = DaysPerStep(forecast.Grid);
        string subject = !reasons.IsByPhase ? "the forecast" : days switch
        {
            1 / 24.0 => "this hour",
            < 1 => "this time of day",
            1 => "this day of the week",
            > 6 => "this time of year",
            _ => "this point of the cycle",
        };

        // A share of a baseline near zero says nothing.
        string size = Math.Abs(error) <= Math.Abs(baseline) && percent <= 500 ? $"{Short(percent)}%" : Short(Math.Abs(error));
        return $"{subject} has run {size} {(error > 0 ? "low" : "high")} for {Span(reasons.RecentSteps, forecast.Grid)}";
    }

    private static string Proposal(Part part, string way) => part switch
    {
        Part.Model => $"the model's corrector expects a {way} value",
        Part.Rivals => $"other forecasts of it point to a {way} value",
        Part.Known => $"known inputs or holidays point to a {way} value",
        Part.Shared => $"the errors of all the series together point to a {way} value",
        Part.Feedback => $"accepted feedback asks for a {way} value",
        _ => $"its past errors point to a {way} value",
    };

    /// <returns>Null where about all of the proposal was served.</returns>
    private static string? Share(double kept) => kept switch
    {
        < -0.005 => "reversed",
        < 0.005 => "not applied",
        > 0.45 and < 0.55 => "halved",
        < 0.95 => $"cut to {Short(100 * kept)}% of that",
        > 1.05 => "enlarged",
        _ => null,
    };

    private static string Why(Part part) => part switch
    {
        Part.Gate => "until it has proved itself further",
        Part.Plan => "as this forecast is unlike earlier ones and may be deliberate",
        Part.Limits => "to keep within the limits",
        Part.Cap => "to keep within the cap",
        Part.Lock => "as the value is locked",
        Part.Budget => "as the harm budget cannot afford more",
        Part.Totals => "as its total cannot afford more",
        _ => "as the stream is paused",
    };

    /// <summary>NaN for a series without times.</summary>
    private static double DaysPerStep(TimeGrid grid) => grid switch
    {
        FixedGrid even => (double)even.Step / Millis.Day,
        BusinessGrid working => (double)working.Step / Millis.Day,
        MonthGrid months => months.Months * DaysPerMonth,
        _ => double.NaN,
    };

    private static string Span(int steps, TimeGrid grid)
    {
        double days = steps * (grid is BusinessGrid working ? 7.0 / working.Days / working.StepsPerDay : DaysPerStep(grid));
        var (count, unit) = days switch
        {
            >= 700 => (days / 365.25, "year"),
            >= 58 => (days / DaysPerMonth, "month"),
            >= 14 => (days / 7, "week"),
            >= 2 => (days, "day"),
            >= 0.04 => (days * 24, "hour"),
            _ => (steps, "step"),
        };
        return Wording.Count((long)Math.Round(count), unit);
    }

    /// <summary>Whole from 2 on, and below that with two digits.</summary>
    private static string Short(double size) => size.ToString(size >= 2 ? "F0" : "G2", CultureInfo.InvariantCulture);
}
