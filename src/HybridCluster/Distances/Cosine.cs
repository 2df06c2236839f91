using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// 1 - cos(x, c) = |x / |x| - c|^2 / 2 for a centre of length 1. The best centre is the direction of the sum of the
/// rows' directions. A row of zeros has no direction: it is at distance 1 from every centre.
/// </summary>
internal sealed class Cosine : MeanDistance
{
    public Cosine()
    {
        FilterForm = FilterForm.SquaredDifferences;
        SquareMultiple = 0.5;
        IsSpherical = true;
        IgnoresEmptyColumns = true;

        // A score is a difference from 1.
        AbsoluteError = 2e-15;
    }

    public override bool HasDomain => true;

    public override CenterDistances Measure(Centers centers, bool forSparseRows) => new CosineDistances(centers);

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) =>
        new CosineMoveCosts(rows, sums, this);

    // With m = massA + massB it is m - |massA a + massB b|, whose last term squared is m^2 - massA massB |a - b|^2.
    public override double MergeCost(ReadOnlySpan<double> a, double massA, ReadOnlySpan<double> b, double massB)
    {
        double ward = ReducedMass(massA, massB) * DenseKernels.SquaredDistance(a, b);
        return ward / (1 + Math.Sqrt(Math.Max(0, 1 - ward / (massA + massB))));
    }

    /// <summary>The length of the cluster's sum, kept above 0 for rows whose directions cancel.</summary>
    public override double MergeMass(ClusterSums sums, int cluster)
    {
        double mass = sums.Mass(cluster);
        return mass > 0 ? Math.Max(sums.Length(cluster), 1e-9 * mass) : mass;
    }

    public override double MassShare(ReadOnlySpan<double> mean) => Math.Sqrt(DenseKernels.Dot(mean, mean));

    public override double SafeDistance(double squaredGap) => base.SafeDistance(squaredGap) - 1e-9;

    public override void Normalize(Span<double> mean)
    {
        double norm = Math.Sqrt(DenseKernels.Dot(mean, mean));
        if (norm < 1e-150)
        {
            // Directions that cancel leave every centre equally good.
            mean.Clear();
            mean[0] = 1;
            return;
        }
        DenseKernels.Divide(mean, norm);
    }

    public override void CheckRow(in Row row, int columns, long number)
    {
        if (row.SquaredNorm() > 1e-280)
            return;
        for (int e = 0; e < row.Length; e++)
        {
            if (row.Value(e) != 0)
                throw new InvalidInputException(
                    number,
                    row.Column(e),
                    "the row's values are so small that their squares vanish, "
                        + "so the cosine metric cannot find its direction. Rescale the data."
                );
        }
    }

    private sealed class CosineDistances(Centers centers) : CenterDistances(centers)
    {
        public override double Score(in Row row, int center) => Score(row, row.SquaredNorm(), center);

        public override double Distance(in Row row, int center) => WithoutRounding(Score(row, center));

        public override void DistancesTo(in Row row, ReadOnlySpan<int> centers, Span<double> distances)
        {
            double square = row.SquaredNorm();
            for (int c = 0; c < centers.Length; c++)
                distances[c] = WithoutRounding(Score(row, square, centers[c]));
        }

        protected override void Renew(int center) { }

        // Rounding leaves a row about this far from its own direction; a repair or a seeding must not take that for
        // room to improve.
        private static double WithoutRounding(double score) => score > 1e-15 ? score : 0;

        private double Score(in Row row, double square, int center) =>
            square > 0 ? 1 - row.Dot(Centers[center]) / Math.Sqrt(square) : 1;
    }
}
