using ForecastService.Core.Streams;
using static ForecastService.Core.Faults.Wording;

namespace ForecastService.UseCases.Replays;

/// <summary>Says how much live harm a stream's history has paid for.</summary>
public static class CreditWords
{
    /// <param name="forecasts">How many the history had.</param>
    public static string Of(IEnumerable<VariableStatus> variables, StreamSettings settings, int forecasts)
    {
        VariableStatus[] parts = [.. variables.Where(own => settings.Totals?.ContainsKey(own.Name) != true)];
        double balance = parts.Sum(own => own.Balance), error = parts.Sum(own => own.BaselineLoss);
        double worth = Math.Round(balance / error * forecasts, 2);
        string bound = $"{Percent(settings.Tolerance)} more error than your own";
        return balance > 0 && error > 0
            ? $"The history has earned a credit, so live forecasts may have {bound}, and on top of that {Number(balance)} in total " +
                $"{settings.Loss.Label}: as much as the whole error of {Number(worth)} of your forecasts. " +
                "--credit false starts without it."
            : $"The history has earned no credit, so live forecasts by themselves can have at most {bound}.";
    }
}
