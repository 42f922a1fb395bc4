using Xunit;

namespace ForecastService.Testing;

/// <summary>The public data sets, which are not part of the repository.</summary>
public static class PublicData
{
    /// <summary>The full path of a file such as <c>benchmarks/ETTh1.csv</c>. Skips the test where there is no data folder.</summary>
    public static string Find(string file)
    {
        string? folder = Environment.GetEnvironmentVariable("FORECAST_DATASETS");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "Set FORECAST_DATASETS to the folder of public data sets.");
        return Path.Combine(folder, file);
    }
}
