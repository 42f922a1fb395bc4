using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>
/// The totals of one forecast. A total's baseline and forecast are the sums of its parts'. Parts first take what they can afford, and a
/// total that cannot afford their sum scales them down.
/// </summary>
internal sealed class TotalsFit
{
    /// <summary>Where totals cross, scaling one can enlarge another. After so many rounds, one that still does not fit stops its parts.</summary>
    private const int ScalingRounds = 8;

    private readonly Roster roster;
    private readonly Dictionary<int, VariableRequest> given = [];

    public TotalsFit(StreamState stream, RequestedForecast request, ForecastTiming timing, List<string> warnings)
    {
        roster = stream.Roster;
        if (roster.Totals.Count == 0)
            return;
        given = request.Variables.ToDictionary(own => own.Variable);
        List<string> lacking = [], missing = [];
        foreach (int total in roster.Totals.Where(total => !stream.Variables[total].IsRetired && roster.LeavesOf(total).Any(given.ContainsKey)))
        {
            int faults = missing.Count;
            double[] sum = Sum(stream, total, timing, missing);

            // Another request has already forecast it for this start, from other parts.
            if (!request.Replace && stream.Variables[total].KeptAt(request.Start) is not null)
                continue;
            if (missing.Count > faults)
                lacking.Add(stream.Variables[total].Name);
            Requests.Add(new VariableRequest(total, sum) { Locked = given.GetValueOrDefault(total)?.Locked });
        }

        if (lacking.Count > 0)
        {
            warnings.Add($"No total of {Wording.List(lacking)} where {Wording.List(missing.Distinct())} has no forecast. " +
                "Send every part, with 0 where nothing is expected, or retire one that has ended.");
        }
    }

    /// <summary>The totals' baselines, each after those of the totals that are its parts.</summary>
    public List<VariableRequest> Requests { get; } = [];

    /// <summary>Tells each part's learner how the caller's own forecast of its nearest total differs from the sum of the parts.</summary>
    public void Inform(List<VariableDraft> parts)
    {
        var own = Requests.Where(sum => given.ContainsKey(sum.Variable)).ToDictionary(sum => sum.Variable, sum => sum.Baseline);
        foreach (VariableDraft part in own.Count == 0 ? [] : parts)
        {
            int total = roster.TotalsOver(part.Variable.Place).FirstOrDefault(own.ContainsKey, -1);
            for (int h = 0; h < part.Baseline.Length && total >= 0; h++)
                part.Input?.Shared!.SetTotalsExcess(
                    h, own[total][h] == 0 ? double.NaN : part.Baseline[h] * (given[total].Baseline[h] / own[total][h] - 1));
        }
    }

    /// <param name="afford">As much of a total's wanted forecast as its ledger covers; the same array if it covers all.</param>
    public void Fit(List<VariableDraft> parts, List<VariableDraft> sums, Func<VariableDraft, double[], double[]> afford)
    {
        var byPlace = (sums.Count == 0 ? [] : parts).ToDictionary(part => part.Variable.Place);
        VariableDraft[][] leaves = [.. sums.Select(sum =>
            roster.LeavesOf(sum.Variable.Place).Select(byPlace.GetValueOrDefault).OfType<VariableDraft>().ToArray())];
        foreach (var (sum, own) in sums.Zip(leaves))
            sum.Wanted = Summed(sum, own, part => part.Wanted);

        // From the last round of scaling on, each round leaves one more total without any correction, so this ends.
        for (int round = 0, changes = 1; changes > 0; round++)
            changes = sums.Zip(leaves).Count(total => Shrink(total.First, total.Second, afford, round));
        foreach (var (sum, own) in sums.Zip(leaves))
            sum.Trace.Apply(Part.Totals, Summed(sum, own, part => part.Trace.Values));
    }

    private static double[] Summed(VariableDraft total, VariableDraft[] parts, Func<VariableDraft, double[]> forecast)
    {
        double[] sum = new double[total.Baseline.Length];
        foreach (VariableDraft part in parts)
        {
            double[] values = forecast(part);
            for (int h = 0; h < sum.Length; h++)
                sum[h] += double.IsNaN(values[h]) ? 0 : values[h] - part.Baseline[h];
        }

        return [.. total.Baseline.Zip(sum, (baseline, change) => baseline + change)];
    }

    /// <returns>Whether it had to.</returns>
    private static bool Shrink(VariableDraft total, VariableDraft[] parts, Func<VariableDraft, double[], double[]> afford, int round)
    {
        const double RoomForRounding = 1 - 1e-6;
        double[] baseline = total.Baseline, wanted = Summed(total, parts, part => part.Trace.Values);

        // Scaling can only bring a total back toward its baseline, so it keeps one within limits only if that was.
        var limited = new Trace(wanted);
        limited.Apply(Part.Limits, (total.Limits with { IsNonNegative = false, KeepsZeros = false }).Apply(wanted, baseline));
        double[] allowed = afford(total, [.. total.Restrict(limited).Select((value, h) => double.IsNaN(value) ? baseline[h] : value)]);
        double[] shares = [.. baseline.Select((value, h) => allowed[h].Equals(wanted[h]) ? 1
            : round >= ScalingRounds ? 0
            : Math.Clamp((allowed[h] - value) / (wanted[h] - value), 0, 1) * RoomForRounding * (1 - 0.02 * round))];
        if (!shares.AsSpan().ContainsAnyExcept(1.0))
            return false;
        foreach (VariableDraft part in parts)
            part.Trace.Apply(Part.Totals, Spending.Blend(part.Baseline, part.Trace.Values, shares));
        return true;
    }

    /// <summary>A part counts as zero until it has begun, and once it is retired or was not in the forecast before either.</summary>
    private double[] Sum(StreamState stream, int total, ForecastTiming timing, List<string> missing)
    {
        int length = timing.Leads.Length;
        double[] sum = new double[length];
        bool[] isForecast = new bool[length];
        var lacking = new List<string>?[length];
        foreach (int leaf in roster.LeavesOf(total))
        {
            VariableState part = stream.Variables[leaf];
            double[]? baseline = given.GetValueOrDefault(leaf)?.Baseline;
            bool isExpected = !part.IsRetired && part.Stored.HasLastStart && part.Stored.LastStart >= timing.PreviousStart;
            for (int h = 0; h < length; h++)
            {
                double value = baseline?[h] ?? double.NaN;
                if (!double.IsNaN(value))
                    (sum[h], isForecast[h], isExpected) = (sum[h] + value, true, true);
                else if (isExpected)
                    (lacking[h] ??= []).Add(part.Name);
            }
        }

        missing.AddRange(lacking.Where((_, h) => isForecast[h]).SelectMany(names => names ?? []));
        return [.. sum.Select((value, h) => isForecast[h] && lacking[h] is null ? value : double.NaN)];
    }
}
