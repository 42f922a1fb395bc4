using System.CommandLine;
using System.CommandLine.Parsing;
using ForecastService.Cli.Ahead;
using ForecastService.Cli.Demo;
using ForecastService.Cli.Feedback;
using ForecastService.Cli.Models;
using ForecastService.Cli.Reading;
using ForecastService.Cli.Service;
using ForecastService.Cli.Shell;
using ForecastService.Cli.Streams;
using ForecastService.Core.Faults;
using ForecastService.Language;
using ForecastService.Storage.Databases;

namespace ForecastService.Cli;

/// <summary>
/// The <c>forecast</c> command. It exits with 0 on success, 2 for a fault in the input or options, and 1 for anything else.
/// </summary>
public static class ForecastCommand
{
    private const int Failure = 1, InputFault = 2;

    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        var terminal = new Terminal(output, error);
        RootCommand root = new("Forecasts, corrected behind a safety firewall.")
        {
            new DemoCommand(terminal),
            new InspectCommand(terminal),
            new AheadCommand(terminal),
            new AheadWorkerCommand(),
            new TrainCommand(terminal),
            new PredictCommand(terminal),
            new BacktestCommand(terminal),
            new ReplayCommand(terminal),
            new CorrectCommand(terminal),
            new ExplainCommand(terminal),
            new FeedbackCommand(terminal),
            new ImputeCommand(terminal),
            new ExportCommand(terminal),
            new ServeCommand(terminal),
            new PushCommand(terminal),
            new BackfillCommand(terminal),
            new ModelsCommand(terminal),
            new StreamsCommand(terminal),
            new KeysCommand(terminal),
            new CompletionCommand(terminal),
        };

        // Column names may begin with @, so it does not introduce a response file.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, parsing);
        try
        {
            string help = $"{CommandLine(parsed.CommandResult)} --help";
            InputException.ThrowIfAny(UnknownOptions.Find(parsed, help));
            InputException.ThrowIfAny([.. parsed.Errors.Select(fault => new Fault("options", fault.Message, $"See '{help}'."))]);
            var configuration = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (InputException input)
        {
            foreach (Fault fault in input.Faults)
                terminal.Fail(fault.ToString());
            return InputFault;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            terminal.Fail("Stopped. No file was written.");
            return Failure;
        }
        catch (Exception failure)
        {
            terminal.Fail(failure is IOException or UnauthorizedAccessException or HttpRequestException
                or DatabaseUnavailableException or InterpreterUnavailableException
                ? failure.Message : failure.ToString());
            return Failure;
        }
    }

    private static string CommandLine(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{CommandLine(parent)} {result.Command.Name}" : "forecast";
}
