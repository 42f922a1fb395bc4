using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace ForecastService.Storage.Keys;

/// <summary>A key as its holder has it: <c>fk_ID_SECRET</c>. The id is public, and finds the hash to compare with.</summary>
public static partial class KeyText
{
    public static (string Id, string Text) Generate()
    {
        string id = RandomNumberGenerator.GetHexString(16, lowercase: true);
        return (id, $"fk_{id}_{RandomNumberGenerator.GetHexString(64, lowercase: true)}");
    }

    /// <returns>Null if the text is no generated key.</returns>
    public static string? IdOf(string text) => Pattern().IsMatch(text) ? text[3..19] : null;

    public static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    [GeneratedRegex(@"\Afk_[0-9a-f]{16}_[0-9a-f]{64}\z")]
    private static partial Regex Pattern();
}
