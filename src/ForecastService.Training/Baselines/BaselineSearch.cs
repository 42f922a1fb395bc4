using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Learning;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Training.Classical;
using ForecastService.Training.Correction;
using ForecastService.Training.Fitting;
using ForecastService.Training.Pipeline;
using MathNet.Numerics.Statistics;

namespace ForecastService.Training.Baselines;

/// <summary>Chooses the baseline, its look-back and the corrector's context, by loss on the validation period.</summary>
internal sealed class BaselineSearch(TrainingContext training, Timeline timeline, Period validation, TrainingOptions options)
{
    /// <summary>A baseline is fitted only on at least this many training windows.</summary>
    private const int FewestWindows = 8;

    /// <summary>A longer history costs every request, so it must lower the loss by this share.</summary>
    private const double WorthLonger = 0.002;

    /// <summary>Heavy networks slow down with their look-back, and the corrector still sees the longer history.</summary>
    private const int LongestHeavy = 336;

    private const int ShortRows = 500, MostClassicalValues = 250_000;

    /// <summary>
    /// The mix follows a trend or a new level where a baseline in training deviations does not. Validation may not show that,
    /// so the mix gives way only to a loss that is lower by this share.
    /// </summary>
    private const double WorthLeavingMix = 0.05, AsGoodAsExact = 0.1;

    /// <summary>Each runner-up is run for every forecast, so few are kept, and only those within this share of the best.</summary>
    private const int MostRunnersUp = 2;
    private const double CloseLoss = 0.15;

    private static readonly TimeSpan LeastTime = TimeSpan.FromSeconds(40);

    private readonly Dictionary<(string Name, int Lookback), Contender> trials = [];

    private ModelSpec Spec => timeline.Spec;

    private int Spanned => Spec.IsPanel ? timeline.LongestSpan(validation.From) : validation.From;

    private int ClassicalContext => MixtureMembers.Context(Spec, timeline.LongestSpan(timeline.Series.Rows));

    /// <summary>
    /// Smoothing is for short or coarse series. On long, fine ones it loses to the linear forecaster, and is slow.
    /// </summary>
    private bool SuitsClassical =>
        (long)validation.From * Spec.Targets <= MostClassicalValues
        && (validation.From <= ShortRows || IsDailyOrCoarser);

    private bool IsDailyOrCoarser => Spec.Grid switch
    {
        FixedGrid grid => grid.Step >= Millis.Day,
        BusinessGrid grid => grid.Step >= Millis.Day,
        _ => Spec.Grid is not StepGrid,
    };

    /// <summary>The longest history that leaves enough training windows.</summary>
    private int Longest => validation.From - Spec.Horizon - FewestWindows + 1;

    public (ModelSpec Spec, FittedBaseline Fitted, IReadOnlyList<Candidate> Leaderboard) Run()
    {
        if (options.Context > validation.From && !Spec.IsPanel && !BaselineKinds.Classical.Contains(options.Baseline))
            throw TooShort("--context", $"A context of {options.Context}", options.Context.Value);
        if (Spec.IsOutside)
        {
            int context =
                options.Context ?? Math.Clamp(validation.From / 3, 1, LearnerFeatures.UsualHistory(Spec.Horizon, Spec.Season));
            return (Spec with { Context = context }, new FittedBaseline(new GivenBaseline(), _ => new GivenBaseline()), []);
        }

        Contender[] tried = [.. options.Baseline == TrainingOptions.Auto ? TryAll() : [TryNamed(options.Baseline)]];
        Contender[] yardsticks = [.. (options.ValidatesOnEnds ? TryNaive() : []).Concat(LinearBeside(tried)).Except(tried)];
        var (best, fitted, _) = tried.FirstOrDefault(trial => HoldsYearlyPattern(trial) || KeepsLead(trial, tried))
            ?? tried.Aggregate((holder, challenger) => challenger.Beats(holder) ? challenger : holder);
        ModelSpec chosen = Spec with
        {
            Baseline = best.Baseline,
            Lookback = best.Lookback,
            Context = Spec.IsPanel || BaselineKinds.Classical.Contains(best.Baseline)
                ? ContextOf(best.Baseline, best.Lookback)
                : options.Context
                ?? BestLinear(Histories().Where(length => length > best.Lookback).Prepend(best.Lookback))?.Candidate.Lookback
                    ?? best.Lookback,
        };
        IBaseline Floored(IBaseline baseline) => FlooredBaseline.Around(baseline, chosen, training);
        return (
            chosen,
            fitted with
            {
                Baseline = Floored(fitted.Baseline),
                Refit = until => Floored(fitted.Refit(until)),
                RunnersUp = [.. RunnersUp(tried, best, chosen)
                    .Select(other => (other.Candidate.Baseline, Floored(other.Fitted.Baseline)))],
            },
            [.. tried.Concat(yardsticks).Select(trial => trial.Candidate).OrderBy(candidate => candidate.Loss)]);
    }

    /// <summary>
    /// The linear forecaster is not among them, being the corrector's second opinion, and a model that scales by window has
    /// none, since theirs is another scale.
    /// </summary>
    private IEnumerable<Contender> RunnersUp(Contender[] tried, Candidate best, ModelSpec chosen) =>
        tried.Where(other => other.Candidate != best && BaselineCatalogue.Networks.ContainsKey(other.Candidate.Baseline))
            .Where(other => other.Candidate.Lookback <= chosen.Context && other.Candidate.Loss <= (1 + CloseLoss) * best.Loss)
            .OrderBy(other => other.Candidate.Loss)
            .Take(chosen.ScalesByWindow || options.Without.Contains(Parts.RunnersUp) ? 0 : MostRunnersUp);

    /// <summary>
    /// Only the mix has a yearly pattern, and a validation period seldom shows its worth: it may hold no holiday, or come before
    /// the second year is over. So it is kept, unless a time limit asks for the networks to be tried.
    /// </summary>
    private bool HoldsYearlyPattern(Contender tried) =>
        tried.Candidate.Baseline == BaselineKinds.Mix && options.TimeLimit is null
        && MixtureMembers.HasYearlyPattern(Spec with { Context = tried.Candidate.Lookback });

    /// <summary>
    /// The mix has weighed the naive forecasts already, on more windows than these. In a panel, and where the validation period holds no
    /// whole forecast, it gives way only to one that is as good as exact.
    /// </summary>
    private bool KeepsLead(Contender trial, Contender[] tried) =>
        (Spec.IsPanel || validation.Length < Spec.Horizon) && trial.Candidate.Baseline == BaselineKinds.Mix
        && tried.All(other => other.Candidate.Loss > AsGoodAsExact * trial.Candidate.Loss);

    /// <summary>A network that the user named is measured against the linear forecaster on the same history.</summary>
    private IEnumerable<Contender> LinearBeside(Contender[] tried) =>
        tried is [{ Candidate: var named }] && BaselineCatalogue.Networks.ContainsKey(named.Baseline)
            ? [Try(BaselineCatalogue.Linear, named.Lookback)]
            : [];

    private IEnumerable<Contender> TryNaive()
    {
        yield return Try(BaselineKinds.Naive, 1);
        if (Spec.Season > 1 && Spec.Season <= Math.Min(Spanned, options.Context ?? ModelLimits.Context))
            yield return Try(BaselineKinds.SeasonalNaive, Spec.Season);
    }

    /// <summary>From the simplest up.</summary>
    private IEnumerable<Contender> TryAll()
    {
        // CALAS plugs into networks alone, so asking for it rules the others out.
        bool simple = options.Network.Calas is null;
        foreach (Contender naive in simple ? TryNaive() : [])
            yield return naive;
        if (simple && (Spec.IsPanel || SuitsClassical))
            yield return TryNamed(BaselineKinds.Mix);

        // The mix holds a linear forecaster already, and a network takes too long on a panel to be tried unasked.
        if (Spec.IsPanel || trials.Values.Any(HoldsYearlyPattern))
            yield break;
        Contender? linear = BestLinear(Lookbacks());
        if (simple && linear is not null)
            yield return linear;
        if (!simple || (linear is not null && training.Elapsed < training.Deadline))
            yield return TryNamed(BaselineCatalogue.Networks.Keys.First());
        foreach (Contender trial in linear is null || options.TimeLimit is null ? [] : TryHeavy(linear.Candidate.Lookback))
            yield return trial;
    }

    /// <summary>Shares the time that is left among as many heavy networks as can each have enough to learn something.</summary>
    private IEnumerable<Contender> TryHeavy(int lookback)
    {
        TimeSpan deadline = training.Deadline;
        string[] networks = [.. BaselineCatalogue.Networks.Keys.Skip(1)];
        for (int i = 0; i < networks.Length && deadline - training.Elapsed >= LeastTime; i++)
        {
            TimeSpan left = deadline - training.Elapsed;
            // A tenth of a network's time is kept for scoring it.
            training.Deadline = training.Elapsed + 0.9 * left / Math.Min(networks.Length - i, Math.Floor(left / LeastTime));
            yield return Try(networks[i], options.Lookback ?? Math.Min(lookback, Math.Max(LongestHeavy, 2 * Spec.Season)));
        }
    }

    private Contender TryNamed(string name)
    {
        if (name == BaselineKinds.Naive)
            return Try(name, 1);
        if (BaselineKinds.Classical.Contains(name))
            return Try(name, options.Context ?? options.Lookback ?? ClassicalContext);
        if (name == BaselineKinds.SeasonalNaive)
        {
            if (Spec.Season > options.Context)
                throw new InputException(
                    "--context",
                    $"--context {options.Context} is less than the season of {Spec.Season}.",
                    "Raise --context, or lower --season.");
            return Spec.Season <= validation.From
                ? Try(name, Spec.Season)
                : throw TooShort("--season", $"A season of {Spec.Season}", Spec.Season);
        }

        if (Spec.IsPanel && !TrainingRows.Of(timeline, validation.From, FewestWindows).IsEnough)
            throw TooShort("--baseline", $"'{name}' with horizon {Spec.Horizon}", 2 * Spec.Season + Spec.Horizon + FewestWindows);
        int? lookback = options.Lookback <= Longest ? options.Lookback : BestLinear(Lookbacks())?.Candidate.Lookback;
        int wanted = options.Lookback ?? 2;
        return lookback is { } length
            ? Try(name, length)
            : throw TooShort(
                "--baseline",
                $"'{name}' with look-back {wanted} and horizon {Spec.Horizon}",
                wanted + Spec.Horizon + FewestWindows - 1);
    }

    /// <summary>
    /// The linear forecaster is quick, so it stands in for every learnt model in choosing how much history helps.
    /// </summary>
    private Contender? BestLinear(IEnumerable<int> lengths) =>
        lengths.Where(length => length <= Longest).Select(length => Try(BaselineCatalogue.Linear, length))
            .Aggregate(
                (Contender?)null,
                (best, next) => best is null || next.Candidate.Loss < (1 - WorthLonger) * best.Candidate.Loss ? next : best);

    private IEnumerable<int> Lookbacks() => options.Lookback is { } given
        ? [given]
        : Histories().Where(length => length <= (options.Context ?? length)).DefaultIfEmpty(options.Context ?? 2);

    /// <summary>
    /// Lengths worth trying: a few seasons and horizons, and the lengths that the literature uses, as far as the data reaches.
    /// </summary>
    private List<int> Histories()
    {
        int season = Spec.Season, most =
            Math.Min(Math.Min(720, ModelLimits.WindowValues / Spec.Variables.Count), (Spanned - Spec.Horizon) / 2);
        int[] wanted = [4, 12, season + 1, 2 * season, 4 * season, 8 * season, 2 * Spec.Horizon, 48, 96, 192, 336, 512, 720];
        List<int> lengths = [];
        foreach (int length in wanted.Where(length => length >= 2 && length <= most).OrderDescending())
        {
            if (lengths.Count == 0 || (length * 1.4 <= lengths[^1] && length >= Math.Min(Spec.Horizon / 2, 96)))
                lengths.Add(length);
        }

        lengths.Reverse();
        return lengths;
    }

    private Contender Try(string name, int lookback)
    {
        if (trials.TryGetValue((name, lookback), out Contender? known))
            return known;

        training.Report($"{name}, look-back {lookback}");
        using var threads = new TorchThreads(single: BaselineKinds.Classical.Contains(name));
        Timeline own = timeline.For(Spec with { Baseline = name, Lookback = lookback, Context = ContextOf(name, lookback) });
        FittedBaseline fitted = BaselineCatalogue.Fit(training, own, validation, options.Network);
        double[] losses = BaselineCatalogue.ValidationLosses(training, own, fitted.Baseline, validation);
        return trials[(name, lookback)] = new Contender(
            new Candidate(name, lookback, double.IsFinite(losses.Sum()) ? losses.Average() : double.MaxValue), fitted, losses);
    }

    /// <summary>
    /// The context sets a window's scale, so all of a panel's baselines share one, or their losses would not compare.
    /// </summary>
    private int ContextOf(string name, int lookback) => Spec.IsPanel && !BaselineKinds.Classical.Contains(name)
        ? Math.Max(lookback, options.Context ?? options.Lookback ?? ClassicalContext)
        : lookback;

    private InputException TooShort(string field, string what, int rows) => new(field,
        $"{what} needs {rows} training rows; the split gives {validation.From}.",
        "Give more rows, shorter settings, or --baseline auto.");

    /// <param name="Losses">By block of the validation period.</param>
    private sealed record Contender(Candidate Candidate, FittedBaseline Fitted, double[] Losses)
    {
        /// <summary>
        /// A network has stopped early on this very period, which flatters it, so it must win by a standard error.
        /// </summary>
        public bool Beats(Contender holder)
        {
            double[] leads = [.. holder.Losses.Zip(Losses, (theirs, ours) => theirs - ours)];
            double margin = BaselineCatalogue.Networks.ContainsKey(Candidate.Baseline)
                ? leads.StandardDeviation() / Math.Sqrt(leads.Length)
                : 0;
            double forMix = holder.Candidate.Baseline == BaselineKinds.Mix ? WorthLeavingMix * holder.Candidate.Loss
                : Candidate.Baseline == BaselineKinds.Mix ? -WorthLeavingMix * holder.Candidate.Loss
                : 0;
            return holder.Candidate.Loss - Candidate.Loss > (double.IsFinite(margin) ? margin : 0) + forMix;
        }
    }
}
