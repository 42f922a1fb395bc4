using System.ClientModel;
using System.ClientModel.Primitives;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Feedback;
using Microsoft.Extensions.AI;
using OpenAI;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace ForecastService.Language;

/// <summary>
/// Asks an OpenAI-compatible endpoint. It is sent the feedback and the topic, and its answer is only ever read as data.
/// </summary>
internal sealed class LanguageModel(Uri endpoint, string model, string? key, TimeSpan timeout) : IInterpreter
{
    private const string Instructions = """
        Turn the user's remark about a forecast into one adjustment that would mend it.
        Answer with one JSON object and nothing else.
        transform: "level" (amount is a share: 0.1 is 10% higher), "amplitude" (share), "peaks" (share), "troughs" (share),
        "offset" (units) or "trend" (units per step); or null if the remark asks for no such change,
        names a variable that is not listed, is about one particular day, or has a condition that the fields below cannot hold.
        amount: positive raises the forecast, negative lowers it. Never zero.
        quantile: from 0 to 1, where peaks or troughs begin, or null. variables: names from the list below, or [] for all.
        firstStep, lastStep: from 1, or null. hours: 0 to 23, or []. weekdays: 1 (Monday) to 7, or [].
        The forecast:
        """;

    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.Strict,
        TypeInfoResolver = new System.Text.Json.Serialization.Metadata.DefaultJsonTypeInfoResolver(),
    };

    /// <summary>The schema that is sent allows no other fields, but not every endpoint holds its model to it.</summary>
    private static readonly JsonSerializerOptions Tolerant = new(Strict)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip,
    };

    // Polly retries and keeps the time, so the client does neither.
    private readonly IChatClient chat = new OpenAIClient(
            new ApiKeyCredential(string.IsNullOrEmpty(key) ? "none" : key),
            new OpenAIClientOptions
            {
                Endpoint = endpoint,
                RetryPolicy = new ClientRetryPolicy(0),
                NetworkTimeout = Timeout.InfiniteTimeSpan,
            })
        .GetChatClient(model).AsIChatClient();

    private readonly ResiliencePipeline resilience = new ResiliencePipelineBuilder()
        .AddTimeout(timeout)
        .AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = 2,
            Delay = TimeSpan.FromMilliseconds(200),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            ShouldHandle = new PredicateBuilder().Handle<ClientResultException>(fault => fault.Status is 0 or 429 or >= 500),
        })
        .Build();

    public async Task<Interpretation> InterpretAsync(string feedback, Topic topic, CancellationToken cancellation)
    {
        try
        {
            Answer? answer = LastAnswerIn(await AskAsync(feedback, topic, cancellation));
            return answer is not { Transform: { } transform, Amount: { } amount and not 0 }
                ? new Interpretation(
                    null, "The language model found no adjustment in the remark. Say which variable is too high or too low as a habit.")
                : new Interpretation(new Adjustment
                {
                    Transform = transform,
                    Amount = amount,
                    Quantile = answer.Quantile,
                    Variables = answer.Variables ?? [],
                    FirstStep = answer.FirstStep,
                    LastStep = answer.LastStep,
                    Hours = answer.Hours ?? [],
                    Weekdays = answer.Weekdays ?? [],
                }, "");
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException or InvalidOperationException or FormatException)
        {
            return new Interpretation(null, "The language model refused, or its answer was no adjustment. Try other words.");
        }
    }

    /// <summary>Models fence their answer as Markdown, reason before it and comment after it, with braces of their own.</summary>
    private static Answer? LastAnswerIn(string text)
    {
        ReadOnlySpan<byte> rest = Encoding.UTF8.GetBytes(text);
        JsonElement? last = null;
        while (rest.IndexOf((byte)'{') is >= 0 and var start)
        {
            var reader = new Utf8JsonReader(rest[start..]);
            int length = 1;
            try
            {
                var found = JsonElement.ParseValue(ref reader);
                if (found.EnumerateObject().Any(field => field.Name.Equals("transform", StringComparison.OrdinalIgnoreCase)))
                {
                    last = found;
                    length = (int)reader.BytesConsumed;
                }
            }
            catch (JsonException)
            {
                // This brace opens no object; a later one may.
            }

            rest = rest[(start + length)..];
        }

        return last?.Deserialize<Answer>(Tolerant);
    }

    private async Task<string> AskAsync(string feedback, Topic topic, CancellationToken cancellation)
    {
        ChatMessage[] messages =
            [new(ChatRole.System, Instructions + JsonSerializer.Serialize(topic, Strict)), new(ChatRole.User, feedback)];
        var options = new ChatOptions { ResponseFormat = ChatResponseFormat.ForJsonSchema<Answer>(Strict, "adjustment") };
        try
        {
            return (await resilience.ExecuteAsync(
                async token => await chat.GetResponseAsync(messages, options, token), cancellation)).Text;
        }
        catch (Exception fault) when (fault is ClientResultException or TimeoutRejectedException or HttpRequestException
            or IOException or AggregateException)
        {
            // The endpoint's own words may quote the key.
            string what = fault switch
            {
                ClientResultException { Status: > 0 } reply => $"answered {reply.Status}",
                TimeoutRejectedException => "did not answer in time",
                _ => "cannot be reached",
            };
            throw new InterpreterUnavailableException($"The language model {what}. " +
                "Check the Feedback settings, or clear Feedback:Endpoint to use the built-in interpreter.");
        }
    }

    private sealed record Answer(
        Transform? Transform,
        double? Amount,
        double? Quantile,
        string[]? Variables,
        int? FirstStep,
        int? LastStep,
        int[]? Hours,
        int[]? Weekdays);
}
