using ForecastService.Api.Keys;
using ForecastService.Data.Options;
using ForecastService.Storage.Keys;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace ForecastService.Api.Protocols.Swagger;

/// <summary>
/// Adds to each operation what its handler's signature cannot say: its body, its roles and the meaning of its parameters.
/// </summary>
internal sealed class OperationDetails : IOperationFilter
{
    /// <summary>Handlers take every query value as text, so that they can list all faults at once.</summary>
    private static readonly Dictionary<string, (JsonSchemaType Type, string Meaning)> Query = new()
    {
        ["version"] = (JsonSchemaType.Integer, "A version other than the live one."),
        ["level"] = (JsonSchemaType.String, "Interval levels for a file body, such as 80,95."),
        ["kind"] = (JsonSchemaType.String, $"Any of {string.Join(", ", Storage.Audit.AuditKinds.All)}, separated by commas."),
        ["generation"] = (JsonSchemaType.String, "Which of the streams that have had this id, or 'all'. By default, the latest."),
        ["from"] = (JsonSchemaType.String, "The earliest time to include, in ISO 8601."),
        ["to"] = (JsonSchemaType.String, "The first time to leave out, in ISO 8601."),
        ["order"] = (JsonSchemaType.String, "'newest' first, the default, or 'oldest'."),
        ["cursor"] = (JsonSchemaType.String, "The 'next' of the page before."),
        ["limit"] = (JsonSchemaType.Integer, "The most entries on a page, up to 1000."),
        ["values"] = (JsonSchemaType.Boolean, "False leaves out the numbers of forecasts and settlements."),
        ["format"] = (JsonSchemaType.String, "'json', the default, or 'csv'."),
        ["by"] = (JsonSchemaType.String, "'stream', 'variable' or 'band'. By default 'variable', unless there are over 2000."),
        ["points"] = (JsonSchemaType.Integer, "The most periods to return; neighbours are joined to fit."),
        ["variable"] = (JsonSchemaType.String, "Only this variable."),
        ["for"] = (JsonSchemaType.String, $"Only forecasts and settlements for {Audit.ForecastTimes.Forms}."),
        ["reasons"] = (JsonSchemaType.Boolean, "True adds what each stage did to each value, and its main cause in words."),
        ["search"] = (JsonSchemaType.String, "Only the variables whose names hold this text, in any case."),
        ["GetStream order"] = (JsonSchemaType.String, "'worst' first, or as 'declared'. By default, worst first if they do not fit one page."),
        ["GetStream limit"] = (JsonSchemaType.Integer, "The most variables on a page, up to 1000. By default, all of up to 2000, and 100 of more."),
    };

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        IList<object> metadata = context.ApiDescription.ActionDescriptor.EndpointMetadata;
        Roles roles = metadata.OfType<AllowAttribute>().Last().Roles | Roles.Admin;
        operation.Description = $"Roles: {string.Join(", ", roles.Names())}.";
        if (metadata.OfType<BodyDescription>().SingleOrDefault() is { } body)
            operation.RequestBody = Describe(body, context);
        if (operation.Responses?.Remove("400", out IOpenApiResponse? problem) == true)
            operation.Responses["default"] =
                new OpenApiResponse { Description = "A refusal, which lists every fault.", Content = problem.Content };

        foreach (OpenApiParameter parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
        {
            if (parameter.In == ParameterLocation.Query
                && (Query.TryGetValue($"{operation.OperationId} {parameter.Name}", out var known) || Query.TryGetValue(parameter.Name!, out known)))
                (parameter.Schema, parameter.Description) = (new OpenApiSchema { Type = known.Type }, known.Meaning);
        }

        foreach (OptionInfo option in metadata.OfType<QueryDescription>().SelectMany(query => query.Options))
        {
            // Generated clients cannot have two parameters of one name.
            IOpenApiParameter? same = (operation.Parameters ??= []).FirstOrDefault(parameter => parameter.Name == option.Name);
            if (same?.In != ParameterLocation.Query)
                operation.Parameters.Add(Describe(same is null ? option : option with { Name = option.Name + QueryFields.ColumnSuffix }));
        }

        foreach (string type in metadata.OfType<TextDescription>().SelectMany(text => text.Types))
        {
            bool isText = type.StartsWith("text/", StringComparison.Ordinal);
            var schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = isText ? null : "binary" };
            operation.Responses!["200"].Content![type] = new() { Schema = schema };
        }
    }

    private static OpenApiParameter Describe(OptionInfo option) => new()
    {
        Name = option.Name,
        In = ParameterLocation.Query,
        Description = option.Description,
        Schema = option.Kind switch
        {
            OptionKind.Texts when !option.TakesCommas =>
                new OpenApiSchema { Type = JsonSchemaType.Array, Items = new OpenApiSchema { Type = JsonSchemaType.String } },
            OptionKind.Flag => new OpenApiSchema { Type = JsonSchemaType.Boolean },
            OptionKind.Whole => new OpenApiSchema { Type = JsonSchemaType.Integer },
            OptionKind.Real => new OpenApiSchema { Type = JsonSchemaType.Number },
            _ => new OpenApiSchema { Type = JsonSchemaType.String },
        },
    };

    private static OpenApiRequestBody Describe(BodyDescription body, OperationFilterContext context)
    {
        Dictionary<string, OpenApiMediaType> content = [];
        if (body.Json is { } type)
            content["application/json"] = new()
            {
                Schema = context.SchemaGenerator.GenerateSchema(type, context.SchemaRepository),
            };
        if (body.File)
        {
            var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
            content["application/octet-stream"] = new() { Schema = file };
            content["multipart/form-data"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = file } };
            content["*/*"] = new() { Schema = file };
        }

        return new OpenApiRequestBody { Required = true, Content = content };
    }
}
