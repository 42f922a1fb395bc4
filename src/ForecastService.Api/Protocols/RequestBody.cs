using System.IO.Compression;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Memory;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace ForecastService.Api.Protocols;

/// <param name="Name">That of the file; empty for a form's field that is none.</param>
internal sealed record BodyPart(string Field, string Name, byte[] Bytes);

/// <summary>Reads a request's body into memory, within a limit. From a multipart form it takes the first file.</summary>
internal static class RequestBody
{
    public static Task<PooledBuffer> ReadBodyAsync(this HttpContext http) =>
        http.ReadBodyAsync(http.RequestServices.GetRequiredService<ServiceSettings>().BodyBytes, "Limits:BodyBytes");

    /// <summary>Reads a body that is a JSON object, and refuses it if <paramref name="read"/> found any fault.</summary>
    public static Task<T> ReadJsonAsync<T>(this HttpContext http, Func<JsonFields, T> read) => http.ParseJsonAsync(fields =>
    {
        T value = fields.ReadAll(read);
        InputException.ThrowIfAny(fields.Faults);
        return value;
    });

    /// <summary>Reads a body that is a JSON object, and leaves its faults to the caller, who may have more to add.</summary>
    public static async Task<T> ParseJsonAsync<T>(this HttpContext http, Func<JsonFields, T> read)
    {
        using PooledBuffer body = await http.ReadBodyAsync();
        RequestMemory.ClaimForJson(body.Bytes.Span);
        return JsonFields.Parse(body.Bytes, read);
    }

    public static Task<PooledBuffer> ReadBodyAsync(this HttpContext http, int mostBytes, string setting) =>
        ReadAsync(http, mostBytes, setting, isWhole: false, http.RequestAborted);

    /// <summary>Every part of a multipart form, by its field's name; any other body is the one part 'file'.</summary>
    public static async Task<List<BodyPart>> ReadPartsAsync(this HttpContext http, CancellationToken cancellation)
    {
        int mostBytes = http.RequestServices.GetRequiredService<ServiceSettings>().BodyBytes;
        using PooledBuffer body = await ReadAsync(http, mostBytes, "Limits:BodyBytes", isWhole: true, cancellation);
        MemoryBudget.Claim(3L * body.Bytes.Length);
        if (!IsForm(http.Request))
            return [new("file", "body", body.Bytes.ToArray())];

        List<BodyPart> parts = [];
        try
        {
            MultipartReader form = Form(http.Request, new MemoryStream(body.Bytes.ToArray()));
            while (await form.ReadNextSectionAsync(cancellation) is { } section)
            {
                ContentDispositionHeaderValue? part = section.GetContentDispositionHeader();
                using var content = new MemoryStream();
                await section.Body.CopyToAsync(content, cancellation);
                parts.Add(new(part?.Name.Value ?? "", part?.FileNameStar.Value ?? part?.FileName.Value ?? "", content.ToArray()));
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw CutShort();
        }

        return parts;
    }

    private static async Task<PooledBuffer> ReadAsync(
        HttpContext http, int mostBytes, string setting, bool isWhole, CancellationToken cancellation)
    {
        // Kestrel then refuses a stated length before reading a byte, and a chunked body as soon as it passes the limit.
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = mostBytes;
        await using Stream? unpacked = Unpack(http.Request);
        var body = new PooledBuffer((unpacked is null ? http.Request.ContentLength : null) ?? mostBytes);
        try
        {
            Stream source = unpacked ?? (isWhole || !IsForm(http.Request) ? http.Request.Body : await FirstFileAsync(http));
            while (await source.ReadAsync(body.GetMemory(), cancellation) is > 0 and var count)
            {
                body.Advance(count);
                if (body.Bytes.Length > mostBytes)
                    throw TooLarge(mostBytes, setting);
            }

            return body;
        }
        catch (BadHttpRequestException fault) when (fault.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw TooLarge(mostBytes, setting);
        }
        catch (InvalidDataException) when (unpacked is not null)
        {
            throw new InputException(
                "body", "The body is not compressed as its Content-Encoding says.", "Mend the header, or drop it.");
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw CutShort();
        }
    }

    public static RefusedException TooLarge(int mostBytes, string setting) =>
        new(
            StatusCodes.Status413PayloadTooLarge,
            "body",
            $"The body is larger than {mostBytes} bytes.",
            $"Send less, or raise {setting}.");

    /// <summary>
    /// JSON and tensors show for themselves whether they are whole. A file does not, so its own reader unpacks and checks it.
    /// </summary>
    private static Stream? Unpack(HttpRequest request)
    {
        string? encoding = request.Headers.ContentEncoding;
        if (encoding is null || !(request.HasJsonContentType() || request.Path.StartsWithSegments("/v2")))
            return null;
        return encoding.ToLowerInvariant() switch
        {
            "gzip" => new GZipStream(request.Body, CompressionMode.Decompress, leaveOpen: true),
            "deflate" => new ZLibStream(request.Body, CompressionMode.Decompress, leaveOpen: true),
            _ => null,
        };
    }

    private static InputException CutShort() =>
        new("body", "The body is cut short, or is not the multipart form that its header says.", "Send the file itself as the body.");

    private static bool IsForm(HttpRequest request) =>
        request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;

    private static MultipartReader Form(HttpRequest request, Stream body) =>
        HeaderUtilities.RemoveQuotes(request.GetTypedHeaders().ContentType?.Boundary ?? "").Value is { Length: > 0 and <= 128 } boundary
            ? new MultipartReader(boundary, body)
            : throw new InvalidDataException();

    private static async ValueTask<Stream> FirstFileAsync(HttpContext http)
    {
        MultipartReader form = Form(http.Request, http.Request.Body);
        while (await form.ReadNextSectionAsync(http.RequestAborted) is { } section)
        {
            if (section.GetContentDispositionHeader()?.IsFileDisposition() == true)
                return section.Body;
        }

        throw new InputException("body", "The form holds no file.", "Attach one, or send the file itself as the body.");
    }
}
