using System.Security.Cryptography;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;

namespace ForecastService.Api.Keys;

/// <summary>This replica's copy of the keys' hashes, so that checking a key takes no query and outlasts an outage.</summary>
internal sealed class KeyRing(KeyStore store, ServiceSettings settings, Listeners listeners, TimeProvider clock, ILogger<KeyRing> log)
{
    private const int SafeLength = 24;
    private const string Scheme = "Bearer ";

    private static readonly Caller Local = new(null, "local", Roles.Admin);
    private static readonly Caller Admin = new("admin", "Auth:AdminKey", Roles.Admin);

    private readonly byte[]? adminHash = settings.AdminKey.Length > 0 ? KeyText.Hash(settings.AdminKey) : null;
    private readonly bool isLoopback = listeners.BeyondLoopback.Count == 0;

    /// <summary>Refreshes take turns, so that an older reading never replaces a newer one and revives a revoked key.</summary>
    private readonly KeyedLock<bool> refreshing = new();
    private volatile Dictionary<string, StoredKey> keys = [];

    /// <summary>With no key at all, whoever is on this machine is an admin.</summary>
    public bool IsOpen => isLoopback && !HasKeys;

    private bool HasKeys => adminHash is not null || keys.Count > 0;

    public Task RefreshAsync(CancellationToken cancellation) =>
        refreshing.RunAsync(
            true, async () => keys = (await store.ListAsync(cancellation)).ToDictionary(key => key.Id), cancellation);

    public void RequireKeysBeyondLoopback()
    {
        if (!isLoopback && !HasKeys)
        {
            throw new InputException(
                "Auth:AdminKey",
                $"The service has no key, so it will not listen on {Wording.List(listeners.BeyondLoopback)}.",
                "Set Auth:AdminKey (the environment variable Auth__AdminKey), or listen on localhost.");
        }

        if (settings.AdminKey.Length is > 0 and < SafeLength)
            log.ShortAdminKey(SafeLength);
    }

    public async ValueTask<Caller> RequireAsync(HttpRequest request, CancellationToken cancellation)
    {
        Caller? caller = await FindAsync(request, cancellation);
        return caller is not null && !HasExpired(caller) ? caller : throw new RefusedException(
            StatusCodes.Status401Unauthorized,
            "Authorization",
            caller is not null ? "The key has expired."
                : request.Headers.Authorization.Count == 0 ? "The request has no key."
                : "The key is unknown or has been revoked.",
            "Send the header 'Authorization: Bearer KEY'; an admin makes keys with 'forecast keys create'.");
    }

    /// <returns>Null if the request needs a key and has no valid one.</returns>
    public async ValueTask<Caller?> IdentifyAsync(HttpRequest request, CancellationToken cancellation) =>
        await FindAsync(request, cancellation) is { } caller && !HasExpired(caller) ? caller : null;

    private bool HasExpired(Caller caller) => caller.Expires <= clock.GetUtcNow().UtcDateTime;

    /// <summary>Only the holder of the whole key is found, so nobody else learns that it has expired.</summary>
    private async ValueTask<Caller?> FindAsync(HttpRequest request, CancellationToken cancellation)
    {
        if (IsOpen)
            return Local;
        if (request.Headers.Authorization is not [{ } header] || !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return null;

        string text = header[Scheme.Length..].Trim();
        if (adminHash is not null && CryptographicOperations.FixedTimeEquals(KeyText.Hash(text), adminHash))
            return Admin;
        if (KeyText.IdOf(text) is not { } id)
            return null;

        // Another replica may have made it since the last refresh.
        StoredKey? key = keys.GetValueOrDefault(id) ?? await store.FindAsync(id, cancellation);
        return key is { Revoked: null }
            && CryptographicOperations.FixedTimeEquals(StoredKey.HashOf(text, key.IsLimited()), key.Hash)
                ? new Caller(key.Id, key.Name, key.Roles) { Scope = key.ReadScope(), Expires = key.Expires }
                : null;
    }
}
