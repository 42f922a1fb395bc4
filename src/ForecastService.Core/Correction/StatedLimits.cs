using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;

namespace ForecastService.Core.Correction;

/// <summary>The least and the most that a user says each variable can be, such as a capacity.</summary>
/// <param name="Min">By variable; by the column that ends its name in a long file; or <see cref="All"/>.</param>
public sealed record StatedLimits(IReadOnlyDictionary<string, double> Min, IReadOnlyDictionary<string, double> Max)
{
    public const string All = "*";

    /// <summary>These limits over earlier ones. Null if there is none at all.</summary>
    public static StatedLimits? Of(
        IReadOnlyDictionary<string, double>? min, IReadOnlyDictionary<string, double>? max, StatedLimits? earlier = null)
    {
        static Dictionary<string, double> Over(IReadOnlyDictionary<string, double>? own, IReadOnlyDictionary<string, double>? under) =>
            (own?.AsEnumerable() ?? []).UnionBy(own?.ContainsKey(All) == true ? [] : under?.AsEnumerable() ?? [], each => each.Key)
                .OrderBy(each => each.Key, StringComparer.Ordinal).ToDictionary();
        var limits = new StatedLimits(Over(min, earlier?.Min), Over(max, earlier?.Max));
        return limits.Min.Count + limits.Max.Count == 0 ? null : limits;
    }

    /// <summary>Those that concern some variables.</summary>
    public StatedLimits Only(IReadOnlyList<string> variables)
    {
        HashSet<string> names = ByVariable.KeysOf(variables);
        return new(Min.Where(each => names.Contains(each.Key)).ToDictionary(), Max.Where(each => names.Contains(each.Key)).ToDictionary());
    }

    public ValueLimits Around(ValueLimits limits, string variable) =>
        limits with { Min = ByVariable.Find(Min, variable), Max = ByVariable.Find(Max, variable) };

    /// <param name="prefix">What goes before a setting's name in a fault: <c>--</c> on the command line.</param>
    public IEnumerable<Fault> Check(IReadOnlyList<string> variables, string prefix)
    {
        foreach (var (field, limits) in new[] { ($"{prefix}min", Min), ($"{prefix}max", Max) })
        {
            foreach (Fault fault in ByVariable.Check(limits.Keys, variables, field))
                yield return fault;
            if (!limits.Values.All(IsUsable))
                yield return new Fault(field, $"{field} has a value beyond ±1e100.", "Leave out a variable that has no limit.");
        }

        foreach (string name in variables.Where(name => ByVariable.Find(Min, name) > ByVariable.Find(Max, name)).Take(1))
        {
            var (_, _, min, max) = Around(default, name);
            string problem = string.Create(CultureInfo.InvariantCulture, $"The least of '{name}', {min}, is above its most, {max}.");
            yield return new Fault($"{prefix}min", problem, $"Lower {prefix}min, or raise {prefix}max.");
        }
    }

    public bool IsSound() => Min.Values.Concat(Max.Values).All(IsUsable);

    private static bool IsUsable(double value) => Math.Abs(value) <= Variable.Largest;
}
