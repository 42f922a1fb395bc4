using ForecastService.Training.Fitting;

namespace ForecastService.Cli.Shell;

/// <summary>Shows training on one line that is rewritten, or in a log as a line every few seconds.</summary>
internal sealed class ProgressLine(Terminal terminal) : IProgress<TrainingProgress>, IDisposable
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly bool rewrites = !Console.IsErrorRedirected && terminal.Error == Console.Error;
    private readonly System.Diagnostics.Stopwatch clock = System.Diagnostics.Stopwatch.StartNew();
    private (string? Stage, TimeSpan At, int Length) shown;

    public void Report(TrainingProgress value)
    {
        string line = $"[{clock.Elapsed:h\\:mm\\:ss}] {value.Stage}{(value.Detail is null ? "" : $": {value.Detail}")}"
            + (value.Left is { } left ? $", at most {Math.Ceiling(left.TotalSeconds)} s left" : "");
        if (rewrites)
            terminal.Error.Write($"\r{line.PadRight(shown.Length)}");
        else if (value.Stage != shown.Stage || clock.Elapsed - shown.At >= LogInterval)
            terminal.Note(line);
        else
            return;
        shown = (value.Stage, clock.Elapsed, line.Length);
    }

    public void Dispose()
    {
        if (rewrites)
            terminal.Error.Write($"\r{new string(' ', shown.Length)}\r");
    }
}
