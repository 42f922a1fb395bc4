namespace ForecastService.Api.Tests.Harness;

internal static class Waiting
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>Waits for something that happens by itself. The limit only keeps a failure from hanging the run.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        for (int attempt = 0; !await condition(); attempt++)
        {
            Assert.True(attempt < 2400, "The condition never came true.");
            await Task.Delay(50, Token);
        }
    }
}
