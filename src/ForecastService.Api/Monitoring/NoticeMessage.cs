using System.Text.Json;
using ForecastService.Storage.Conditions;

namespace ForecastService.Api.Monitoring;

/// <summary>A notice as one JSON object: <c>text</c> for Slack, a card for Teams, and plain fields for other programs.</summary>
internal static class NoticeMessage
{
    public static string Of(Notice notice)
    {
        string text = notice.Condition is { } condition
            ? $"Stream '{notice.Stream}' {Has(notice.Kind)}. {condition.Problem} {condition.Remedy}"
            : $"Stream '{notice.Stream}' {HasNoLonger(notice.Kind)}.";

        // Variables' names are users' text. Unlike a TextBlock, a TextRun reads no Markdown.
        var block = new { type = "RichTextBlock", inlines = new[] { new { type = "TextRun", text } } };
        var card = new { type = "AdaptiveCard", version = "1.2", body = new[] { block } };
        return JsonSerializer.Serialize(
            new
            {
                text = text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;"),
                mrkdwn = false,
                type = "message",
                attachments = new[] { new { contentType = "application/vnd.microsoft.card.adaptive", content = card } },
                notice.Id,
                notice.Stream,
                condition = notice.Kind,
                state = notice.Condition is null ? "ended" : "begun",
                notice.Since,
                notice.Time,
            },
            ReplyJson.Options);
    }

    private static string Has(string kind) => kind switch
    {
        ConditionKinds.NoActuals => "gets no actuals",
        ConditionKinds.Stuck => "has a stuck meter",
        _ => $"is {kind}",
    };

    private static string HasNoLonger(string kind) => kind switch
    {
        ConditionKinds.NoActuals => "no longer lacks actuals",
        ConditionKinds.Stuck => "no longer has a stuck meter",
        _ => $"is no longer {kind}",
    };
}
