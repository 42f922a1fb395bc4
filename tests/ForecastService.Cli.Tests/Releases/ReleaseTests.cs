using System.IO.Compression;
using ForecastService.Api.Hosting;
using Npgsql;

namespace ForecastService.Cli.Tests.Releases;

/// <summary>Holds this version to every release: what was written against one still works, and what was stored with one still opens.</summary>
public class ReleaseTests : CommandTest
{
    private static readonly string Root = Path.Combine(Repository.Root, "tests/ForecastService.Cli.Tests/Releases");

    public static TheoryData<string> Releases => [.. Versions];

    public static MatrixTheoryData<string, string> Databases => new(Versions, ["sqlite", "postgres"]);

    private static IEnumerable<string> Versions => Directory.GetDirectories(Root).Select(Path.GetFileName);

    [Fact]
    public async Task This_version_has_its_files()
    {
        string folder = Path.Combine(Root, typeof(ForecastCommand).Assembly.GetName().Version.ToString(3));
        if (Environment.GetEnvironmentVariable("FORECAST_FREEZE") is not null && !Directory.Exists(folder))
            await new Freezer().FreezeAsync(folder);

        Assert.True(File.Exists($"{folder}/openapi.json"), "See 'Releases' in CONTRIBUTING.md.");
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Its_commands_settings_protos_client_and_routes_are_all_still_there(string release)
    {
        string document = await Freezer.DocumentAsync(await ServeAsync());

        Assert.Empty(File.ReadLines($"{Root}/{release}/surfaces.txt").Except(await Freezer.SurfacesAsync()));
        Assert.Empty(Surfaces.OfOpenApi(File.ReadAllText($"{Root}/{release}/openapi.json")).Except(Surfaces.OfOpenApi(document))
            .Where(fact => !Surfaces.WasUntrue(fact)).ToArray());
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Its_bundles_forecast_the_same(string release)
    {
        var bundles = Freezer.Bundles.Where(bundle => File.Exists($"{Root}/{release}/{bundle.Key}.forecast")).ToList();

        Assert.Equal(Directory.GetFiles($"{Root}/{release}", "*.forecast").Length - 1, bundles.Count);
        foreach (var (name, (rows, _)) in bundles)
        {
            JsonObject then = JsonNode.Parse(File.ReadAllText($"{Root}/{release}/{name}.json")).AsObject();
            then.Remove("id");
            Outcome now = await RunAsync("predict", $"{Root}/{release}/{name}.forecast", Folder.Write($"{name}.csv", rows), "--level", "90", "--json");
            AssertHolds(then, now.Json, name);
        }
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Its_database_opens_whole_and_its_stream_goes_on(string release, string database)
    {
        using PostgresDatabase postgres = database == "postgres" ? new() : null;
        using (var packed = new GZipStream(File.OpenRead($"{Root}/{release}/{database}.gz"), CompressionMode.Decompress))
        using (FileStream unpacked = File.Create(Folder.PathOf("forecast.db")))
            packed.CopyTo(unpacked);
        if (postgres is not null)
        {
            await using var source = NpgsqlDataSource.Create(postgres.ConnectionString);
            await source.CreateCommand(File.ReadAllText(Folder.PathOf("forecast.db"))).ExecuteNonQueryAsync(Token);
        }

        await using ForecastHost host = await ServeAsync(null, ("ConnectionStrings:Forecast", postgres?.ConnectionString ?? ""));

        JsonObject then = JsonNode.Parse(File.ReadAllText($"{Root}/{release}/{database}.json")).AsObject(), now = await Freezer.TestimonyAsync(host);

        // A later release may correct otherwise, but not much worse.
        Assert.InRange((double)now["next week"] / (double)then["next week"], 0.9, 1.02);
        then.Remove("next week");

        // A firewall's state is stored, and is put in today's words when it is read.
        Assert.All(then["streams/site"]["variables"].AsArray(), variable => Assert.True(variable.AsObject().Remove("reason")));
        AssertHolds(then, now, database);
    }

    /// <summary>There may be more fields now, and another processor may round otherwise.</summary>
    private static void AssertHolds(JsonNode then, JsonNode now, string path)
    {
        if (then is JsonObject fields)
            Assert.All(fields, field => AssertHolds(field.Value, now?[field.Key], $"{path}.{field.Key}"));
        else if (then is JsonArray items && items.Count == now?.AsArray().Count)
            Assert.All(items, (item, i) => AssertHolds(item, now[i], $"{path}[{i}]"));
        else if (then?.GetValueKind() == System.Text.Json.JsonValueKind.Number && now is not null)
            Assert.True(Math.Abs((double)then - (double)now) <= 1e-4 * (1 + Math.Abs((double)then)), $"{path} was {then}, and is {now}.");
        else
            Assert.True(JsonNode.DeepEquals(then, now), $"{path} was {then}, and is {now}.");
    }
}
