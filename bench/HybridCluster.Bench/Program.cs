using HybridCluster.Bench;

// dotnet run --project bench/HybridCluster.Bench -c Release -- [NAME ...], from the root of the repository
(string Name, Action Run)[] all =
[
    ("kernel", KernelPeak.Run),
    ("strategies", Strategies.Run),
    ("seeding", WarmCalls.PlusPlus),
    ("threads", WarmCalls.Threads),
    ("small", WarmCalls.Small),
    ("quantiser", WarmCalls.Quantiser),
    ("mlnet", MlNetRace.Run),
    ("eigen", Eigensolvers.Run),
];
if (args.Except(all.Select(bench => bench.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark {unknown}. Name some of: {string.Join(' ', all.Select(bench => bench.Name))}."
    );
    return 2;
}
foreach (var (name, run) in all.Where(bench => args.Length == 0 || args.Contains(bench.Name)))
{
    Console.WriteLine($"== {name}");
    run();
}
return 0;
