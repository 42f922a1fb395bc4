using ForecastService.Training.Baselines;
using ForecastService.Training.KnownAhead;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Correction;

/// <summary>All that a bundle's graph computes: the baseline, and each proposer's raw correction of it.</summary>
internal sealed record ProposalGraph(IBaseline Baseline)
{
    public LinearForecaster? SecondOpinion { get; init; }

    public IReadOnlyList<(string Name, IBaseline Network)> RunnersUp { get; init; } = [];

    public RecentErrorsRidge? RecentErrors { get; init; }

    public DailyCycle? DailyCycle { get; init; }

    public FeatureStack? Features { get; init; }

    public RidgeFloor? Ridge { get; init; }

    public MlpDelta? Mlp { get; init; }

    public KnownRegression? Known { get; init; }

    public GatedLeads? Leads { get; init; }

    /// <summary>By proposer, [target, step]: what moves its proposals from the middle to the quantile of a lopsided loss.</summary>
    public IReadOnlyDictionary<string, Tensor> Shifts { get; init; } = new Dictionary<string, Tensor>();

    /// <summary>Who led whom in the latest <see cref="Forward"/>: by CALAS, or else by the encoder.</summary>
    public InfluenceOutputs? Influences() => Baseline.Influences() ?? Leads?.Influences();

    /// <summary>In the order in which <see cref="Forward"/> returns their proposals.</summary>
    public string[] Proposers =>
        [.. new (object? Proposer, string Name)[]
        {
            (SecondOpinion, Parts.SecondOpinion),
            (RecentErrors, Parts.RecentErrors),
            (DailyCycle, Parts.DailyCycle),
            (Ridge, Parts.Ridge),
            (Mlp, Parts.Mlp),
            (Known, Parts.Known),
        }
            .Where(entry => entry.Proposer is not null).Select(entry => entry.Name),
        .. RunnersUp.Select(other => Parts.RunnerUp(other.Name))];

    /// <returns>The baseline, then the proposals, each [batch, target, step].</returns>
    public Tensor[] Forward(Inputs inputs)
    {
        Tensor baseline = Baseline.Forward(inputs);
        (Tensor? features, Tensor? trust) = Features?.Forward(inputs, baseline) ?? default;
        Tensor? Faded(Tensor? proposal) => proposal is null || trust is null ? proposal : trust * proposal;
        Tensor?[] outputs =
        [
            baseline,
            SecondOpinion is null ? null : Faded(SecondOpinion.Forward(inputs) - baseline),
            RecentErrors?.Forward(inputs),
            DailyCycle?.Forward(inputs),
            features is null ? null : Faded(Ridge?.Forward(features)),
            features is null ? null : Faded(Mlp?.Forward(features)),
            Known?.Forward(inputs, baseline),
        ];
        IEnumerable<Tensor> proposals =
            outputs.Skip(1).OfType<Tensor>().Concat(RunnersUp.Select(other => other.Network.Forward(inputs) - baseline));
        return [baseline, .. proposals.Zip(Proposers, (own, name) => Shifts.TryGetValue(name, out Tensor? shift) ? own + shift : own)];
    }
}
