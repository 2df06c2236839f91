using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Evaluation;

/// <summary>
/// The k-means problem of one part as a semidefinite programme (Peng and Wei, "Approximating K-means-type Clustering
/// via Semidefinite Programming"), and the proof of a bound on it. Nothing here depends on the solver being right.
/// </summary>
/// <remarks>
/// Let u_i = sqrt(w_i / total weight). A clustering is the matrix Z with Z_ij = u_i u_j / (its cluster's sum of u^2)
/// where i and j are together, and 0 elsewhere. It costs &lt;C, Z&gt;, with C_ij = sqrt(w_i w_j) |x_i - x_j|^2 / 2.
/// Z has no negative entry, so the cost is at least &lt;M, Z&gt; for every M = C - N with N &gt;= 0. Z also projects on
/// a space of k dimensions that holds u, so that is at least u'Mu plus the k - 1 least eigenvalues of M on the
/// complement of u. Multiples of each <see cref="Cut"/> may first be added to C. All matrices are symmetric, are stored
/// as lower triangles, and are in units of <see cref="Unit"/>.
/// </remarks>
internal sealed class Relaxation
{
    private const double Roundoff = Compensated.Roundoff;

    // Within these limits nothing overflows, and what underflows is far below the allowance for rounding.
    private const double LeastUnit = 1e-280;
    private const double GreatestEntry = 1e100;

    private readonly int[] labels;
    private readonly double[] clusterShares;

    public Relaxation(Problem problem, Part part, int k)
    {
        K = k;
        labels = part.Labels;
        double mass = Compensated.Sum(part.Weights);
        Roots = Array.ConvertAll(part.Weights, weight => Math.Sqrt(weight) / Math.Sqrt(mass));
        clusterShares = new double[labels.Max() + 1];
        for (int i = 0; i < Order; i++)
            clusterShares[labels[i]] += Roots[i] * Roots[i];

        Costs = PairDistances.Of(problem, part.Rows);
        double meanSquare = 0;
        for (int i = 0; i < Order; i++)
        {
            for (int j = 0; j < i; j++)
                meanSquare += Roots[i] * Roots[j] * Guide(i, j) * Costs[i][j];
        }
        if (Order <= k || Math.Min(meanSquare, meanSquare * mass) < LeastUnit)
            return;

        Unit = meanSquare * mass;
        for (int i = 0; i < Order; i++)
        {
            for (int j = 0; j < i; j++)
                Costs[i][j] = Roots[i] * Roots[j] * Math.Min(Costs[i][j] / (2 * meanSquare), GreatestEntry);
        }
    }

    public int K { get; }

    public int Order => Roots.Length;

    /// <summary>
    /// What the part's guiding labels cost. If it is 0, so is the bound, and there is nothing to solve.
    /// </summary>
    public double Unit { get; }

    /// <summary>u, which has length 1.</summary>
    public double[] Roots { get; }

    /// <summary>C.</summary>
    public Centers Costs { get; }

    /// <summary>An entry of the guiding labels' Z.</summary>
    public double Guide(int i, int j) => labels[i] == labels[j] ? Roots[i] * Roots[j] / clusterShares[labels[i]] : 0;

    /// <summary>
    /// What each row pays for a unit of weight, if it bears its own squared distance to the mean of its guiding
    /// cluster, and the rows of each cluster share a fee for it.
    /// </summary>
    public double[] Charges(double fee)
    {
        // A row's mean of |x_i - x_j|^2 / 2 over its cluster is half of its squared distance plus half of the variance.
        double[] halves = new double[Order];
        double[] variances = new double[clusterShares.Length];
        for (int i = 0; i < Order; i++)
        {
            for (int j = 0; j < Order; j++)
                halves[i] += (Guide(i, j) / Roots[i]) * (Costs[Math.Max(i, j)][Math.Min(i, j)] / Roots[i]);
            variances[labels[i]] += Guide(i, i) * halves[i];
        }
        return [.. halves.Select((half, i) => 2 * half - variances[labels[i]] + fee / clusterShares[labels[i]])];
    }

    /// <summary>
    /// The bound that a proposed M and cuts prove. Cuts whose multipliers are negative or out of range are left out,
    /// and an entry of M that is above the costs, or is not a number, becomes the cost.
    /// </summary>
    public Proof Prove(Centers proposed, Cut[] cuts, LinearAlgebra algebra, CancellationToken cancellation)
    {
        cuts = Array.FindAll(cuts, IsUsable);
        var lowered = CostsWith(cuts, out double roundingOfCuts);
        for (int i = 0; i < Order; i++)
        {
            Span<double> row = lowered[i];
            ReadOnlySpan<double> wanted = proposed[i];
            for (int j = 0; j <= i; j++)
            {
                if (wanted[j] < row[j])
                    row[j] = Math.Min(Math.Max(wanted[j], -GreatestEntry), row[j]);
            }
        }

        // This is above the Frobenius norm, and so above every eigenvalue.
        double norm = Math.Sqrt(2 * DenseKernels.Dot(lowered.Values, lowered.Values)) + 1;
        double[] values = algebra.Eigen(Deflate(lowered, norm, out double along), vectors: false, cancellation);

        // The values are exact for a matrix that is off by some E. A reflection of order j adds at most 15 j 2^-53
        // times the deflated matrix's norm to E, which makes 11 order^2 2^-53 norm for all. The rest of the 16 is for
        // the tridiagonal stage, and for C, u and the sums here.
        // By Hoffman and Wielandt, any k values together move by at most sqrt(k) |E|.
        double backwardError = 16 * (Order + 16.0) * (Order + 16.0) * Roundoff * norm;
        double rounding = Math.Sqrt(K) * backwardError + roundingOfCuts;
        double share = along + Compensated.Sum(values.AsSpan(Order - (K - 1))) - rounding;
        return new(share, lowered, cuts, values[1]);
    }

    private bool IsUsable(Cut cut)
    {
        foreach (var term in cut.Expand(Roots))
        {
            if (Math.Abs(cut.Multiplier * term.Coefficient) > GreatestEntry)
                return false;
        }
        return cut.Multiplier > 0;
    }

    // C plus the cuts' left sides. No entry of Z is above 1, so a cost is off by no more than all entries together are.
    private Centers CostsWith(Cut[] cuts, out double rounding)
    {
        var costs = new Centers(Order, Order);
        int[] terms = new int[costs.Values.Length];
        double size = 0;
        foreach (var cut in cuts)
        {
            foreach (var term in cut.Expand(Roots))
            {
                if (term.Coefficient == 0)
                    continue;
                costs.Values[term.Entry] += cut.Multiplier * term.Coefficient * term.Share;
                terms[term.Entry]++;
                size += Math.Abs(cut.Multiplier * term.Coefficient);
            }
        }
        DenseKernels.AddScaled(Costs.Values, 1, costs.Values);
        rounding = (terms.Max() + 32) * Roundoff * size;
        return costs;
    }

    // P M P + value uu', with P = I - uu', has M's eigenvalues on the complement of u, and the value for u. It is
    // M - u v' - v u', for v = M u - (u'Mu + value) u / 2.
    private Centers Deflate(Centers m, double value, out double along)
    {
        double[] v = new double[Order];
        for (int i = 0; i < Order; i++)
        {
            v[i] = DenseKernels.Dot(m[i][..(i + 1)], Roots);
            DenseKernels.AddScaled(m[i][..i], Roots[i], v);
        }
        along = DenseKernels.Dot(Roots, v);
        DenseKernels.AddScaled(Roots, -(along + value) / 2, v);
        var deflated = m.Clone();
        for (int i = 0; i < Order; i++)
        {
            DenseKernels.AddScaled(v.AsSpan(0, i + 1), -Roots[i], deflated[i]);
            DenseKernels.AddScaled(Roots.AsSpan(0, i + 1), -v[i], deflated[i]);
        }
        return deflated;
    }
}

/// <summary>A proved bound on one part.</summary>
/// <param name="Share">The bound, in the relaxation's unit. A poor M makes it negative.</param>
/// <param name="LoweredCosts">M, which is nowhere above C with the cuts.</param>
/// <param name="Cuts">Those whose multipliers are above 0.</param>
/// <param name="LargestEigenvalue">That of M on the complement of u.</param>
internal sealed record Proof(double Share, Centers LoweredCosts, Cut[] Cuts, double LargestEigenvalue);
