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
/// new or not, that lowers the mean's loss most. A short period favours some member by luck, so each must beat the consensus by a
/// margin. Near and far steps are weighed apart, so that a step's forecast hardly depends on how many follow it.
/// </summary>
internal static class MixtureFit
{
    private const int MostSamples = 4_000, MostValues = 500_000, AmpleSamples = 500, Votes = 12;

    /// <summary>Weights are chosen for the leads that are powers of this, and change gradually between them.</summary>
    private const double LeadRatio = 3;

    /// <summary>
    /// The margin, as a share of the errors' size, is the first over the root of the periods that the windows span, since series share
    /// their luck, and the second over the periods of all series. A period is as long as the lead.
    /// </summary>
    private const double SharedLuck = 0.12, OwnLuck = 1.5;

    /// <summary>Under squared loss, the largest errors of a panel would choose for all of it.</summary>
    private const double FarError = 10;

    /// <summary>The share of the loss that the days of the month must remove.</summary>
    private const double WorthMonthly = 0.02;

    private const double NearlyAll = 0.9;

    public static FittedBaseline Run(TrainingContext training, Timeline timeline, Period validation)
    {
        ModelSpec spec = timeline.Spec;
        bool mixes = spec.Baseline == BaselineKinds.Mix;
        Member[] pooled = [.. mixes ? MixtureMembers.Learnt(training, timeline, validation.From, _ => true) : []];
        bool isSeasonless = ScaledWindow.WanderingShare([.. timeline.Series.Values.Take(timeline.TargetNames.Count)], validation.To, spec.Season) >= NearlyAll;
        Member[] members =
            [.. MixtureMembers.Fixed(training, spec, isSeasonless).Where(member => mixes || member.Family == spec.Baseline), .. pooled];
        members[0] = members[0] with { InConsensus = true };

        // Members that have learnt nothing can be judged on earlier windows too.
        int[] windows = timeline.Starting(validation);
        if (pooled.Length == 0 && windows.Length * spec.Targets < AmpleSamples)
            windows = [.. timeline.Starting(new Period(0, validation.To)).TakeLast(Math.Max(windows.Length, AmpleSamples / spec.Targets))];
        windows = windows.Thin(Math.Max(20, Math.Min(MostSamples, MostValues / spec.Horizon) / spec.Targets));
        torch.Tensor ErrorsOf(Mixture mixture, int[] some) => Errors(training, timeline, mixture, some, validation.To);

        var all = new Mixture(members, MixtureMembers.HasYearlyPattern(spec) ? [new YearlyPattern(training, spec)] : []);
        if (MonthlyPattern.Suits(spec) && windows.Length > 0)
        {
            Mixture monthly = all with { Patterns = [new MonthlyPattern(training, spec), .. all.Patterns] };
            double LossOf(Mixture mixture) =>
                Losses(ErrorsOf(mixture with { Members = members[..1] }, windows.Thin(MostSamples / 4)), spec.Loss)[0].ToDouble();
            all = LossOf(monthly) < (1 - WorthMonthly) * LossOf(all) ? monthly : all;
        }

        double Margin(double lead) => spec.Loss.Degree * (
            SharedLuck * Math.Sqrt(lead / (timeline.RowOf(windows[^1]) - timeline.RowOf(windows[0]) + 1)) + OwnLuck * lead / (windows.Length * spec.Targets));
        double[][] weights = windows.Length == 0
            ? [.. Enumerable.Range(0, members.Length + 1).Select(i => Enumerable.Repeat(i == 0 ? 1.0 : 0, spec.Horizon).ToArray())]
            : Weigh(ErrorsOf(all, windows), spec.Loss, Margin);
        return Fitted(training, timeline, all, weights);
    }

    /// <param name="weights">[the consensus and then each member][step]</param>
    private static FittedBaseline Fitted(TrainingContext training, Timeline timeline, Mixture all, double[][] weights)
    {
        Tensor? Constant(double[] own) => own.Max() > 0 ? training.Constant(own.Length, step => own[step]) : null;
        double each = weights[0].Average() / all.Members.Count(member => member.InConsensus);
        var used = all.Members
            .Select((member, i) => (
                Member: member with { Weights = Constant(weights[i + 1]) }, Share: weights[i + 1].Average() + (member.InConsensus ? each : 0)))
            .Where(own => own.Share > 0).OrderByDescending(own => own.Share).ToArray();
        Mixture chosen = all with { Members = [.. used.Select(own => own.Member)], ConsensusWeights = Constant(weights[0]) };

        IBaseline Refit(int until)
        {
            var learnt =
                MixtureMembers.Learnt(training, timeline, until, variant => chosen.Members.Any(member => member.Variant == variant))
                .ToDictionary(member => member.Name, member => member.Forecaster);
            return chosen with
            {
                Members = [.. chosen.Members.Select(
                    member => member with { Forecaster = learnt.GetValueOrDefault(member.Name, member.Forecaster) })],
            };
        }
        return new FittedBaseline(chosen, Refit) { Mix = used.ToDictionary(own => own.Member.Name, own => own.Share) };
    }

    /// <returns>[window, the consensus and then each member, target, step]; 0 where the actual is unknown.</returns>
    private static torch.Tensor Errors(TrainingContext training, Timeline timeline, Mixture all, int[] windows, int until) =>
        windows.Batches(timeline.Spec).Stack(batch =>
        {
            var (inputs, actuals) = training.Load(timeline, batch, until);
            return torch.stack([.. all.Each(inputs).Select(forecast => actuals - forecast.Torch())], 1).nan_to_num();
        });

    /// <returns>[member]</returns>
    private static torch.Tensor Losses(torch.Tensor errors, Loss loss)
    {
        torch.Tensor size = errors.abs();
        for (int degree = 1; degree < loss.Degree; degree++)
            size.mul_(errors.abs().clamp_max_(FarError));
        return size.sum([0, 2, 3]);
    }

    /// <returns>[member][step]</returns>
    private static double[][] Weigh(torch.Tensor errors, Loss loss, Func<double, double> marginAt)
    {
        using torch.Tensor all = errors;
        double[] places = [.. Enumerable.Range(1, (int)all.shape[3]).Select(lead => Math.Log(lead, LeadRatio))];
        List<int[]> votes = [];
        foreach (var band in places.Index().GroupBy(place => Math.Round(place.Item), place => place.Index))
        {
            using var scope = torch.NewDisposeScope();
            torch.Tensor own = all.narrow(3, band.First(), band.Count()).permute(1, 0, 2, 3).reshape(1, all.shape[1], 1, -1);

            // Steps that no window reaches are weighed as those before them.
            votes.Add(votes.Count > 0 && own.count_nonzero().ToInt64() == 0 ? votes[^1] : Select(own, loss, marginAt(Math.Pow(LeadRatio, band.Key))));
        }

        double At(int member, double place) => double.Lerp(
            votes[Math.Min((int)place, votes.Count - 1)][member], votes[Math.Min((int)place + 1, votes.Count - 1)][member], place % 1) / Votes;
        return [.. votes[0].Select((_, member) => Array.ConvertAll(places, place => At(member, place)))];
    }

    /// <returns>Each member's votes.</returns>
    private static int[] Select(torch.Tensor errors, Loss loss, double margin)
    {
        var votes = new int[errors.shape[1]];
        torch.Tensor sum = torch.zeros_like(errors.narrow(1, 0, 1));
        for (int round = 1; round <= Votes; round++)
        {
            using var scope = torch.NewDisposeScope();
            float[] losses = Losses((sum + errors).div_(round), loss).ToFloats();
            int best = Enumerable.Range(0, votes.Length).MinBy(i => losses[i] * (1 + margin * (round - votes[0] - (i == 0 ? 1 : 0)) / round));
            votes[best]++;
            sum.add_(errors.narrow(1, best, 1));
        }
        return votes;
    }
}
