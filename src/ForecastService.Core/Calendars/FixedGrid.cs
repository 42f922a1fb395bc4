using System.Text.Json.Serialization;

namespace ForecastService.Core.Calendars;

/// <summary>Steps of one length, from milliseconds to weeks.</summary>
/// <param name="Step">The length of a step, in milliseconds.</param>
/// <param name="Phase">The time of position 0: the first step at or after the start of 1970.</param>
public sealed record FixedGrid(
    [property: JsonPropertyName("stepMs")] long Step,
    [property: JsonPropertyName("phaseMs")] long Phase = 0) : CalendarGrid
{
    [JsonIgnore]
    public override string Frequency => Frequencies.OfStep(Step);

    [JsonIgnore]
    public override int Season => Step switch
    {
        < Millis.Day when Millis.Day % Step == 0 => (int)(Millis.Day / Step),
        Millis.Day => 7,
        Millis.Week => 52,
        _ => 1,
    };

    private protected override bool HasWholeDays => Step % Millis.Day == 0;

    public override long TimeAt(long position) => Saturate((Int128)position * Step + Phase);

    public override long Floor(long time) => Millis.Floor(time - Phase, Step);

    public override CalendarGrid AlignedTo(long time) => this with { Phase = Millis.Mod(time, Step) };
}
