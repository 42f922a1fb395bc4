using ForecastService.Api.Keys;
using ForecastService.Core.Correction;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.Swagger;

namespace ForecastService.Api.Protocols.Swagger;

internal static class SwaggerSetup
{
    private const string DocumentPath = "/swagger/v1/swagger.json";

    /// <summary>
    /// The page sends the key only with operations. This sends it for the document too, and fetches that again once it has one.
    /// </summary>
    private const string SendKey =
        "function (request) { const key = window.ui?.authSelectors.authorized().getIn(['Key', 'value']); " +
        "if (key && request.loadSpec) request.headers.Authorization = 'Bearer ' + key; return request; }";

    private const string ReloadWithKey =
        "<script>function ReloadWithKey() { return { statePlugins: { auth: { wrapActions: { authorize: (authorize, system) => " +
        "key => { const result = authorize(key); system.specActions.download(); return result; } } } } }; }</script>";

    private static readonly string[] Sections = ["Forecasts", "Models", "Streams", "Audit", "Keys"];

    public static IServiceCollection AddSwagger(this IServiceCollection services) => services
        .AddEndpointsApiExplorer()
        .AddSingleton<SwaggerExamples>()
        .AddSwaggerGen(swagger =>
        {
            swagger.SwaggerDoc("v1", new OpenApiInfo
            {
                Title = "ForecastService",
                Version = "v1",
                Description = "Forecasts, corrected behind a safety firewall. " +
                    "Press Execute: the examples are made from what this service holds.",
            });
            swagger.AddSecurityDefinition("Key", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            swagger.AddSecurityRequirement(document =>
                new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("Key", document)] = [] });
            swagger.DescribeAllParametersInCamelCase();
            swagger.SupportNonNullableReferenceTypes();
            swagger.NonNullableReferenceTypesAsRequired();
            swagger.MapType<CorrectionCap>(() => new OpenApiSchema { Type = JsonSchemaType.String });
            swagger.SchemaFilter<WireSchemas>();
            swagger.OperationFilter<OperationDetails>();
            foreach (string comments in Directory.GetFiles(AppContext.BaseDirectory, "ForecastService.*.xml"))
                swagger.IncludeXmlComments(comments);
        });

    public static void UseSwaggerPage(this IApplicationBuilder app) => app.UseSwaggerUI(page =>
    {
        page.SwaggerEndpoint("v1/swagger.json", "v1");
        page.DocumentTitle = "ForecastService";
        page.EnableTryItOutByDefault();
        page.HeadContent = ReloadWithKey;
        page.ConfigObject.Plugins = ["ReloadWithKey"];
        page.UseRequestInterceptor(SendKey);
    });

    public static void MapSwaggerDocument(this IEndpointRouteBuilder routes) =>
        routes.MapGet(DocumentPath, DocumentAsync).OpenToAll().ExcludeFromDescription();

    /// <summary>
    /// The document is open to all, but examples that name a real model are only for those who could list the models.
    /// </summary>
    private static async Task<IResult> DocumentAsync(
        HttpContext http, IAsyncSwaggerProvider documents, KeyRing keys, SwaggerExamples examples)
    {
        OpenApiDocument document = await documents.GetSwaggerAsync("v1");
        document.Tags = Sections.Select(name => new OpenApiTag { Name = name }).ToHashSet();
        await examples.AddAsync(document, await keys.IdentifyAsync(http.Request, http.RequestAborted), http.RequestAborted);
        http.Response.Headers.CacheControl = "no-store";
        return Results.Text(
            await document.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_0, http.RequestAborted),
            "application/json; charset=utf-8");
    }
}
