#:sdk Microsoft.NET.Sdk.Web
#:property PublishAot=false

// The limit: Kestrel reads each request, and answers with so many bytes. Arguments: the port and the size.
byte[] reply = new byte[int.Parse(args[1], System.Globalization.CultureInfo.InvariantCulture)];
WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
builder.WebHost.UseKestrelCore().UseUrls($"http://127.0.0.1:{args[0]}");
WebApplication app = builder.Build();
app.Run(async http =>
{
    await http.Request.Body.CopyToAsync(Stream.Null);
    http.Response.ContentLength = reply.Length;
    await http.Response.Body.WriteAsync(reply);
});
app.Run();
