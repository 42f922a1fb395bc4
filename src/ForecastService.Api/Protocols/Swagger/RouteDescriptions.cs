using ForecastService.Data.Options;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Protocols.Swagger;

/// <summary>
/// What a route's body may be. Handlers read bodies themselves and take any content type, so this is for the document alone.
/// </summary>
internal sealed record BodyDescription(Type? Json, bool File);

/// <summary>The query parameters that a handler reads for itself.</summary>
internal sealed record QueryDescription(IReadOnlyList<OptionInfo> Options);

/// <summary>The types beside JSON that a request may ask for.</summary>
internal sealed record TextDescription(IReadOnlyList<string> Types);

internal static class RouteDescriptions
{
    /// <param name="name">The operation's id, which generated clients use as a method name.</param>
    public static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary).Produces<Problem>(StatusCodes.Status400BadRequest, "application/problem+json");

    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool orFile = false) =>
        route.WithMetadata(new BodyDescription(typeof(T), orFile));

    public static RouteHandlerBuilder TakesFile(this RouteHandlerBuilder route, IReadOnlyList<OptionInfo>? options = null) =>
        route.WithMetadata(new BodyDescription(Json: null, File: true), new QueryDescription(options ?? []));

    /// <summary>JSON, or a file that the options describe.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, IReadOnlyList<OptionInfo> fileOptions) =>
        route.Takes<T>(orFile: true).WithMetadata(new QueryDescription(fileOptions));

    public static RouteHandlerBuilder AlsoGives(this RouteHandlerBuilder route, params string[] types) =>
        route.WithMetadata(new TextDescription(types));

    /// <summary>Forecasts as a table, whose intervals <c>columns</c> names.</summary>
    public static RouteHandlerBuilder AlsoGivesRows(this RouteHandlerBuilder route) =>
        route.AlsoGives(FileReply.Tables).WithMetadata(new QueryDescription([RowOptions.Columns]));
}
