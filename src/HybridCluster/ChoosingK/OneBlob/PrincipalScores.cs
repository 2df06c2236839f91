using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.ChoosingK;

/// <summary>Points' coordinates along their principal directions, each with mean 0 and variance 1.</summary>
internal sealed class PrincipalScores
{
    private readonly Centers centered;
    private readonly Centers directions;

    public PrincipalScores(Centers points, CancellationToken cancellation)
    {
        double[] mean = new double[points.Columns];
        for (int i = 0; i < points.Count; i++)
            DenseKernels.AddScaled(points[i], 1.0 / points.Count, mean);

        centered = points.Clone();
        var covariance = new Centers(points.Columns, points.Columns);
        for (int i = 0; i < points.Count; i++)
        {
            DenseKernels.AddScaled(mean, -1, centered[i]);
            for (int c = 0; c < points.Columns; c++)
                DenseKernels.AddScaled(centered[i], centered[i][c] / points.Count, covariance[c]);
        }

        // The solver leaves the eigenvectors in place of the matrix.
        double[] variances = SymmetricEigen.Solve(covariance, vectors: true, cancellation);
        directions = covariance;
        Variances = Array.FindAll(variances, variance => variance > 1e-12 * variances[0] + 1e-28);
    }

    /// <summary>The variances along the directions in which the points vary, descending.</summary>
    public double[] Variances { get; }

    public int Count => Variances.Length;

    public int Points => centered.Count;

    /// <summary>A new array of each point's coordinate along a direction.</summary>
    public double[] this[int direction]
    {
        get
        {
            double[] scores = new double[Points];
            for (int i = 0; i < scores.Length; i++)
                scores[i] = DenseKernels.Dot(centered[i], directions[direction]) / Math.Sqrt(Variances[direction]);
            return scores;
        }
    }

    /// <summary>
    /// The share of the first scores' variance that leaks in from the other directions, because the first is fitted. By
    /// Anderson's formula its squared error towards direction j is v1 vj / (n (v1 - vj)^2).
    /// </summary>
    public double Blur()
    {
        double share = 0;
        for (int j = 1; j < Count; j++)
            share += Math.Pow(Variances[j] / (Variances[0] - Variances[j]), 2) / Points;
        return share;
    }
}
