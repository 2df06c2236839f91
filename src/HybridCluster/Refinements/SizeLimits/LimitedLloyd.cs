using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Lloyd's method under size limits: give the rows the cheapest assignment that meets the limits, move every centre to
/// its rows, and repeat.
/// </summary>
internal sealed class LimitedLloyd : IDisposable
{
    private const int MostMovesAtOnce = 1 << 16;
    private const double MostMomentum = 0.9;

    private readonly Problem problem;
    private readonly CenterRule rule;
    private readonly Transport transport;
    private readonly int[] labels;
    private readonly double[] shifts;
    private readonly Move[] moves;

    // The centres of the clusters, and the points that the rows are assigned to. Only momentum parts them.
    private readonly CenterDistances centers;
    private readonly CenterDistances aims;

    private int iterations;

    /// <param name="problem">The rows.</param>
    /// <param name="start">The centres to start from. They are copied.</param>
    /// <param name="limits">The limits.</param>
    /// <param name="rule">A new rule for the centres, which this takes over; by default the distance's own.</param>
    public LimitedLloyd(Problem problem, Centers start, SizeLimits limits, CenterRule? rule = null)
    {
        this.problem = problem;
        this.rule = rule ?? problem.Distance.NewCenterRule(problem.Rows, problem.Workers, problem.Ranks, start.Count);
        centers = problem.Measure(start.Clone());
        aims = problem.Measure(start.Clone());
        transport = new Transport(problem, aims, limits);
        labels = new int[problem.Rows.Count];
        Array.Fill(labels, -1);
        shifts = new double[start.Count];
        moves = new Move[Math.Min(labels.Length, MostMovesAtOnce)];
    }

    /// <summary>What one more place in each cluster would have saved in the last assignment.</summary>
    public ReadOnlySpan<double> Prices => transport.Prices;

    /// <summary>
    /// However it stops, the rows end with the cheapest assignment to the centres. For the first
    /// <paramref name="withMomentum"/> iterations, or until no row moves, each centre runs ahead along its last shift,
    /// as in Nesterov's method. That saves most of the iterations in which centres creep.
    /// </summary>
    public Partition Run(StopRules rules, Observer? observer = null, int withMomentum = 0)
    {
        using var stage = observer?.Enter("size limits");
        Partition? finished = null;
        if (stage?.Point == LoopPoint.Finished)
            stage.Resume(state => finished = state.ReadPartition(problem));
        if (finished is not null)
            return finished;

        var partition = Iterate(rules, observer, stage, withMomentum);
        stage?.Hold(state => state.Write(partition), LoopPoint.Finished);
        return partition;
    }

    public void Dispose()
    {
        transport.Dispose();
        (rule as IDisposable)?.Dispose();
    }

    private Partition Iterate(StopRules rules, Observer? observer, CheckpointStage? stage, int withMomentum)
    {
        stage?.Resume(state =>
        {
            withMomentum = state.ReadInt();
            Read(state);
        });
        while (true)
        {
            stage?.Mark(state =>
            {
                state.Write(withMomentum);
                Write(state);
            });
            bool wasAhead = !aims.Centers.Values.AsSpan().SequenceEqual(centers.Centers.Values);
            long moved = Assign();
            iterations++;
            var before = centers.Centers.Clone();
            rule.Recenter(centers, labels, shifts);
            double shift = Compensated.Sum(shifts);
            if (observer?.Listens == true)
                observer.Report("lloyd", iterations, Compensated.Sum(ClusterCosts()), moved, shift);
            if (moved == 0 && !wasAhead)
                return Conclude(StopReason.NoChange);

            withMomentum = moved == 0 ? 0 : withMomentum;
            var reason = moved == 0 ? null : rules.After(iterations, moved, labels.Length, shift);
            Aim(before, iterations < withMomentum && reason is null);
            if (reason is null)
                continue;
            bool isSettled = Assign() == 0 && reason == StopReason.MaxIterations;
            return Conclude(isSettled ? StopReason.NoChange : reason.Value);
        }
    }

    // Returns how many rows moved.
    private long Assign()
    {
        transport.Solve();
        return iterations == 0 || transport.Beats(labels) ? Adopt(transport.Labels) : 0;
    }

    private long Adopt(ReadOnlySpan<int> adopted)
    {
        long moved = 0;
        int count = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            if (adopted[row] == labels[row])
                continue;
            moves[count++] = new(row, labels[row], adopted[row]);
            labels[row] = adopted[row];
            moved++;
            if (count < moves.Length)
                continue;
            rule.Apply(moves, count);
            count = 0;
        }
        rule.Apply(moves, count);
        return moved;
    }

    private void Aim(Centers before, bool ahead)
    {
        for (int j = 0; j < shifts.Length; j++)
        {
            var aim = aims.Centers[j];
            var center = centers.Centers[j];
            center.CopyTo(aim);
            if (ahead && iterations > 2)
            {
                double momentum = Math.Min(MostMomentum, (iterations - 2.0) / (iterations + 1));
                for (int column = 0; column < aim.Length; column++)
                    aim[column] += momentum * (center[column] - before[j][column]);
                problem.Distance.Normalize(aim);
            }
            aims.Refresh(j);
        }
    }

    private double[] ClusterCosts() => problem.ClusterCosts(centers, labels);

    private Partition Conclude(StopReason reason) =>
        new(centers.Centers, labels, ClusterCosts(), new(iterations, reason)) { IsUnderLimits = true };

    private void Write(BinaryCodec state)
    {
        state.Write(iterations);
        state.Write(centers.Centers);
        state.Write(aims.Centers);
        state.WriteArray<int>(labels);
        transport.Write(state);
    }

    private void Read(BinaryCodec state)
    {
        iterations = state.ReadInt();
        foreach (var table in (ReadOnlySpan<CenterDistances>)[centers, aims])
        {
            state.ReadCenters(problem).Values.CopyTo(table.Centers.Values, 0);
            table.Ready(problem.Workers);
        }
        Adopt(state.ReadArray<int>());
        transport.Read(state);
    }
}
