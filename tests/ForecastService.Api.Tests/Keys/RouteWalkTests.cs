using System.Text;
using System.Text.RegularExpressions;
using ForecastService.Api.Hosting;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace ForecastService.Api.Tests.Keys;

// It reads the gauges, which hosts in one process share.
[Collection(nameof(Monitoring.TelemetryTests))]
public partial class RouteWalkTests : ServiceTest
{
    private const string Secret = "other-team";

    /// <summary>Who may call what, beside an admin. A route that is not listed must be for admins alone.</summary>
    private static readonly (string Routes, string Roles)[] Allowed =
    [
        (@"^GET (/v2)?/health/|^GET /swagger/|^RPC /grpc\.health\.|/Server(Live|Ready)$", "nobody forecast read"),
        (@"^GET /v1/models(/\{name\})?$|^GET /v1/keys/current$|^GET /v2|^RPC /grpc\.reflection\.", "forecast read"),
        (@"/(ListModels|GetModel|ServerMetadata|ModelReady|ModelMetadata|ModelConfig)$", "forecast read"),
        (
            @"^POST .*/(forecast|forecast/batch|infer|explain|picture|forecasts|actuals|history|replay|ahead|columns)$|/feedback|^(PUT|PATCH) /v1/streams/\{id\}$",
            "forecast"),
        (@"/(Forecast|ForecastBatch|ForecastEach|ModelInfer|Explain)$", "forecast"),
        (@"/(PutStream|PatchStream|IssueForecast|ReportActuals|GiveFeedback|WithdrawFeedback)$", "forecast"),
        (@"^GET /v1/(audit|streams|overview|models/\{name\}/(thresholds|picture))|^GET /metrics$", "read"),
        (@"/(GetThresholds|ListStreams|GetStream)$", "read"),
    ];

    [Fact]
    public async Task Every_route_and_rpc_is_closed_without_a_key_and_to_the_wrong_role()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        Replica replica = await StartAsync();
        var callers = new Dictionary<string, RestClient>
        {
            ["nobody"] = replica.Rest with { Key = null },
            ["forecast"] = await replica.Rest.WithRolesAsync("forecast"),
            ["read"] = await replica.Rest.WithRolesAsync("read"),
            ["admin"] = await replica.Rest.WithRolesAsync("admin"),
        };
        string[] routes = Routes(replica);
        Assert.Contains("RPC /forecast.v1.Forecasting/ForecastEach", routes);
        Assert.Contains("DELETE /v1/keys/{id}", routes);

        foreach (string route in routes)
        {
            string allowed = $"{Array.Find(Allowed, rule => Regex.IsMatch(route, rule.Routes)).Roles} admin";
            foreach (var (role, client) in callers)
            {
                string expected = allowed.Contains(role) ? "let in" : role == "nobody" ? "401" : "403";
                Assert.Equal($"{route} as {role}: {expected}", $"{route} as {role}: {await CallAsync(replica, client, route)}");
            }
        }
    }

    [Fact]
    public async Task No_route_or_rpc_lets_a_key_see_or_touch_what_is_outside_its_scope()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        Replica replica = await StartAsync([.. ((string[])[Secret, "plant-1"]).Select(name => new NamedBundle(name, Plant.First.ToBytes(), name))]);
        RestClient admin = replica.Rest;
        await admin.PutAsync($"/v1/streams/{Secret}", new { model = Secret });
        await admin.PutAsync("/v1/streams/plant-1", new { model = "plant-1" });
        string record = (string)(await admin.PostAsync($"/v1/streams/{Secret}/forecasts", Plant.Window())).Json["id"];
        await admin.PostAsync($"/v1/streams/{Secret}/forecasts", Plant.Window(906));
        await Waiting.UntilAsync(async () => (await admin.GetAsync("/metrics")).Text.Contains(Secret));
        RestClient scoped = admin with
        {
            Key = (string)(await admin.PostAsync("/v1/keys", new { name = "team", roles = (string[])["admin"], scope = (string[])["plant-*"] })).Json["key"],
        };
        int records = (await admin.AuditAsync()).Count;

        foreach (string route in Routes(replica))
        {
            string method = route.Split(' ')[0], path = route.Split(' ')[1];
            if (method == "RPC")
            {
                // Every message that names a model or a stream does so in its first field.
                StatusCode status = await replica.Calls(scoped.Key).CallAsync(path, [0x0A, (byte)Secret.Length, .. Encoding.ASCII.GetBytes(Secret)]);
                Assert.True(status == StatusCode.PermissionDenied || KeepsToScope().IsMatch(route), $"{route}: {status}");
                continue;
            }

            Reply reply = await scoped.SendAsync(method, Parameter().Replace(path, path.Contains("/audit/") ? record : Secret), null);
            Assert.True(path.Contains('{') && !path.Contains("/swagger/") ? reply.Status is 403 or 404 : !reply.Text.Contains(Secret), $"{route}: {reply.Text}");
        }

        Assert.Equal(records, (await admin.AuditAsync()).Count);
        Assert.Equal(["plant-1"], (await scoped.GetAsync("/v1/streams")).Json["streams"].Each("id"));
        Assert.DoesNotContain(Secret, (await new V1.Forecasting.ForecastingClient(replica.Calls(scoped.Key)).ListModelsAsync(new(), cancellationToken: Token)).ToString());
        Assert.DoesNotContain(Secret, (await new V1.Forecasting.ForecastingClient(replica.Calls(scoped.Key)).ListStreamsAsync(new(), cancellationToken: Token)).ToString());
        Assert.Equal(403, (await scoped.PutAsync("/v1/streams/plant-2", new { model = Secret })).Status);
        Assert.Equal(403, (await scoped.PostAsync($"/v1/replay?model={Secret}", "time,load"u8.ToArray())).Status);
        Assert.Equal(200, (await scoped.PostAsync("/v1/models/plant-1/forecast", Plant.Window())).Status);
    }

    [Fact]
    public async Task A_key_stops_when_it_expires()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        RestClient admin = (await StartAsync()).Rest;
        async Task<RestClient> ExpiringAsync(double seconds) => admin with
        {
            Key = (string)(await admin.PostAsync("/v1/keys", new { name = "guest", roles = (string[])["read"], expires = DateTime.UtcNow.AddSeconds(seconds) })).Json["key"],
        };
        RestClient lasting = await ExpiringAsync(3600), brief = await ExpiringAsync(3);

        await Waiting.UntilAsync(async () => (await brief.GetAsync("/v1/streams")).Status == 401);

        Assert.Contains("The key has expired.", (await brief.GetAsync("/v1/streams")).Text);
        Assert.Contains("unknown", (await (brief with { Key = $"{brief.Key[..^4]}0000" }).GetAsync("/v1/streams")).Text);
        Assert.Equal(200, (await lasting.GetAsync("/v1/streams")).Status);
    }

    private static string[] Routes(Replica replica) => [.. replica.Host.Services.GetRequiredService<EndpointDataSource>().Endpoints
        .OfType<RouteEndpoint>().Where(endpoint => !endpoint.RoutePattern.RawText.Contains("unimplemented")).Select(Describe)];

    /// <summary>The calls that name nothing, or list only what is in scope, or refuse each message by itself.</summary>
    [GeneratedRegex(@"/grpc\.|/Server(Live|Ready|Metadata)$|/List(Models|Streams)$|/ForecastEach$")]
    private static partial Regex KeepsToScope();

    private static string Describe(RouteEndpoint endpoint)
    {
        string method = endpoint.Metadata.GetMetadata<GrpcMethodMetadata>() is null
            ? endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods[0]
            : "RPC";
        return $"{method ?? "GET"} /{endpoint.RoutePattern.RawText.Trim('/')}";
    }

    private static async Task<string> CallAsync(Replica replica, RestClient client, string route)
    {
        string method = route.Split(' ')[0], path = Parameter().Replace(route.Split(' ')[1], "1");
        int status = method == "RPC"
            ? await replica.Calls(client.Key).CallAsync(path, []) switch
            {
                StatusCode.Unauthenticated => 401,
                StatusCode.PermissionDenied => 403,
                _ => 200,
            }
            : (await client.SendAsync(method, path, null)).Status;
        return status is 401 or 403 or 500 ? $"{status}" : "let in";
    }

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Parameter();
}
