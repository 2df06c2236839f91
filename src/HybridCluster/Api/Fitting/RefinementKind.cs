using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster.Api;

/// <summary>The declaration of each <see cref="Refinement"/>.</summary>
internal sealed class RefinementKind(Refinement refinement, string name, string help, RefinementKind.Code refine)
    : NamedChoice((int)refinement, name, help)
{
    /// <summary>Improves a start, with the settings that it needs of the run.</summary>
    public delegate Partition Code(KMeansRun run, Clustering start, Rng rng, Observer? observer);

    public static ChoiceTable<RefinementKind> Table { get; } =
        new(
            "refinement",
            "refinements",
            [
                new(
                    Refinement.Auto,
                    "auto",
                    "Lloyd, then moves of whole centres, then Hartigan. It suits most data (default).",
                    (run, start, rng, observer) => run.Hybrid(observer).Run(start, run.HasCallersStart, rng)
                )
                {
                    JoinsRepeatedRows = true,
                },
                new(Refinement.Lloyd, "lloyd", "Plain batch k-means.", (run, start, _, observer) =>
                    start.ToPartition(Lloyd.Run(start, run.Rules, observer))
                )
                {
                    IsDeterministic = true,
                    JoinsRepeatedRows = true,
                },
                new(
                    Refinement.Online,
                    "online",
                    "Moves one row at a time to its nearest centre.",
                    (run, start, _, observer) => start.ToPartition(SingleMoves.Online(start, run.Rules, observer))
                )
                {
                    IsDeterministic = true,
                    NeedsMeans = true,
                    NeedsOneProcess = true,
                },
                new(
                    Refinement.Hartigan,
                    "hartigan",
                    "Moves one row at a time wherever that lowers the cost.",
                    (run, start, _, observer) => start.ToPartition(SingleMoves.Hartigan(start, run.Rules, observer))
                )
                {
                    IsDeterministic = true,
                    NeedsMeans = true,
                    NeedsOneProcess = true,
                },
                new(
                    Refinement.MiniBatch,
                    "minibatch",
                    "Follows small random batches; quick on very many rows, at a higher cost.",
                    (run, start, rng, observer) => MiniBatch.Run(start, run.Options.BatchSize, run.Rules, rng, observer)
                )
                {
                    NeedsMeans = true,
                    NeedsOneProcess = true,
                },
                new(Refinement.Medoids, "medoids", "Every centre is one of the rows.", (run, start, rng, observer) =>
                    Medoids.Run(start, run.Rules, rng, observer)
                )
                {
                    NeedsOneProcess = true,
                },
            ]
        );

    public Code Refine => refine;

    /// <summary>Whether it uses no randomness.</summary>
    public bool IsDeterministic { get; private init; }

    /// <summary>Whether it works only with a metric whose centres follow from their clusters' sums.</summary>
    public bool NeedsMeans { get; private init; }

    /// <summary>
    /// Whether its guarantees hold for all rows if it runs on the distinct ones, weighted by their copies.
    /// </summary>
    public bool JoinsRepeatedRows { get; private init; }

    public bool NeedsOneProcess { get; private init; }

    public static RefinementKind Of(Refinement refinement) => Table[(int)refinement];
}
