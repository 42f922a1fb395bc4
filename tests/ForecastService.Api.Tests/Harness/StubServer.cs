using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ForecastService.Testing;

/// <summary>A local server that answers as a test tells it to, and keeps the bodies that it was sent.</summary>
internal sealed class StubServer(WebApplication app, ConcurrentQueue<string> bodies) : IAsyncDisposable
{
    public string Url => app.Urls.Single();

    public IReadOnlyList<string> Bodies => [.. bodies];

    /// <param name="answer">Gets the number of the request, from 1.</param>
    public static async Task<StubServer> StartAsync(Func<HttpContext, int, Task> answer)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var (app, bodies) = (builder.Build(), new ConcurrentQueue<string>());
        app.Run(async http =>
        {
            using var body = new StreamReader(http.Request.Body);
            bodies.Enqueue(await body.ReadToEndAsync());
            await answer(http, bodies.Count);
        });
        await app.StartAsync();
        return new StubServer(app, bodies);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
