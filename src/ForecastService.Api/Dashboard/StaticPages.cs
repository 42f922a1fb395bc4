using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using Microsoft.Extensions.FileProviders;

namespace ForecastService.Api.Dashboard;

/// <summary>
/// The dashboard's files, which are embedded in the program and open to all. Everything that they show comes through the API.
/// </summary>
internal static class StaticPages
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static IFileProvider Files { get; } =
        new EmbeddedFileProvider(typeof(StaticPages).Assembly, "ForecastService.Api.Dashboard.wwwroot");

    public static void UseDashboard(this IApplicationBuilder app) => app
        .Use((http, next) =>
        {
            http.Request.Path = http.Request.Path == "/" ? "/index.html" : http.Request.Path;
            return next(http);
        })
        .UseStaticFiles(new StaticFileOptions
        {
            FileProvider = Files,
            OnPrepareResponse = file =>
            {
                file.Context.Response.Headers.ContentSecurityPolicy = Policy;
                file.Context.Response.Headers.CacheControl = "no-cache";
            },
        })
        .Map("/access.json", branch => branch.Run(WriteAccessAsync));

    private static Task WriteAccessAsync(HttpContext http) =>
        http.Response.WriteAsJsonAsync(new
        {
            needsKey = !http.RequestServices.GetRequiredService<KeyRing>().IsOpen,
            mostBytes = http.RequestServices.GetRequiredService<ServiceSettings>().BodyBytes,
        });
}
