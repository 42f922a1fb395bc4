using System.Net.Http.Json;
using ForecastService.Api.Hosting;
using ForecastService.Inference.Bundles;

namespace ForecastService.Cli.Tests.Harness;

/// <summary>
/// The base of tests that use the product as a person does: a folder, the command, and a service if they start one.
/// </summary>
public abstract class CommandTest : IAsyncDisposable
{
    internal const string AdminKey = "an-admin-key-for-the-tests-only";

    private readonly List<IAsyncDisposable> started = [];

    internal static CancellationToken Token => TestContext.Current.CancellationToken;

    internal static HttpClient Http { get; } = new(new DocumentCheck());

    /// <summary>Options for a model that trains in a moment.</summary>
    internal static string[] Quick { get; } = ["--horizon", "6", "--context", "24", "--without", "encoder,mlp"];

    internal ScratchFolder Folder { get; } = new();

    /// <summary>What a service that the test starts runs for <c>/v1/ahead</c>.</summary>
    internal string[] AheadProgram { get; set; } = ["dotnet", Programs.Forecast, "ahead-worker"];

    public async ValueTask DisposeAsync()
    {
        foreach (IAsyncDisposable each in Enumerable.Reverse(started))
            await each.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static async Task<Outcome> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return new Outcome(await ForecastCommand.RunAsync(arguments, output, error, Token), output.ToString(), error.ToString());
    }

    internal static async Task<JsonNode> PostAsync(string url, HttpContent body) =>
        await (await Http.PostAsync(url, body, Token)).EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>(Token);

    internal T Keep<T>(T resource)
        where T : IAsyncDisposable
    {
        started.Add(resource);
        return resource;
    }

    internal string Waves(string name = "waves.csv", int rows = 900) =>
        Folder.Write(name, Made.Hourly(Made.Wave(rows, 1), Made.Wave(rows, 2)).ToCsv());

    internal async Task<string> TrainAsync(string file, string name = "plant", params string[] options)
    {
        string model = Folder.PathOf($"{name}.forecast");
        _ = (await RunAsync(
            ["train", file, "--out", model, .. options is [] ? [.. Quick, "--baseline", "naive"] : options])).Text;
        return model;
    }

    internal async Task<ForecastHost> ServeAsync(string model = null, params (string Name, string Value)[] settings)
    {
        Dictionary<string, string> all = new()
        {
            ["ConnectionStrings:Forecast"] = "",
            ["Auth:AdminKey"] = "",
            ["Shutdown:DrainSeconds"] = "0",
            ["Inference:Device"] = "cpu",
            ["Logging:LogLevel:ForecastService"] = "Error",
        };
        foreach (var (name, value) in settings)
            all[name] = value;
        NamedBundle[] bundles = model is null
            ? []
            : [new(Path.GetFileNameWithoutExtension(model), Bundle.ReadFile(model), model)];
        return Keep(await ForecastHost.StartAsync(
            new ServeOptions
            {
                Urls = "http://127.0.0.1:0",
                DataFolder = Folder.Root,
                Bundles = bundles,
                Settings = all,
                AheadProgram = AheadProgram,
            },
            Token));
    }
}
