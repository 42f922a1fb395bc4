using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Ahead;

/// <summary>Runs each fit in a child process, since libtorch pauses finalizers, and its memory is beyond the budget's reach.</summary>
internal sealed class AheadProcesses(ServiceSettings settings, ServeOptions options) : WorkSlots(
    settings.Aheads, settings.AheadTime, "other forecast", "Limits:Aheads", $"{Instead} Limits:AheadSeconds.")
{
    private const string Instead = "Send fewer series or origins, run 'forecast ahead', or raise";

    private static readonly TimeSpan MemoryChecks = TimeSpan.FromMilliseconds(50);

    public void RequireTraining()
    {
        if (options.AheadProgram.Count == 0)
        {
            throw new RefusedException(
                StatusCodes.Status501NotImplemented,
                "",
                "This server was built without training, which a forecast from a file needs.",
                "Run 'forecast ahead FILE', or start the service with 'forecast serve' or from the image 'server-full'.");
        }
    }

    /// <param name="cancellation">Ends the child.</param>
    public async Task<FileReply> AnswerAsync(AheadJob job, CancellationToken cancellation)
    {
        using Process child = Start();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<string> log = child.StandardError.ReadToEndAsync(CancellationToken.None);
        Task<bool> watch = EndWhenTooLargeAsync(child, stop.Token);
        try
        {
            await child.StandardInput.BaseStream.WriteAsync((byte[])[.. JsonSerializer.SerializeToUtf8Bytes(job), (byte)'\n'], cancellation);
            await child.StandardInput.BaseStream.FlushAsync(cancellation);
            FileReply reply = await ReadAsync(child.StandardOutput.BaseStream, job.Type, cancellation);
            await child.WaitForExitAsync(cancellation);
            return child.ExitCode == 0 ? reply : throw new IOException($"Its exit code was {child.ExitCode}.");
        }
        catch (IOException broken)
        {
            await stop.CancelAsync();
            cancellation.ThrowIfCancellationRequested();
            throw await watch ? TooLarge() : new InvalidOperationException($"The process of a forecast failed: {await log}", broken);
        }
        finally
        {
            await stop.CancelAsync();
            await watch;
            await child.WaitForExitAsync(CancellationToken.None);
        }
    }

    private Process Start()
    {
        var start = new ProcessStartInfo(options.AheadProgram[0], options.AheadProgram.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The collector then works harder near the limit, where it would otherwise let garbage pass it.
        start.Environment["DOTNET_GCHeapHardLimit"] = (settings.AheadBytes / 4 * 3).ToString("X", CultureInfo.InvariantCulture);
        return Process.Start(start)!;
    }

    /// <summary>Ends the child once it is over the limit, or else when told to stop.</summary>
    /// <returns>Whether it was over the limit.</returns>
    private async Task<bool> EndWhenTooLargeAsync(Process child, CancellationToken stop)
    {
        try
        {
            child.PriorityClass = ProcessPriorityClass.BelowNormal;
        }
        catch (Exception refusal) when (refusal is Win32Exception or InvalidOperationException)
        {
            // The service itself runs lower still, or the child has ended.
        }

        try
        {
            for (; child.WorkingSet64 <= settings.AheadBytes; child.Refresh())
                await Task.Delay(MemoryChecks, stop);
            return true;
        }
        catch (Exception ended) when (ended is OperationCanceledException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
        finally
        {
            child.Kill();
        }
    }

    private async Task<FileReply> ReadAsync(Stream output, string type, CancellationToken cancellation)
    {
        using var all = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int read; (read = await output.ReadAsync(chunk, cancellation)) > 0;)
        {
            MemoryBudget.Claim(3L * read);
            all.Write(chunk, 0, read);
        }

        ReadOnlyMemory<byte> bytes = all.GetBuffer().AsMemory(0, (int)all.Length);
        int end = bytes.Span.IndexOf((byte)'\n');
        AheadOutcome outcome = end < 0 ? throw new IOException("It gave no answer.") : JsonSerializer.Deserialize<AheadOutcome>(bytes.Span[..end])!;
        InputException.ThrowIfAny(outcome.Faults);
        FileReply reply = outcome.RanOutOfMemory ? throw TooLarge() : FileReply.Of(type, body => body.Write(bytes.Span[(end + 1)..]));
        reply.Headers = type is FileReply.Json or FileReply.Html ? [] : [TableReply.Warnings(outcome.Warnings)];
        return reply;
    }

    private RefusedException TooLarge() => new(
        StatusCodes.Status413PayloadTooLarge, "body", $"The forecast took more than {settings.AheadBytes >> 20} MiB.", $"{Instead} Limits:AheadBytes.");
}
