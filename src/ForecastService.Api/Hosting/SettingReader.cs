using System.Globalization;
using System.Numerics;

namespace ForecastService.Api.Hosting;

/// <summary>Reads settings and collects their faults, where the configuration binder would stop at the first.</summary>
internal sealed class SettingReader(IConfiguration configuration)
{
    public List<Fault> Faults { get; } = [];

    public string Text(string name) => configuration[name]?.Trim() ?? "";

    public T Whole<T>(string name, T least, T most)
        where T : struct, IBinaryInteger<T> => Number(name, least, most, NumberStyles.Integer, "a whole number");

    public TimeSpan Seconds(string name, double least, double most) =>
        TimeSpan.FromSeconds(Number(name, least, most, NumberStyles.Float, "a number"));

    public T Choice<T>(string name, params T[] choices)
    {
        int index = Array.FindIndex(choices, choice => $"{choice}".Equals(Text(name), StringComparison.OrdinalIgnoreCase));
        if (index < 0)
            Refuse(name, $"one of {Wording.List(choices.Select(choice => $"{choice}"))}");
        return choices[Math.Max(0, index)];
    }

    /// <summary>Null if it is empty. A fault does not quote it.</summary>
    public Uri? SecretAddress(string name)
    {
        if (Uri.TryCreate(Text(name), UriKind.Absolute, out Uri? address) && address is { Scheme: "http" or "https", UserInfo: "" })
            return address;
        if (Text(name) is not "")
            Faults.Add(new Fault(name, $"The setting {name} is no HTTP address.", "Write it as https://HOST/PATH, without a user or a password."));
        return null;
    }

    private T Number<T>(string name, T least, T most, NumberStyles style, string kind)
        where T : struct, INumber<T>
    {
        if (T.TryParse(Text(name), style, CultureInfo.InvariantCulture, out T value) && value >= least && value <= most)
            return value;
        Refuse(name, FormattableString.Invariant($"{kind} from {least} to {most}"));
        return least;
    }

    private void Refuse(string name, string wanted) =>
        Faults.Add(new Fault(name, $"The setting {name} is '{Text(name)}'.", $"Make it {wanted}."));
}
