using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using ForecastService.Api.Ahead;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Streams;
using ForecastService.Core.Scoring;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;
using static Microsoft.OpenApi.JsonSchemaType;

namespace ForecastService.Api.Protocols.Swagger;

/// <summary>Says of each type what travels on the wire, where the generator cannot tell it from the type.</summary>
internal sealed class WireSchemas : ISchemaFilter
{
    private const JsonSchemaType Text = JsonSchemaType.String, Truth = JsonSchemaType.Boolean;

    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema own)
            return;
        if (context.Type == typeof(double[]) && own.Items is OpenApiSchema value)
            value.Type |= Null;
        if (context.Type == typeof(Loss))
        {
            (own.Type, own.Description, own.AdditionalPropertiesAllowed) = (Text, $"One of {Loss.Choices}.", true);
            (own.Properties, own.Required) = (null, null);
            own.AnyOf = [new OpenApiSchema { Enum = [Loss.Mse.Name, Loss.Mae.Name] }, new OpenApiSchema { Pattern = "^quantile:" }];
        }

        foreach (var (name, field) in own.Properties?.ToArray() ?? [])
        {
            if (context.Type.GetProperties().FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } property)
                Mend(own, name, field, property, context);
        }
    }

    private static void Mend(OpenApiSchema owner, string name, IOpenApiSchema field, PropertyInfo property, SchemaFilterContext context)
    {
        if (property.GetCustomAttribute<JsonIgnoreAttribute>() is not null || (context.Type == typeof(ForecastBody) && name == "series"))
            owner.Required?.Remove(name);

        if (Written(property, context) is { } written)
        {
            written.Description = field.Description;
            owner.Properties![name] = written;
        }
        else if (field is OpenApiSchemaReference reference && new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable)
        {
            // In OpenAPI 3.0 nothing may stand beside a reference, so it is wrapped; and null must satisfy what is inside as well.
            var target = (OpenApiSchema)context.SchemaRepository.Schemas[reference.Reference.Id!];
            owner.Properties![name] = new OpenApiSchema { Type = target.Type |= Null, AllOf = [field] };
        }
    }

    /// <summary>The fields that are read or written by hand in more forms than their type has.</summary>
    private static OpenApiSchema? Written(PropertyInfo property, SchemaFilterContext context) => (context.Type.Name, property.Name) switch
    {
        (nameof(ForecastBody), nameof(ForecastBody.End) or nameof(ForecastBody.Start)) => AnyOf(Of(Text | Null), Of(Integer)),
        (nameof(ActualsBody), nameof(ActualsBody.End)) => AnyOf(Of(Text), Of(Integer)),
        (nameof(ForecastBody), nameof(ForecastBody.Series) or nameof(ForecastBody.Future)) =>
            Map(List(AnyOf(Of(Number | Null), Of(Truth), Of(Text)))),
        (nameof(ForecastBody), nameof(ForecastBody.Rivals) or nameof(ForecastBody.Quantiles)) => Map(Map(List(Of(Number | Null)))),
        (nameof(ForecastBody), nameof(ForecastBody.Level)) => AnyOf(List(Of(Number), Null), Of(Number)),
        (nameof(ForecastBody), nameof(ForecastBody.Replace)) => Of(Truth | Null),
        (nameof(ForecastBody), nameof(ForecastBody.Locked)) => Map(AnyOf(Of(Truth | Null), Of(Number), List(AnyOf(Of(Truth | Null), Of(Number))))),
        (nameof(StreamBody) or nameof(PatchBody), nameof(StreamBody.Cap)) => AnyOf(Map(AnyOf(Of(Text), Of(Number))), Of(Text), Of(Number)),
        (nameof(ForecastReply), nameof(ForecastReply.Times)) => List(AnyOf(Of(Text), Of(Integer))),
        (nameof(AheadReply), nameof(AheadReply.Times)) => List(AnyOf(Of(Text), Of(Integer)), Null),
        (nameof(AheadReply), nameof(AheadReply.SeriesTimes)) => Map(List(AnyOf(Of(Text), Of(Integer)))),
        (nameof(BatchReply), nameof(BatchReply.Results)) => List(AnyOf(Of<ForecastReply>(context), Of<Problem>(context))),
        _ when property.PropertyType == typeof(JsonElement) => Of(JsonSchemaType.Object),
        _ => null,
    };

    private static OpenApiSchema Of(JsonSchemaType type) => new() { Type = type, Format = type.HasFlag(Number) ? "double" : null };

    private static IOpenApiSchema Of<T>(SchemaFilterContext context) => context.SchemaGenerator.GenerateSchema(typeof(T), context.SchemaRepository);

    private static OpenApiSchema AnyOf(params IOpenApiSchema[] forms) => new() { AnyOf = forms };

    private static OpenApiSchema List(OpenApiSchema items, JsonSchemaType also = 0) => new() { Type = JsonSchemaType.Array | also, Items = items };

    private static OpenApiSchema Map(OpenApiSchema values) => new() { Type = JsonSchemaType.Object | Null, AdditionalProperties = values };
}
