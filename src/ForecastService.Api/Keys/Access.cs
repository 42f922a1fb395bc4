using ForecastService.Storage.Keys;
using Microsoft.AspNetCore.Http.Features;

namespace ForecastService.Api.Keys;

/// <summary>Who is calling.</summary>
/// <param name="Id">The id of their key, as the audit log gives it; null where the service has no keys.</param>
internal sealed record Caller(string? Id, string Name, Roles Roles);

/// <summary>The roles that may use a route or an RPC, beside an admin. One that has no such mark is for admins alone.</summary>
/// <param name="roles"><see cref="Roles.None"/> means that no key is needed.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class AllowAttribute(Roles roles) : Attribute
{
    public Roles Roles => roles;
}

internal static class Access
{
    public const Roles AnyRole = Roles.Forecast | Roles.Read;

    public static T Allow<T>(this T route, Roles roles)
        where T : IEndpointConventionBuilder => route.WithMetadata(new AllowAttribute(roles));

    public static T OpenToAll<T>(this T route)
        where T : IEndpointConventionBuilder => route.Allow(Roles.None);

    public static Caller Caller(this HttpContext http) => http.Features.GetRequiredFeature<Caller>();
}
