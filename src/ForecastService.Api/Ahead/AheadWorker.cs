using System.Diagnostics;
using System.Text;
using System.Text.Json;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Data.Output;
using ForecastService.UseCases.Ahead;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Ahead;

/// <summary>A request, as one line of JSON on the child's input.</summary>
/// <param name="Type">The media type to answer in.</param>
internal sealed record AheadJob(IReadOnlyDictionary<string, string[]> Options, IReadOnlyList<AheadFile> Files, string Type);

internal sealed record AheadFile(string Name, byte[] Bytes);

/// <summary>The first line of the child's output. Unless it has faults, the reply's body follows.</summary>
internal sealed record AheadOutcome(IReadOnlyList<Fault> Faults, IReadOnlyList<string> Warnings, bool RanOutOfMemory = false);

/// <summary>What the child process of <c>POST /v1/ahead</c> does. It serves one request.</summary>
public static class AheadWorker
{
    /// <summary>Stops early if its input ends, which means that the service has gone.</summary>
    public static void Serve(Stream input, Stream output, FitModel fit)
    {
        var reader = new StreamReader(input, Encoding.UTF8);
        AheadJob job = JsonSerializer.Deserialize<AheadJob>(reader.ReadLine() ?? "null")
            ?? throw new InputException("options", "This command is for the service to run.", "Run 'forecast ahead'.");
        new Thread(() =>
        {
            reader.ReadToEnd();

            // An orderly exit would wait for the finalizers, which a fit keeps paused.
            Process.GetCurrentProcess().Kill();
        })
        { IsBackground = true }.Start();

        using var body = new MemoryStream();
        AheadOutcome outcome;
        try
        {
            outcome = new AheadOutcome([], Answer(job, body, fit));
        }
        catch (InputException fault)
        {
            outcome = new AheadOutcome(fault.Faults, []);
        }
        catch (Exception fault) when (fault.GetBaseException() is OutOfMemoryException)
        {
            outcome = new AheadOutcome([], [], RanOutOfMemory: true);
        }

        output.Write([.. JsonSerializer.SerializeToUtf8Bytes(outcome), (byte)'\n']);
        body.WriteTo(output);
        output.Flush();
    }

    private static IReadOnlyList<string> Answer(AheadJob job, Stream body, FitModel fit)
    {
        var values = new OptionValues(job.Options);
        var plan = AheadPlan.Read(InputFiles.OfBytes([.. job.Files.Select(file => (file.Name, file.Bytes))]), AheadOptions.Read(values));
        TableFormat? format = TableFormat.OfMediaType(job.Type);
        format?.CheckSize(plan.Rows);
        AheadResult result = plan.Run(fit, withChart: job.Type == FileReply.Html, progress: null, CancellationToken.None);
        if (format is not null)
        {
            format.Write(body, table => result.Write(table, RowOptions.Read(values).Prefix));
        }
        else if (job.Type == FileReply.Html)
        {
            body.Write(Encoding.UTF8.GetBytes(AheadPage.Of("A forecast", result).ToHtml()));
        }
        else
        {
            using var json = new Utf8JsonWriter(body);
            result.Write(json);
        }

        return result.Warnings;
    }
}
