using HybridCluster;
using HybridCluster.Papers;

(string Name, Action<Lab> Run)[] papers =
[
    ("su-dy", SuDy.Run),
    ("savaresi-boley", SavaresiBoley.Run),
    ("kovaleva-mirkin", KovalevaMirkin.Run),
    ("slonim", Slonim.Run),
    ("growth", Growth.Run),
    ("finding-k", FindingK.Run),
];
var lab = new Lab(Path.Combine("..", "shared", "data"), Quick: false);
var chosen = new List<Action<Lab>>();
for (int i = 0; i < args.Length; i++)
{
    if (args[i] == "--quick")
        lab = lab with { Quick = true };
    else if (args[i] == "--data" && i + 1 < args.Length)
        lab = lab with { DataFolder = args[++i] };
    else if (Array.Find(papers, paper => paper.Name == args[i]).Run is { } run)
        chosen.Add(run);
    else
        return Fail(
            "Reruns the papers' experiments, and prints Markdown tables.\n"
                + $"Usage: [--data FOLDER] [--quick] [{string.Join(" | ", papers.Select(paper => paper.Name))}]..."
        );
}
try
{
    foreach (var run in chosen.Count > 0 ? chosen : papers.Select(paper => paper.Run))
        run(lab);
    return 0;
}
catch (InvalidInputException refusal)
{
    return Fail(refusal.Message);
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
