using HybridCluster.Data;

namespace HybridCluster.Distances;

/// <summary>
/// 1 - cos(x, c) = |x / |x| - c|^2 / 2 for a centre of length 1. The best centre is the direction of the sum of the
/// rows' directions. A row of zeros has no direction: it is at distance 1 from every centre.
/// </summary>
internal sealed class Cosine : Distance
{
    public override double SquareMultiple => 0.5;

    public override bool IsSpherical => true;

    public override bool HasDomain => true;

    public override CenterDistances Measure(Centers centers, bool forSparseRows) => new CosineDistances(centers);

    public override MoveCosts MoveCosts(Rows rows, ClusterSums sums, CenterDistances centerDistances) =>
        new CosineMoveCosts(rows, sums, this);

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
                    "the row's values are so small that their squares vanish, so the cosine metric cannot find its direction. Rescale the data."
                );
        }
    }

    private sealed class CosineDistances(Centers centers) : CenterDistances(centers)
    {
        public override double Score(in Row row, int center) =>
            row.SquaredNorm() is > 0 and var square ? 1 - row.Dot(Centers[center]) / Math.Sqrt(square) : 1;

        // Rounding leaves a row about this far from its own direction; a repair or a seeding must not take that for
        // room to improve.
        public override double Distance(in Row row, int center) =>
            Score(row, center) is > 1e-15 and var distance ? distance : 0;

        protected override void Renew(int center) { }
    }
}
