using ForecastService.Core.Scoring;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace ForecastService.Api.Protocols.Swagger;

/// <summary>A loss travels as its name, which the generator cannot know.</summary>
internal sealed class LossSchema : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (context.Type != typeof(Loss) || schema is not OpenApiSchema loss)
            return;
        loss.Type = JsonSchemaType.String;
        loss.Description = $"One of {Loss.Choices}.";
        loss.Properties = null;
        loss.Required = null;
        loss.AdditionalPropertiesAllowed = true;
        loss.AnyOf = [new OpenApiSchema { Enum = [Loss.Mse.Name, Loss.Mae.Name] }, new OpenApiSchema { Pattern = "^quantile:" }];
    }
}
