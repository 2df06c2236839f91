using System.Numerics;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Picks the quickest <see cref="DenseProduct"/>. What a product costs follows from the shape. What it leaves to be
/// refined depends on the data, and is counted on a sample. Costs are in cycles for each row; the strategies benchmark
/// checks them against the clock.
/// </summary>
/// <param name="problem">The rows.</param>
/// <param name="passes">About how many passes over them are to come.</param>
internal sealed unsafe class ProductChoice(Problem problem, int passes)
{
    // With fewer rows, laying the centres out costs more than any product.
    private const int LeastRowsToSample = 128;

    // One row in this many is sampled, in whole tiles, up to the most.
    private const int RowsForEachSampled = 128;
    private const int MostSampledRows = 192;

    // The search for directions may prove useless, so it must be cheap beside what it could save.
    private const int PromisingOdds = 2;
    private const int UnpromisingOdds = 24;
    private const int MostProjectedColumns = 1 << 14;

    private readonly int columns = problem.Rows.Columns;

    // How many of this instruction set's vectors make one of sixteen lanes.
    private readonly double narrowness = (double)Tile.MostLanes / problem.Cache.Kernels.Lanes;

    private long RowVisits => (long)passes * problem.Rows.Count;

    // Fetching a row and bringing it to float.
    private double Reading => (0.25 + 0.05 * narrowness) * columns * (problem.Rows.IsSingle ? 1 : 2);

    /// <summary>Whether a product's compact rows are to stay for later passes.</summary>
    public bool Keeps(ProductKind kind)
    {
        int rowBytes =
            kind == ProductKind.Bytes ? ByteFormat.RowBytes(columns) : Projection.WidthFor(columns) * sizeof(float);
        return kind is ProductKind.Bytes or ProductKind.Projected && problem.Cache.Keeps(kind, rowBytes, RowVisits);
    }

    /// <summary>Packing a row, its products with so many centres, and the scan for the least.</summary>
    public double Cost(ProductKind kind, int centers)
    {
        const double EachRow = 12;
        double transposing = 0.12 * columns * narrowness;
        int padded = (centers + TileKernels.PanelWidth - 1) / TileKernels.PanelWidth * TileKernels.PanelWidth;
        switch (kind)
        {
            case ProductKind.Rowwise:
                return EachRow + 45 + Reading + (centers + centers % 2) * (columns / 24.0 * narrowness + 3);
            case ProductKind.Pairs:
                return EachRow + 1 + Reading + 1.6 * transposing + padded * (columns / 58.0 + 0.2) * narrowness;
            case ProductKind.Bytes:
                double rounding = 90 + Reading + 0.25 * columns * narrowness;
                double packing = 14 + 0.07 * columns + transposing / 4 + Spread(kind, rounding, columns);
                return EachRow + packing + padded * (columns / 105.0 + 0.28) * narrowness;
            case ProductKind.Projected:
                int width = Projection.WidthFor(columns);
                double projecting = Cost(ProductKind.Floats, width) + 2 * width;
                double measuring = Reading + Refinement;
                return EachRow
                    + Spread(kind, projecting, 4 * width)
                    + measuring
                    + width * 0.5
                    + padded * (width / 58.0 + 0.2) * narrowness;
            default:
                return EachRow + Reading + transposing + padded * (columns / 32.0 + 0.17) * narrowness;
        }
    }

    /// <summary>Leaves the filter, which has its centres, with the product that costs least.</summary>
    public void Choose(DenseFilter filter)
    {
        if (problem.Tuning.Product is { } forced)
        {
            filter.Use(IsAvailable(forced) ? forced : ProductKind.Floats);
            return;
        }

        int centers = filter.Panels.Count;
        bool rowwise =
            IsAvailable(ProductKind.Rowwise) && Cost(ProductKind.Rowwise, centers) < Cost(ProductKind.Floats, centers);
        var best = rowwise ? ProductKind.Rowwise : ProductKind.Floats;
        double least = Cost(best, centers);
        foreach (var kind in (ReadOnlySpan<ProductKind>)[ProductKind.Bytes, ProductKind.Pairs, ProductKind.Projected])
        {
            if (!IsAvailable(kind) || problem.Rows.Count < LeastRowsToSample)
                continue;

            // A looser product is only tried if it could win with nothing to refine.
            double cost = Cost(kind, centers);
            if (cost >= least || (kind == ProductKind.Projected && !RepaysDirections((least - cost) * RowVisits)))
                continue;
            filter.Use(kind);
            cost += SampleRefining(filter, limit: least - cost);
            if (cost < least)
            {
                best = kind;
                least = cost;
            }
        }
        filter.Use(best);
    }

    // One distance between a packed row and a centre.
    private double Refinement => 60 + 0.13 * columns * Math.Sqrt(narrowness);

    private bool RepaysDirections(double saving)
    {
        double odds = saving / Projection.SetUpCost(columns);
        return problem.Cache.HasProjection
            || odds > UnpromisingOdds
            || (odds > PromisingOdds && Projection.IsPromising(problem));
    }

    private bool IsAvailable(ProductKind kind) =>
        kind switch
        {
            ProductKind.Rowwise => problem.Cache.Kernels.Lanes >= 2 * RowwiseOperands.Rows,
            ProductKind.Pairs or ProductKind.Bytes => problem.Cache.Kernels.HasIntegers
                && columns <= TileKernels.MostIntegerColumns
                && problem.Distance.FilterForm != FilterForm.AbsoluteDifferences,
            ProductKind.Projected => problem.Distance.HasEuclideanBounds
                && columns <= MostProjectedColumns
                && problem.Rows.Count > 0,
            _ => true,
        };

    // A compact row is made in every pass, or else once, in fresh memory that costs some cycles for each byte.
    private double Spread(ProductKind kind, double making, int bytes) =>
        Keeps(kind) ? (making + 2.0 * bytes) / Math.Max(passes, 8) : making;

    // It stops early once the cost for each row is sure to pass the limit.
    private double SampleRefining(DenseFilter filter, double limit)
    {
        var tile = filter.TileOf(0);
        int wanted = Math.Clamp(problem.Rows.Count / RowsForEachSampled, 1, MostSampledRows);
        int sampled = (wanted + tile.Lanes - 1) / tile.Lanes * tile.Lanes;
        int* sample = stackalloc int[Tile.MostLanes];
        double cost = 0;
        for (int first = 0; first < sampled && cost < limit * sampled; first += tile.Lanes)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            for (int lane = 0; lane < tile.Lanes; lane++)
                sample[lane] = (int)(problem.Rows.Count * (first + lane + 0.5) / sampled);
            tile.Take(sample, tile.Lanes);
            cost += Refining(filter, tile);
        }
        return cost / sampled;
    }

    // What a search would spend on a tile after its product: a second scan, and for each open row its near ties.
    private double Refining(DenseFilter filter, Tile tile)
    {
        filter.Bound(tile);
        filter.BoundBest(tile);
        uint open = 0;
        for (int lane = 0; lane < tile.Lanes; lane++)
        {
            bool isOpen = tile.Second[lane] <= tile.Upper[lane];
            tile.Ceilings[lane] = isOpen ? tile.Upper[lane] : float.NegativeInfinity;
            open |= isOpen ? 1u << lane : 0;
        }
        if (open == 0)
            return 0;

        filter.Kernels.FindHits(tile, filter.Panels.Count);
        double rereading = filter.Kind == ProductKind.Bytes && Keeps(ProductKind.Bytes) ? 1.5 * Reading : Reading / 3;
        double cost = 5.0 * filter.Panels.Count + BitOperations.PopCount(open) * (100 + rereading);
        for (; open != 0; open &= open - 1)
        {
            int lane = BitOperations.TrailingZeroCount(open);
            float least = filter.Refine(tile, lane, tile.BestOf(lane)).Upper;
            foreach (int center in tile.HitsOf(lane))
            {
                cost += 15;
                if (tile.Bound(center, lane) > least)
                    continue;
                least = Math.Min(least, filter.Refine(tile, lane, center).Upper);
                cost += Refinement;
            }
        }
        return cost;
    }
}
