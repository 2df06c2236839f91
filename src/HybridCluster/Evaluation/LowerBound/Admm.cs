using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Evaluation;

/// <summary>
/// Searches for the M that proves the highest bound on a <see cref="Relaxation"/>, by the alternating direction method
/// of multipliers. One copy of the clustering matrix, Z, keeps the conditions on eigenvalues; another, Y, has no
/// negative entry, meets the cuts and bears the costs. M is the multiplier of Z = Y.
/// </summary>
internal sealed class Admm : IDisposable
{
    private const int StepsPerRound = 10;
    private const int MostRounds = 40;
    private const int SpareVectors = 8;
    private const int StartingSteps = 3;
    private const int SweepsOfCuts = 2;
    private const double Overrelaxation = 1.6;

    // What a user reads is the gap between bound and cost, so a gain counts if it is this share of that gap.
    private const double LeastShareOfGap = 0.03;

    private readonly Relaxation relaxation;
    private readonly LinearAlgebra algebra;
    private readonly CancellationToken cancellation;
    private readonly int order;
    private readonly SubspaceIteration leading;
    private readonly CutPool cuts;
    private readonly Centers y;
    private readonly Centers m;
    private readonly AlignedMatrix z;

    // Y - M / penalty, to which Z is the nearest matrix that meets its conditions.
    private readonly AlignedMatrix target;

    // Z = F'F for the first rows F of this.
    private readonly AlignedMatrix factor;

    private double penalty;

    // The unwanted eigenvalues of the target lie between about -largestOfM / penalty and the least that is followed.
    private double largestOfM;
    private double leastFollowed;

    public Admm(Relaxation relaxation, LinearAlgebra algebra, CancellationToken cancellation)
    {
        this.relaxation = relaxation;
        this.algebra = algebra;
        this.cancellation = cancellation;
        order = relaxation.Order;
        leading = new(relaxation.Roots, algebra, new Rng(0));
        cuts = new(relaxation);
        y = new(order, order);
        m = new(order, order);
        target = new(order, order);
        factor = new(order, order);
        z = new(factor.Stride, order);

        // One more cluster would save about 1 / k of the cost, which sets the size of M against that of Y.
        double fee = 1.0 / relaxation.K;
        penalty = 3 * fee;

        // Y starts at the guiding labels, and M near what it would be if those were the relaxation's optimum.
        double[] roots = relaxation.Roots;
        double[] charges = relaxation.Charges(fee);
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                y[i][j] = relaxation.Guide(i, j);
                m[i][j] = Math.Min(relaxation.Costs[i][j], roots[i] * roots[j] * (charges[i] + charges[j]) / 2);
            }
        }
    }

    /// <summary>Gives the best proof so far after each round of steps, until more rounds would add little.</summary>
    /// <param name="leastGain">A smaller share of the unit is not worth more rounds.</param>
    public IEnumerable<Proof> Rounds(double leastGain)
    {
        leading.Resize(3 * relaxation.K + SpareVectors);
        SetTarget();
        for (int i = 0; i < StartingSteps; i++)
            leading.Step(target, 0, cancellation);

        Proof? best = null;
        var shares = new List<double>();
        for (int round = 0; round < MostRounds; round++)
        {
            double imbalance = 1;
            for (int step = 0; step < StepsPerRound; step++)
                imbalance = Step();
            var proof = relaxation.Prove(m, cuts.ToArray(), algebra, cancellation);
            largestOfM = Math.Max(0, proof.LargestEigenvalue);
            if (best is null || proof.Share > best.Share)
                best = proof;
            yield return best;

            shares.Add(proof.Share);
            double gap = 1 - best.Share;
            if (gap < leastGain || HasSettled(shares, Math.Max(leastGain, LeastShareOfGap * gap)))
                yield break;
            cuts.Renew(y, cancellation);
            Rebalance(imbalance);
        }
    }

    public void Dispose()
    {
        leading.Dispose();
        z.Dispose();
        target.Dispose();
        factor.Dispose();
    }

    // New cuts can lower the bound for a while before they raise it. So it has settled if the last three rounds agree,
    // or if five have not beaten those before them.
    private static bool HasSettled(List<double> shares, double tolerance)
    {
        if (shares.Count >= 3 && shares[^3..].Max() - shares[^3..].Min() < tolerance)
            return true;
        return shares.Count > 5 && shares[^5..].Max() - shares[..^5].Max() < tolerance;
    }

    // The t at which the values less t, each held within [0, 1], add up to the trace.
    private static double Threshold(double[] values, int trace)
    {
        double low = values[^1] - 1;
        double high = values[0];
        for (int halving = 0; halving < 56; halving++)
        {
            double middle = (low + high) / 2;
            double sum = 0;
            foreach (double value in values)
                sum += Math.Clamp(value - middle, 0, 1);
            if (sum > trace)
                low = middle;
            else
                high = middle;
        }
        return high;
    }

    // Residual balancing: a higher penalty draws Z and Y together, and a lower one lets them move.
    private void Rebalance(double imbalance)
    {
        const double Best = 2;
        if (imbalance is > 2 * Best or < Best / 2)
            penalty *= Math.Clamp(Math.Sqrt(imbalance / Best), 0.5, 2);
    }

    private double Step()
    {
        cancellation.ThrowIfCancellationRequested();
        SetTarget();
        UpdateZ();
        return UpdateYAndM();
    }

    private void SetTarget()
    {
        for (int i = 0; i < order; i++)
        {
            Span<double> row = target[i][..(i + 1)];
            y[i][..(i + 1)].CopyTo(row);
            DenseKernels.AddScaled(m[i][..(i + 1)], -1 / penalty, row);
        }
        target.MirrorLowerTriangle();
    }

    // Z has u with the eigenvalue 1, and the target's other eigenvectors with values in [0, 1] that add up to k - 1.
    // Only a few times k of those are above 0.
    private void UpdateZ()
    {
        double lowest = Math.Min(-largestOfM / penalty, leastFollowed);
        double[] values = leading.Step(target, (lowest + leastFollowed) / 2, cancellation);
        double threshold = Threshold(values, relaxation.K - 1);
        int used = values.Count(value => value > threshold);
        for (int i = 0; i < used; i++)
        {
            leading.Vectors[i].CopyTo(factor[i]);
            VectorKernels.Scale(factor[i], Math.Sqrt(Math.Min(values[i] - threshold, 1)));
        }
        relaxation.Roots.CopyTo(factor[used]);
        for (int i = 0; i < order; i++)
            z[i].Clear();
        algebra.AddGram(factor, used + 1, z);

        leading.Resize(used + SpareVectors + used / 8);
        leastFollowed = values[Math.Min(leading.Count, values.Length) - 1];
    }

    // Returns how far Z is from Y over how far Y has moved, each against the size of what it is an error of.
    [MethodImpl(Hot.Code)]
    private double UpdateYAndM()
    {
        // M is raised by the penalty times the new Z, and what is then above the costs is the penalty times the new Y.
        for (int i = 0; i < order; i++)
        {
            DenseKernels.AddScaled(z[i][..(i + 1)], penalty * Overrelaxation, m[i]);
            DenseKernels.AddScaled(y[i][..(i + 1)], penalty * (1 - Overrelaxation), m[i]);
        }
        for (int sweep = 0; sweep < SweepsOfCuts; sweep++)
            cuts.Enforce(m);

        double apart = 0;
        double moved = 0;
        double sizeOfY = 0;
        double sizeOfM = 0;
        double inverse = 1 / penalty;
        for (int i = 0; i < order; i++)
        {
            Span<double> rowOfY = y[i];
            Span<double> rowOfM = m[i];
            ReadOnlySpan<double> rowOfZ = z[i];
            ReadOnlySpan<double> costs = cuts.Costs[i];
            for (int j = 0; j <= i; j++)
            {
                double before = rowOfY[j];
                double raised = rowOfM[j];
                double multiplier = double.MinNative(raised, costs[j]);
                double after = (raised - multiplier) * inverse;
                rowOfM[j] = multiplier;
                rowOfY[j] = after;
                apart += (rowOfZ[j] - after) * (rowOfZ[j] - after);
                moved += (after - before) * (after - before);
                sizeOfY += after * after;
                sizeOfM += multiplier * multiplier;
            }
        }
        return Math.Sqrt(apart / sizeOfY) / (penalty * Math.Sqrt(moved / sizeOfM));
    }
}
