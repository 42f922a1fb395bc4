using ForecastService.Core.Correction;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Learning;

/// <summary>
/// Learns online what a forecast has missed of known inputs and holidays: one ridge for all steps. A category joins it when it
/// first comes, at the end of the features, so those of open forecasts still hold.
/// </summary>
internal sealed class KnownProposer : IProposer
{
    /// <summary>The ridge starts as if this many forecasts had shown no effect.</summary>
    private const int PriorForecasts = 5;

    /// <summary>The share of the baseline's level that is kept from one forecast to the next.</summary>
    private const double LevelRetention = 0.95;

    private static readonly LearningRules Learning = LearningRules.Own with { LargestError = Rules.Fault };

    private readonly Stored.KnownInputs state;
    private readonly StreamShape shape;
    private readonly ErrorScale scale;
    private StepRidge ridge;

    public KnownProposer(LearningSections sections, StreamShape shape, ErrorScale scale)
    {
        this.shape = shape;
        this.scale = scale;
        state = sections.Open<Stored.KnownInputs>(Name);
        ridge = state.Ridge is null ? new StepRidge(horizon: 1, Width) : new StepRidge(state.Ridge, Width);
        state.Ridge = ridge.State;
        state.Sizes.Sized(Inputs.Count + 1);
    }

    public string Name => "known";

    public Part Part => Part.Known;

    public bool ForeseesFaults => true;

    private IReadOnlyList<string> Inputs => shape.Settings.Known;

    private HolidayCalendar? Holidays => shape.Settings.Holidays;

    /// <summary>The constant, then the holidays' terms, a holiday's share of the baseline, and a holiday a cycle back.</summary>
    private int FixedWidth => 1 + (Holidays?.TermCount() + 2 ?? 0);

    private int Width => FixedWidth + state.Channels.Sum(LiveChannel.WidthOf);

    /// <param name="admitted">The share of the proposal that its gate lets through, over the variable's deviation.</param>
    public KnownContribution[] Status(double admitted) => KnownContribution.Of(
        Holidays is null ? Inputs : [.. Inputs, KnownSpec.HolidaysName],
        [.. state.Sizes.Select(sum => admitted * sum / Math.Max(1, state.Values))]);

    public Proposal? Propose(VariableForecast input, double[] before)
    {
        double[] rows = before, baseline = input.Losses.MiddleOf(input.Baseline);
        before = input.Losses.MiddleOf(rows);
        KnownColumn?[] columns = [.. Inputs.Select(name => input.Context.Known?.Find(input.Variable, name))];
        Admit(columns);
        LiveChannel[] channels = [.. state.Channels.Select(channel => new LiveChannel(channel, shape.Features.Cycle))];
        foreach (LiveChannel channel in channels)
            channel.Observe(columns[channel.Input], input.Context.Known?.Start ?? 0, input.Start, before.Length);

        int width = Width;
        var features = new float[before.Length * width];
        var proposed = new double[before.Length];
        int[] sources = [-1, .. Enumerable.Repeat(Inputs.Count, FixedWidth - 1), .. channels.SelectMany(channel => channel.Sources)];
        for (int h = 0; h < before.Length; h++)
        {
            Span<float> x = features.AsSpan(h * width, width);
            bool isWhole = columns.All(column => column?.Has((int)(input.Start + h - input.Context.Known!.Start)) == true);
            Write(input, channels, h, x);
            proposed[h] = isWhole && scale.Size > 0
                ? before[h] + ErrorScale.Clip(scale.Size * ridge.Predict(0, x), scale.Size, Rules.Fault)
                : double.NaN;
            if (!double.IsNaN(proposed[h]))
                Account(x, sources);
        }

        if (baseline.Where(double.IsFinite).Select(Math.Abs).ToArray() is [_, ..] sizes)
            state.Level = state.Level > 0 ? double.Lerp(sizes.Average(), state.Level, LevelRetention) : sizes.Average();
        return new Proposal(Name, rows, input.Losses.Shifted(rows, proposed))
        {
            Features = input.Timing.Teaches ? features : [],
            ErrorSize = scale.Size,
        };
    }

    public void Learn(Proposal proposal, in Outcome outcome)
    {
        if (proposal.Features.Length == 0)
            return;
        int length = proposal.Values.Length / shape.Losses.Count, then = proposal.Features.Length / length;
        var x = new float[Math.Max(then, Width)];
        proposal.Features.AsSpan(outcome.Step * then, then).CopyTo(x);
        Learning.Teach(ridge, 0, x, proposal, shape.Losses.Middle * length + outcome.Step, outcome, shape.Settings.Loss);
    }

    public void CloseBlock(double overlap) => Learning.CloseBlock(ridge, PriorForecasts * overlap * shape.Horizon);

    /// <summary>Gives a channel to each input and category that has none yet, as far as there is room.</summary>
    private void Admit(KnownColumn?[] columns)
    {
        int before = Width;
        foreach (var (i, column) in columns.Index())
        {
            foreach (string category in column is null ? [] : column.HasCategories ? column.Categories : [""])
            {
                if (state.Channels.Count < KnownSpec.MostChannels && !state.Channels.Any(own => own.Input == i && own.Category == category))
                    state.Channels.Add(new Stored.KnownChannel { Input = i, Category = category });
            }
        }

        if (Width == before)
            return;
        ridge = ridge.Rearranged([.. Enumerable.Range(0, Width).Select(feature => feature < before ? feature : -1)]);
        state.Ridge = ridge.State;
    }

    private void Write(VariableForecast input, LiveChannel[] channels, int step, Span<float> x)
    {
        // An input may act as a factor, and so do more where the baseline is high.
        float height = state.Level > 0
            ? (float)Math.Clamp(input.Baseline[input.Losses.Middle * input.Length + step] / state.Level - 1, -3, 3)
            : 0;
        x[0] = 1;
        if (Holidays is { } holidays)
        {
            Span<float> terms = x.Slice(1, holidays.TermCount());
            holidays.Write(input.Grid, input.Start + step - shape.Features.Cycle, terms);
            x[FixedWidth - 1] = terms[0];
            holidays.Write(input.Grid, input.Start + step, terms);
            x[FixedWidth - 2] = terms[0] * height;
        }

        x = x[FixedWidth..];
        foreach (LiveChannel channel in channels)
            x = x[channel.Write(input.Start + step, height, x)..];
    }

    private void Account(ReadOnlySpan<float> x, int[] sources)
    {
        Span<double> parts = stackalloc double[state.Sizes.Count];
        ReadOnlySpan<float> coefficients = ridge.Coefficients(0);
        for (int k = 1; k < x.Length; k++)
            parts[sources[k]] += float.IsNaN(x[k]) ? 0 : coefficients[k] * x[k];
        for (int source = 0; source < parts.Length; source++)
            state.Sizes[source] += scale.Size * Math.Abs(parts[source]);
        state.Values++;
    }
}
