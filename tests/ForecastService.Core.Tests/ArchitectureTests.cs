using System.Xml.Linq;

namespace ForecastService.Core.Tests;

public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Data"] = ["Core"],
        ["Inference"] = ["Core"],
        ["Training"] = ["Core", "Inference"],
        ["Storage"] = ["Core"],
        ["Language"] = ["Core"],
        ["UseCases"] = ["Core", "Data", "Inference"],
        ["Api"] = ["Core", "Data", "Inference", "UseCases", "Storage", "Language"],
        ["Client"] = [],
        ["Cli"] = ["Core", "Data", "Inference", "Training", "UseCases", "Storage", "Language", "Api", "Client"],
    };

    [Fact]
    public void Projects_depend_in_one_direction()
    {
        Assert.All(Projects(), project =>
            Assert.Empty(References(project, "ProjectReference").Select(ShortName).Except(MayUse[ShortName(project)])));
    }

    [Fact]
    public void Only_training_uses_torch()
    {
        var users = Projects().Where(project =>
            References(project, "PackageReference").Any(name => name.Contains("torch", StringComparison.OrdinalIgnoreCase)));

        Assert.Equal(["Training"], users.Select(ShortName));
    }

    private static string[] Projects() =>
        Directory.GetFiles(Path.Combine(Repository.Root, "src"), "*.csproj", SearchOption.AllDirectories);

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument.Load(project).Descendants(kind).Select(reference => reference.Attribute("Include").Value);

    private static string ShortName(string project) => Path.GetFileNameWithoutExtension(project)["ForecastService.".Length..];
}
