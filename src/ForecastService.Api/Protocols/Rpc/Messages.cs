using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ForecastService.Api.Forecasts;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.Scoring;
using ForecastService.Inference.Forecasting;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace ForecastService.Api.Protocols.Rpc;

/// <summary>Replies as the messages of forecast.v1, whose fields have the names of the REST reply's.</summary>
internal static class Messages
{
    /// <summary>The fields that gRPC leaves out on purpose. Any other that a message lacks is a bug, and throws.</summary>
    private static readonly HashSet<string> RestOnly =
    [
        "Model.report", "Explanation.windows", "Explanation.caveat", "FeedbackReply.adjustment", "FeedbackReply.applied",
        "Problem.type", "Problem.title",
    ];

    private static readonly ConcurrentDictionary<MessageDescriptor, Dictionary<string, FieldDescriptor>> Fields = [];

    public static T As<T>(this object reply)
        where T : IMessage, new() => (T)Fill(new T(), reply);

    public static FieldDescriptor Field(this IMessage message, string name) =>
        Fields.GetOrAdd(message.Descriptor, type => type.Fields.InDeclarationOrder().ToDictionary(field => field.JsonName))
            .GetValueOrDefault(name)
        ?? throw new InvalidOperationException($"The message {message.Descriptor.Name} has no field '{name}'.");

    /// <summary>Written by hand, since it is on the path of every forecast.</summary>
    public static V1.ForecastReply ToMessage(this ServedForecast served)
    {
        Forecast forecast = served.Forecast;
        return new V1.ForecastReply
        {
            Id = served.Id.ToString(),
            Model = served.Model ?? "",
            Version = served.Version ?? 0,
            Times = { Enumerable.Range(0, forecast.Horizon).Select(forecast.TimeOf) },
            Forecast = { Table(forecast.Values) },
            Baseline = { Table(forecast.Baseline) },
            Intervals =
            {
                forecast.Intervals.ToDictionary(
                    i => Levels.Name(i.Level), i => new V1.Interval { Lower = { Table(i.Lower) }, Upper = { Table(i.Upper) } }),
            },
            Firewall = new V1.Firewall { Active = forecast.Active },
            Warnings = { forecast.Warnings },
            Quantiles =
            {
                forecast.Quantiles.Index().ToDictionary(q => ForecastJson.NameOf(q.Item), q => new V1.Quantile
                {
                    Forecast = { Table(q.Item.Values) },
                    Baseline = { Table(q.Item.Baseline) },
                    Reasons = { Reasons(q.Index) },
                }),
            },
            Shadow = { Table(forecast.Shadow ?? []) },
            Reasons = { forecast.Quantiles.Count > 0 ? [] : Reasons(0) },
        };

        Dictionary<string, V1.Reasons> Reasons(int quantile) =>
            Enumerable.Range(0, forecast.Reasons?.Count ?? 0).ToDictionary(v => forecast.Variables[v], v => new V1.Reasons
            {
                By = { ReasonWords.Parts(forecast, v, quantile).ToDictionary(part => part.Name, part => Pack(part.Change)) },
                Reason = { Enumerable.Range(0, forecast.Horizon).Select(step => ReasonWords.Sentence(forecast, v, step, quantile)) },
            });

        Dictionary<string, V1.Values> Table(double[][] values) =>
            forecast.Variables.Zip(values).ToDictionary(pair => pair.First, pair => Pack(pair.Second));
    }

    public static V1.ForecastResult ToMessage(this ForecastOutcome outcome) =>
        outcome.Reply is { } reply ? new() { Reply = reply.ToMessage() } : new() { Problem = outcome.Problem!.As<V1.Problem>() };

    private static V1.Values Pack(double[] values) => new() { Values_ = { values } };

    private static IMessage Fill(IMessage message, object reply)
    {
        foreach (JsonPropertyInfo property in ReplyJson.Options.GetTypeInfo(reply.GetType()).Properties)
        {
            if (property.Get is null || RestOnly.Contains($"{message.Descriptor.Name}.{property.Name}"))
                continue;
            FieldDescriptor field = message.Field(property.Name);
            object? value = property.Get(reply);
            if (value is null || (value is double number && !double.IsFinite(number)))
                continue;

            object target = field.Accessor.GetValue(message);
            if (target is IDictionary map)
            {
                foreach (DictionaryEntry entry in (IDictionary)value)
                    map[entry.Key] = ValueFor(field.MessageType.Fields["value"], entry.Value!);
            }
            else if (target is IList list)
            {
                foreach (object item in (IEnumerable)value)
                    list.Add(ValueFor(field, item));
            }
            else
            {
                field.Accessor.SetValue(message, ValueFor(field, value));
            }
        }

        return message;
    }

    private static object ValueFor(FieldDescriptor field, object value) => value switch
    {
        double[] values => Pack(values),
        IReadOnlyDictionary<string, double[]> table =>
            new V1.Table { Variables = { table.ToDictionary(own => own.Key, own => Pack(own.Value)) } },
        IReadOnlyList<string> names => new V1.Names { Names_ = { names } },
        DateTime time => Timestamp.FromDateTime(time),
        Loss or CorrectionCap => value.ToString()!,
        Guid or Enum => JsonSerializer.SerializeToElement(value, ReplyJson.Options).GetString()!,
        decimal or float => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        _ when field.FieldType == FieldType.Message => Fill(field.MessageType.Parser.ParseFrom(ByteString.Empty), value),
        _ => value,
    };
}
