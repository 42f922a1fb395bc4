#:project ../../tests/ForecastService.Testing/ForecastService.Testing.csproj
#:property PublishAot=false

// How often, and how soon, a stream corrects a steady bias of 50 again. The bound is checked at every call.
using ForecastService.Testing;

const int Runs = 1800;
IEnumerable<int> seeds = Enumerable.Range(0, Runs);
Console.WriteLine("| After | Corrects again within 10 horizons | Within 40 | Largest correction, for a bias of 50 |\n| --- | --- | --- | --- |");
Console.WriteLine($"| Ten mishaps | | {seeds.AsParallel().Count(Mishaps.RecoversFromAMixture)} of {Runs} | |");
foreach (bool isRevised in (bool[])[true, false])
{
    var runs = seeds.AsParallel().Select(seed => Mishaps.AfterAFault(seed, isRevised)).ToList();
    Console.WriteLine($"| A fault that is {(isRevised ? "" : "never ")}revised | {runs.Count(run => run.Horizons <= 10)} of {Runs} " +
        $"| {runs.Count(run => run.Horizons < 40)} of {Runs} | {runs.Max(run => run.Largest):F0} |");
}
