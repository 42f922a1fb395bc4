using System.Text;
using ForecastService.Data.Output;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace ForecastService.Api.Protocols;

/// <summary>A reply as a table or as a page. It is whole before it is sent, so a fault on the way is still a refusal.</summary>
internal sealed class FileReply(string type, FileBufferingWriteStream content) : IResult
{
    public const string Json = "application/json", Html = "text/html";

    /// <summary>The media types of tables.</summary>
    public static string[] Tables { get; } = [.. TableFormat.All.Select(format => format.MediaType)];

    public IEnumerable<(string Name, string Value)> Headers { get; set; } = [];

    /// <summary>The format of table that the request asks for; null if it prefers JSON.</summary>
    public static TableFormat? WantedTable(HttpRequest request) => TableFormat.OfMediaType(Wanted(request, Tables));

    /// <summary>The offered type that the request names with the highest quality, or else JSON.</summary>
    public static string Wanted(HttpRequest request, params IReadOnlyList<string> offered)
    {
        if (request.Headers.Accept.ToString() is "" or Json or "*/*")
            return Json;

        IEnumerable<string?> accepted = request.GetTypedHeaders().Accept
            .Where(each => each.Quality != 0)
            .OrderByDescending(each => each, MediaTypeHeaderValueComparer.QualityComparer)
            .Select(each => each.MediaType.Value?.ToLowerInvariant());
        return accepted.Select(name => name is Json or "*/*" ? Json : offered.FirstOrDefault(own => own == name))
            .FirstOrDefault(name => name is not null) ?? Json;
    }

    public static FileReply Of(TableFormat format, Action<TableWriter> write) =>
        Of(format.MediaType, stream => format.Write(stream, write));

    public static FileReply Page(string html) => Of(Html, stream => stream.Write(Encoding.UTF8.GetBytes(html)));

    /// <summary>With no threshold it stays in memory, in pages.</summary>
    public static FileBufferingWriteStream Buffer() => new(memoryThreshold: int.MaxValue);

    public static string ContentType(string type) => type.StartsWith("text/", StringComparison.Ordinal) ? $"{type}; charset=utf-8" : type;

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        await using (content)
        {
            httpContext.Response.ContentType = ContentType(type);
            httpContext.Response.ContentLength = content.Length;
            foreach (var (name, value) in Headers)
                httpContext.Response.Headers.Append(name, value);

            await content.DrainBufferAsync(httpContext.Response.BodyWriter, httpContext.RequestAborted);
        }
    }

    public static FileReply Of(string type, Action<Stream> write)
    {
        FileBufferingWriteStream content = Buffer();
        write(content);
        return new FileReply(type, content);
    }
}
