using System.CommandLine;
using System.Runtime.InteropServices;
using ForecastService.Api.Ahead;

namespace ForecastService.Cli.Ahead;

/// <summary>The child process of <c>POST /v1/ahead</c>.</summary>
internal sealed class AheadWorkerCommand : Command
{
    private const string Word = "ahead-worker";

    public AheadWorkerCommand()
        : base(Word, "Answer one request of the service.")
    {
        Hidden = true;
        SetAction(_ => AheadWorker.Serve(Console.OpenStandardInput(), Console.OpenStandardOutput(), AheadFitting.With(progress: null)));
    }

    /// <summary>The program and arguments that start it: this one, or the runtime's own launcher where this is hosted by another.</summary>
    public static string[] CommandLine => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "forecast"
        ? [Environment.ProcessPath!, Word]
        : [Path.GetFullPath("../../../dotnet", RuntimeEnvironment.GetRuntimeDirectory()), typeof(AheadWorkerCommand).Assembly.Location, Word];
}
