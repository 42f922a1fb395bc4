using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Quantiles;

namespace ForecastService.UseCases.Replays;

/// <summary>What a user should hear of a log's quantiles and totals before it is corrected.</summary>
public static class LogAdvice
{
    /// <summary>A column that is named as a quantile would be pulled to the middle by a loss that is least elsewhere.</summary>
    public static IEnumerable<string> OfColumns(IEnumerable<ColumnPair> pairs, Loss loss)
    {
        foreach (string column in pairs.Select(pair => pair.Forecast)
            .Where(name => loss.Level is null or 0.5 && QuantileName.LooksLopsided(name)))
        {
            yield return string.Create(CultureInfo.InvariantCulture,
                $"'{column}' looks like a quantile, and correcting it for {loss.Label} pulls it to the middle of the actuals, so that " +
                $"it is one no longer. If it is a quantile, give --loss quantile:{QuantileName.LevelOf(column)}.");
        }
    }

    internal static IEnumerable<string> OfTotals(FileActuals actuals)
    {
        if (actuals.Disagreements().ToArray() is [_, ..] totals)
        {
            yield return $"The file's actuals of {Wording.List([.. totals.Select(total => total.Name)])} are over 1% from the sum of " +
                $"the parts' at {Wording.Count(totals.Sum(total => total.Times), "time")}. Totals are scored against the sum, " +
                "so a faulty actual of a part counts in its totals too.";
        }
    }

    internal static IEnumerable<string> OfSets(OutsideFile file)
    {
        if (file.Log.Actuals.Totals is not { } totals)
            yield break;
        yield return "Quantiles do not add up, so each total is corrected by itself, and is not the sum of its parts.";
        if (totals.Keys.Except(file.Log.Actuals.Names).ToArray() is [_, ..] absent)
            yield return $"The file has no quantiles of {Wording.List(absent)}, so those totals are left out.";
    }
}
