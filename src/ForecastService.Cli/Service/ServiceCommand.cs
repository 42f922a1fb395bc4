using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Client;

namespace ForecastService.Cli.Service;

/// <summary>A group of commands that manage something in a running service.</summary>
internal abstract class ServiceCommand : Command
{
    private readonly ServerOption server = new();
    private readonly Option<bool> json = CommonOptions.Json();

    protected ServiceCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        json.Recursive = true;
        Add(server);
        Add(json);
    }

    protected Terminal Terminal { get; }

    protected static string Percent(double? share) => share is { } known ? Terminal.Percent(known) : "";

    protected void Add(Command command, Func<ParseResult, CancellationToken, Task> run)
    {
        command.SetAction(run);
        Add(command);
    }

    protected Task<T> CallAsync<T>(ParseResult parsed, Func<ForecastClient, Task<T>> call) => server.CallAsync(parsed, call);

    protected Task CallAsync(ParseResult parsed, Func<ForecastClient, Task> call) => server.CallAsync(parsed, async client =>
    {
        await call(client);
        return true;
    });

    protected bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    /// <summary>Prints a result as JSON if that was asked for, and otherwise for people.</summary>
    protected void Show<T>(ParseResult parsed, T result, Action forPeople)
    {
        if (WantsJson(parsed))
            Terminal.WriteJson(result);
        else
            forPeople();
    }
}
