using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Centres and labels while they are being improved, with the steps that every refinement is made of.
/// </summary>
internal sealed unsafe class Clustering : IDisposable
{
    // What a search is told to expect, when it weighs an accelerator's set-up.
    private const int UsualPasses = 16;

    // The workers' counts are this far apart, so that each has a cache line to itself.
    private const int CountSpacing = 16;

    private readonly long[] movedByWorker;
    private readonly double[] shifts;
    private readonly MovePass.Visitor visit;
    private NearestSearch? search;
    private MovePass? pass;
    private HamerlyBounds? bounds;

    /// <summary>Starts from centres, which it takes over and changes. No row has a cluster yet.</summary>
    public Clustering(Problem problem, Centers centers)
    {
        Problem = problem;
        CenterDistances = problem.Measure(centers);
        Labels = GC.AllocateUninitializedArray<int>(problem.Rows.Count);
        Labels.AsSpan().Fill(-1);
        Rule = problem.Distance.NewCenterRule(problem.Rows, problem.Workers, problem.Ranks, centers.Count);
        shifts = new double[centers.Count];
        movedByWorker = new long[CountSpacing * (problem.Workers.Size + 1)];
        visit = Visit;
    }

    public Problem Problem { get; }

    public CenterDistances CenterDistances { get; }

    public Centers Centers => CenterDistances.Centers;

    public int Count => Centers.Count;

    public int[] Labels { get; }

    public CenterRule Rule { get; }

    /// <summary>Whether the rows have clusters.</summary>
    public bool IsAssigned { get; private set; }

    /// <summary>
    /// The rows with weight that the last <see cref="Reassign"/> moved on this rank, even if it was cancelled.
    /// </summary>
    public long MovedInPass => movedByWorker.Sum();

    public NearestSearch Search => search ??= new NearestSearch(Problem, CenterDistances, UsualPasses);

    public MovePass MovePass => pass ??= new MovePass(Problem);

    /// <summary>Starts from a partition into clusters 0 to k - 1, with each centre where it costs least.</summary>
    public static Clustering FromLabels(Problem problem, ReadOnlySpan<int> labels, int k)
    {
        // Until it has rows, a centre waits at the mean, which lies in every domain.
        var centers = new Centers(k, problem.Rows.Columns);
        for (int j = 0; j < k && problem.Distance.HasDomain; j++)
        {
            problem.Mean.CopyTo(centers[j]);
            problem.Distance.Normalize(centers[j]);
        }
        var clustering = new Clustering(problem, centers);
        clustering.Adopt(labels);
        clustering.Recenter();
        return clustering;
    }

    /// <summary>Puts all centres somewhere else. The rows stay.</summary>
    public void Place(Centers centers)
    {
        centers.Values.CopyTo(Centers.Values, 0);
        for (int j = 0; j < Count; j++)
            Rule.Disturb(j);
        CenterDistances.Ready(Problem.Workers);
    }

    /// <summary>Moves the rows to the given clusters. The centres stay.</summary>
    public void Adopt(ReadOnlySpan<int> labels)
    {
        var moves = MovePass.Moves;
        for (int row = 0, count = 0; row < labels.Length; row++)
        {
            if (labels[row] != Labels[row])
                moves[count++] = new(row, Labels[row], Labels[row] = labels[row]);
            if (count == moves.Length || row == labels.Length - 1)
            {
                Rule.Apply(moves, count);
                count = 0;
            }
        }
        IsAssigned = true;
        ForgetBounds();
    }

    /// <summary>
    /// Gives every row its nearest centre, and returns how many rows with weight changed cluster, over all ranks.
    /// </summary>
    public long Reassign()
    {
        Array.Clear(movedByWorker);
        Search.Filter.Load();
        (bounds ??= HamerlyBounds.For(Search.Filter, Labels))?.Advance();
        MovePass.Run(Search.Filter, bounds, visit, count => Rule.Apply(MovePass.Moves, count));
        IsAssigned = true;
        return (long)Problem.Ranks.Sum(MovedInPass);
    }

    /// <summary>Moves the centres to where they cost least, and returns the sum of their squared shifts.</summary>
    public double Recenter()
    {
        Rule.Recenter(CenterDistances, Labels, shifts);
        return Compensated.Sum(shifts);
    }

    /// <summary>
    /// After <see cref="Recenter"/>, puts the centres of empty clusters on the rows that are farthest from their own,
    /// at most one from each cluster. Returns false if no cluster is empty or every row lies on a centre.
    /// </summary>
    public bool Repair()
    {
        var moved = FarthestRows.Reseed(Problem, CenterDistances, Labels, j => Rule.Sizes[j] == 0);
        moved.ForEach(Rule.Disturb);
        return moved.Count > 0;
    }

    /// <summary>To be called after labels were changed by other means than <see cref="Reassign"/>.</summary>
    public void ForgetBounds() => bounds = null;

    public double[] ClusterCosts() => Problem.ClusterCosts(CenterDistances, Labels);

    /// <summary>
    /// The centres and labels as they stand, with their costs. They are not copied, so later steps change them.
    /// </summary>
    public Partition ToPartition(Outcome outcome) => new(Centers, Labels, ClusterCosts(), outcome);

    public void Dispose()
    {
        search?.Dispose();
        (Rule as IDisposable)?.Dispose();
    }

    [MethodImpl(Hot.Code)]
    private int Visit(Tile tile, int worker, Move* moves)
    {
        search!.Search(tile);
        bounds?.Set(tile);

        // Which rows move is too irregular to branch on, so each is written and only some are kept.
        int* rows = tile.Rows;
        int* nearest = tile.Nearest;
        nint found = 0;
        fixed (int* labels = Labels)
        {
            for (nint lane = 0, count = tile.Count; lane < count; lane++)
            {
                var move = new Move(rows[lane], labels[rows[lane]], nearest[lane]);
                labels[move.Row] = move.To;
                moves[found] = move;
                found += move.From != move.To ? 1 : 0;
            }
        }

        long copies = found;
        if (Problem.Rows.IsWeighted)
            (found, copies) = KeepWeighted(moves, found);
        movedByWorker[CountSpacing * (worker + 1)] += copies;
        return (int)found;
    }

    [MethodImpl(Hot.Code)]
    private (nint Kept, long Copies) KeepWeighted(Move* moves, nint count)
    {
        nint kept = 0;
        long copies = 0;
        for (nint m = 0; m < count; m++)
        {
            if (Problem.Rows.Weight(moves[m].Row) == 0)
                continue;
            moves[kept++] = moves[m];
            copies += Problem.Copies(moves[m].Row);
        }
        return (kept, copies);
    }
}
