namespace ForecastService.Api.Hosting;

/// <summary>How to start the service. What is left out comes from the settings.</summary>
public sealed record ServeOptions
{
    /// <summary>Where REST listens; several URLs are separated by semicolons.</summary>
    public string? Urls { get; init; }

    public string? GrpcUrls { get; init; }

    /// <summary>Where SQLite keeps its file.</summary>
    public string? DataFolder { get; init; }

    /// <summary>Registered and made live before the first request.</summary>
    public IReadOnlyList<NamedBundle> Bundles { get; init; } = [];

    /// <summary>The program that serves a request of <c>/v1/ahead</c>, and its arguments. Empty in a build without training.</summary>
    public IReadOnlyList<string> AheadProgram { get; init; } = [];

    /// <summary>Settings by their full names, such as <c>Audit:Mode</c>, which override the environment.</summary>
    public IReadOnlyDictionary<string, string?> Settings { get; init; } = new Dictionary<string, string?>();
}

/// <param name="Name">The model's name.</param>
/// <param name="Source">What to call the bundle in a fault.</param>
public sealed record NamedBundle(string Name, byte[] Bytes, string Source);
