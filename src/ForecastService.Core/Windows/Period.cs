namespace ForecastService.Core.Windows;

/// <summary>The rows from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
public readonly record struct Period(int From, int To)
{
    public int Length => To - From;
}
