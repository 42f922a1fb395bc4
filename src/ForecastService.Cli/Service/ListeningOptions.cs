using System.CommandLine;
using ForecastService.Api.Hosting;
using ForecastService.Cli.Ahead;

namespace ForecastService.Cli.Service;

/// <summary>The options of the commands that start the service. What they leave out comes from its settings.</summary>
internal sealed class ListeningOptions
{
    private readonly Option<string> urls = new("--urls")
    {
        Description = "Where REST listens. [default: http://localhost:5080]",
        HelpName = "U",
    };

    private readonly Option<string> grpcUrls = new("--grpc-urls")
    {
        Description = "Where gRPC listens, or 'none'. [default: port 5081 beside REST]",
        HelpName = "U",
    };

    private readonly Option<string> data = new("--data")
    {
        Description = "The folder of the SQLite database. [default: your application data folder]",
        HelpName = "DIR",
    };

    public void AddTo(Command command)
    {
        command.Add(urls);
        command.Add(grpcUrls);
        command.Add(data);
    }

    public ServeOptions Read(ParseResult parsed) => new()
    {
        Urls = parsed.GetValue(urls),
        GrpcUrls = parsed.GetValue(grpcUrls),
        DataFolder = parsed.GetValue(data),
        AheadProgram = AheadWorkerCommand.CommandLine,
    };
}
