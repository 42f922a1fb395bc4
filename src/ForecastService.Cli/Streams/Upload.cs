using ForecastService.Cli.Shell;
using ForecastService.Client;
using ForecastService.Data;
using ForecastService.Data.Options;

namespace ForecastService.Cli.Streams;

/// <summary>A command's files and options, as a stream's routes take them.</summary>
internal sealed class Upload(InputFiles input, OptionValues values)
{
    public HistoryFile[] Files { get; } =
    [
        .. input.Contents().Select(file => new HistoryFile(file.Name, file.Bytes)),
        .. input.Actuals?.Contents().Select(file => new HistoryFile(file.Name, file.Bytes) { HoldsActuals = true }) ?? [],
    ];

    public (string, string)[] Query { get; } = [.. values.Given.SelectMany(option => option.Value.Select(text => (option.Key, text)))];

    /// <param name="doing">What the service is doing meanwhile.</param>
    public async Task<T> AwaitAsync<T>(Task<T> sending, ProgressLine progress, string doing)
    {
        while (await Task.WhenAny(sending, Task.Delay(250, CancellationToken.None)) != sending)
            progress.Report(new($"The service is {doing}", $"{Files.Sum(file => file.Bytes.LongLength) / 1000} KB"));

        return await sending;
    }
}
