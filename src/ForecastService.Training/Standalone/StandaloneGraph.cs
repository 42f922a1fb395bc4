using System.Text.Json;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Intervals;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Runtime;
using ForecastService.Training.Tensors;
using DataType = Onnx.TensorProto.Types.DataType;

namespace ForecastService.Training.Standalone;

/// <summary>
/// A bundle as one ONNX graph from raw values to the corrected forecast: what <see cref="Timeline"/> does before the
/// bundle's graph and what the firewall does after it, in double precision as they are.
/// </summary>
public sealed class StandaloneGraph
{
    private readonly OnnxGraph graph = new();
    private readonly Bundle bundle;
    private readonly ModelSpec spec;
    private ScaledWindowGraph? scaled;

    private StandaloneGraph(Bundle bundle)
    {
        this.bundle = bundle;
        spec = bundle.Manifest.Model;
    }

    /// <param name="levels">Each adds the outputs <c>lower_L</c> and <c>upper_L</c>.</param>
    /// <exception cref="InputException">The bundle has no interval at a level.</exception>
    public static byte[] Build(Bundle bundle, IReadOnlyList<decimal> levels) => new StandaloneGraph(bundle).Build(levels);

    private byte[] Build(IReadOnlyList<decimal> levels)
    {
        Tensor raw = graph.Input("series", DataType.Double, spec.Variables.Count, spec.Context);
        Tensor filled = graph.FillBySeason(raw, spec);
        scaled = spec.ScalesByWindow ? new ScaledWindowGraph(graph, spec, raw, filled) : null;
        Dictionary<string, Tensor> inputs =
            scaled?.Inputs() ?? new() { [GraphNames.Window] = Standardise(filled, spec.Variables.Count) };
        AddCalendar(inputs);
        Tensor? missing = spec.Known is null ? null : new KnownGraph(graph, spec).AddTo(inputs);
        Tensor? given = spec.IsOutside ? graph.Input("baseline", DataType.Double, spec.Targets, spec.Horizon) : null;
        Tensor? earlier = null;
        if (given is not null)
        {
            Tensor past = graph.Input("past_baseline", DataType.Double, spec.Targets, spec.Context);
            Tensor errors = (raw.Slice(1, 0, spec.Targets) - past) / Each(v => v.Scale);
            int length = Math.Min(spec.Horizon, spec.Context);
            earlier = spec.StartsStated == false ? past.Slice(2, spec.Context - length, length) : null;
            inputs[GraphNames.Given] = Standardise(graph.FillGaps(given, spec.Horizon), spec.Targets);
            inputs[GraphNames.PastErrors] = ToGraphInput(errors);
        }

        Dictionary<string, Tensor> outputs = graph.Embed(bundle.Graph, inputs);
        Tensor baseline = given ?? Enforce(OwnBaseline(filled, graph.Cast(outputs[GraphNames.Baseline], DataType.Double)));
        foreach (string rival in spec.RivalProposers())
            outputs[rival] = ToGraphInput(
                (graph.Input(rival, DataType.Double, spec.Targets, spec.Horizon) - baseline) / Each(v => v.Scale));
        var adjusting = new ChainGraph(graph, spec);
        outputs[Chain.Proposer] = graph.Cast(
            (adjusting.Apply(bundle.Manifest.Chain, baseline) - baseline) / Scales(), DataType.Float);
        Tensor corrected = Limit(baseline + Scales() * Correction(outputs), baseline);
        Tensor forecast = Enforce(Limit(adjusting.Apply([.. bundle.Manifest.Feedback.Adjustments()], corrected, earlier), baseline));
        forecast = missing is null ? forecast : forecast + missing;
        Output("forecast", forecast);
        if (given is null)
            Output("baseline", baseline);
        foreach (decimal level in levels)
            AddInterval(forecast, level);
        return graph.ToBytes(Metadata());
    }

    private void Output(string name, Tensor value) => graph.Output(name, value, DataType.Double, spec.Targets, spec.Horizon);

    /// <summary>[variable, 1], for the targets unless a count is given.</summary>
    private OnnxTensor Each(Func<Variable, double> value, int? count = null) =>
        graph.Doubles(spec.Variables.Take(count ?? spec.Targets).Select(value), count ?? spec.Targets, 1);

    private Tensor Means() => scaled?.Mean.Slice(1, 0, spec.Targets) ?? Each(v => v.Mean);

    private Tensor Scales() => scaled?.Scale.Slice(1, 0, spec.Targets) ?? Each(v => v.Scale);

    private OnnxTensor Cells(IEnumerable<float> values) =>
        graph.Doubles(values.Select(value => (double)value), spec.Targets, spec.Horizon);

    private OnnxTensor Standardise(Tensor values, int count) =>
        ToGraphInput((values - Each(v => v.Mean, count)) / Each(v => v.IsConstant ? double.PositiveInfinity : v.Scale, count));

    private OnnxTensor ToGraphInput(Tensor standardised) =>
        graph.Cast(graph.Within(graph.IfGap(standardised, graph.Number(0)), graph.Number(Variable.Limit)), DataType.Float);

    private void AddCalendar(Dictionary<string, Tensor> inputs)
    {
        if (spec.Grid is StepGrid)
        {
            Tensor any = inputs[GraphNames.Window].Slice(1, 0, 1).Slice(2, 0, 1).Reshape(-1, 1);
            inputs[GraphNames.LeapDay] = any - any;
            inputs[GraphNames.Calendar] = inputs[GraphNames.LeapDay].Gather(1, new long[CalendarTerms.Count]);
            return;
        }

        Tensor seconds = graph.Cast(graph.Input("start", DataType.Int64), DataType.Double).Reshape(-1, 1);
        inputs[GraphNames.Calendar] = CalendarGraph.Terms(graph, seconds);
        if (spec.ScalesByWindow)
            inputs[GraphNames.LeapDay] = CalendarGraph.DaysToLeapDay(graph, seconds);
    }

    private Tensor OwnBaseline(Tensor filled, Tensor standardised)
    {
        Tensor Repeat(int cycle) =>
            filled.Slice(1, 0, spec.Targets)
                .Gather(2, [.. Enumerable.Range(0, spec.Horizon).Select(h => (long)(spec.Context - cycle + h % cycle))]);
        Tensor baseline = spec.RepeatedSteps > 0 ? Repeat(spec.RepeatedSteps) : Floor(Means() + Scales() * standardised, graph.Number(0));

        // A variable without any value has no forecast, and the sum carries its gap through.
        if (scaled is not null)
            return baseline + (Means() - Means());
        Tensor last = Repeat(1);
        return graph.Where(graph.Cast(Each(v => v.IsConstant ? 1 : 0), DataType.Bool), last, baseline + (last - last));
    }

    private Tensor Correction(Dictionary<string, Tensor> proposals)
    {
        Tensor correction = graph.Number(0);
        foreach (var (p, name) in bundle.Thresholds.Proposers.Index()
            .Where(proposer => bundle.Thresholds.Weights[proposer.Index].Max() > 0))
        {
            // x − x is NaN just where x is not finite, which counts as no proposal.
            Tensor proposal = graph.Cast(proposals[name], DataType.Double), finite =
                graph.IfGap(proposal + (proposal - proposal), graph.Number(0));
            correction += Cells(bundle.Thresholds.Weights[p]) * graph.Within(finite, Cells(bundle.Thresholds.Clips[p]));
        }

        return correction;
    }

    /// <summary><see cref="Variable.Floor"/>.</summary>
    private Tensor Floor(Tensor value, Tensor reference)
    {
        Tensor floors = scaled?.Floor.Slice(1, 0, spec.Targets) ?? Each(v => v.IsCount ? 0 : double.NegativeInfinity);
        return graph.NoLessThan(value, graph.Where(graph.Node("Less", [reference, floors]), reference, floors));
    }

    /// <summary><see cref="ValueLimits.Apply(double, double)"/>.</summary>
    private Tensor Limit(Tensor value, Tensor reference)
    {
        if (spec.Limits is null)
            return Floor(value, reference);
        Tensor low = graph.NoMoreThan(Stated(limits => limits.Min ?? double.NegativeInfinity), reference);
        Tensor high = graph.NoLessThan(Stated(limits => limits.Max ?? double.PositiveInfinity), reference);
        return graph.NoMoreThan(graph.NoLessThan(Floor(value, reference), low), high);
    }

    /// <summary><see cref="ValueLimits.Enforce"/>.</summary>
    private Tensor Enforce(Tensor value) => spec.Limits is null
        ? value
        : graph.NoMoreThan(
            graph.NoLessThan(value, Stated(limits => limits.Min ?? double.NegativeInfinity)),
            Stated(limits => limits.Max ?? double.PositiveInfinity));

    private OnnxTensor Stated(Func<ValueLimits, double> limit) =>
        spec.IsPanel && spec.Limits!.Min.Keys.Concat(spec.Limits.Max.Keys).Any(name => name != StatedLimits.All)
            ? throw new InputException(
                "MODEL",
                "The model has limits for named series, and an exported panel model does not know its series' names.",
                "Give --min and --max one value each, for all series.")
            : Each(target => limit(spec.LimitsOf(target)));

    private void AddInterval(Tensor forecast, decimal level)
    {
        if (!bundle.Intervals.At(level).ContainsAnyExcept(float.NaN))
            throw new InputException("--level", bundle.Intervals.Shortfall(level)!, "Or leave out --level.");
        Tensor widths = Scales() * Cells(bundle.Intervals.At(level).ToArray());
        Output($"lower_{Levels.Name(level)}", Limit(forecast - widths, forecast));
        Output($"upper_{Levels.Name(level)}", Enforce(forecast + widths));
    }

    private Dictionary<string, string> Metadata() => new()
    {
        ["variables"] = JsonSerializer.Serialize(spec.Variables.Select(variable => variable.Name)),
        ["targets"] = JsonSerializer.Serialize(spec.TargetNames()),
        ["known"] = JsonSerializer.Serialize(spec.Known?.Rows(spec).Select(row => row.Name) ?? []),
        ["frequency"] = spec.Grid.Frequency,
        ["delay"] = JsonSerializer.Serialize(spec.Delay),
        ["exampleTime"] = spec.Grid.Format(bundle.Manifest.ValidationEnd),
    };
}
