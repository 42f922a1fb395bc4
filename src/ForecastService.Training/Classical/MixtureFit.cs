using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Windows;
using ForecastService.Training.Baselines;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Classical;

/// <summary>
/// Weighs a classical baseline's members on the validation period by Caruana's ensemble selection: each round adds the member,
/// new or not, that lowers the mean's loss most. It gives few members, and weights that cannot go far wrong.
/// </summary>
internal static class MixtureFit
{
    private const int MostSamples = 6_000, MostValues = 500_000, AmpleSamples = 500, Votes = 12;

    /// <summary>Under squared loss, the largest errors of a panel would choose for all of it.</summary>
    private const double FarError = 10;

    public static FittedBaseline Run(TrainingContext training, Timeline timeline, Period validation)
    {
        ModelSpec spec = timeline.Spec;
        bool mixes = spec.Baseline == BaselineKinds.Mix;
        Member[] members =
        [
            .. MixtureMembers.Fixed(training, spec).Where(member => mixes || member.Family == spec.Baseline),
            .. mixes ? MixtureMembers.Learnt(training, timeline, validation.From, _ => true) : [],
        ];
        var all = new Mixture(members, MixtureMembers.HasYearlyPattern(spec) ? new YearlyPattern(training, spec) : null);
        int[] windows =
            timeline.Windows(validation).Thin(Math.Max(20, Math.Min(MostSamples, MostValues / spec.Horizon) / spec.Targets));
        int[] votes = windows.Length == 0 ? [1] : Select(Errors(training, timeline, all, windows, validation.To), spec.Loss);
        Member[] chosen = [.. members.Zip(votes, (member, count) => member with { Weight = (double)count / votes.Sum() })
            .Where(member => member.Weight > 0)
            .OrderByDescending(member => member.Weight)];

        IBaseline Refit(int until)
        {
            var learnt =
                MixtureMembers.Learnt(training, timeline, until, variant => chosen.Any(member => member.Variant == variant))
                .ToDictionary(member => member.Name, member => member.Forecaster);
            return all with
            {
                Members = [.. chosen.Select(
                    member => member with { Forecaster = learnt.GetValueOrDefault(member.Name, member.Forecaster) })],
            };
        }
        return new FittedBaseline(all with { Members = chosen }, Refit)
        {
            Mix = chosen.ToDictionary(member => member.Name, member => member.Weight),
        };
    }

    /// <returns>For each member, [window, target, step]; 0 where the actual is unknown.</returns>
    private static torch.Tensor[] Errors(TrainingContext training, Timeline timeline, Mixture all, int[] windows, int until) =>
        windows.Batches(timeline.Spec).Stack(batch =>
        {
            var (inputs, actuals) = training.Load(timeline, batch, until);
            return all.Members.Select(
                member => (actuals - (all with { Members = [member] }).Forward(inputs).Torch()).nan_to_num()).ToArray();
        });

    /// <returns>Each member's votes.</returns>
    private static int[] Select(torch.Tensor[] errors, Loss loss)
    {
        var votes = new int[errors.Length];

        // With little to go by, the first member has a vote from the start, and so wins any tie.
        votes[0] = errors[0].shape[0] * errors[0].shape[1] < AmpleSamples ? 1 : 0;
        torch.Tensor sum = errors[0] * votes[0];
        for (int round = votes[0]; round < Votes; round++)
        {
            int best = Enumerable.Range(0, errors.Length).MinBy(member =>
            {
                using var scope = torch.NewDisposeScope();
                torch.Tensor size = ((sum + errors[member]) / (round + 1)).abs();
                return (size * size.clamp_max(FarError).pow(loss.Degree - 1)).mean().ToDouble();
            });
            votes[best]++;
            sum.add_(errors[best]);
        }
        return votes;
    }
}
