using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// A <see cref="NearestSearch"/> that is set up once, for centres that no longer change, and then serves batches of
/// dense rows without allocating. Its rows are a table of addresses. A caller takes a free slot, which is a stretch of
/// that table with a tile of its own, so threads share the centres' layout.
/// </summary>
#pragma warning disable CA1001 // It lives as long as its model, and its buffers have finalizers.
internal sealed unsafe class BatchSearch
#pragma warning restore CA1001
{
    /// <summary>The most rows of one call.</summary>
    public const int MostRows = 256;

    /// <summary>Fewer rows leave most of a tile empty, and are quicker one by one.</summary>
    public const int LeastRows = 6;

    private const int StandIns = 31;

    // The filter's scale is fixed beforehand, for rows up to this many times as large as the centres.
    private const double Headroom = 1 << 16;

    private readonly NearestSearch search;
    private readonly double greatest;
    private readonly nint[] addresses;
    private readonly Tile?[] tiles;
    private readonly int[] taken;

    public BatchSearch(Distance distance, CenterDistances centerDistances, bool isSingle, Tuning tuning)
    {
        var centers = centerDistances.Centers;
        int slots = Math.Max(2 * Environment.ProcessorCount, 16);
        tiles = new Tile[slots];
        taken = new int[slots];
        addresses = new nint[slots * MostRows];
        greatest = RowChecks.Limit(centers.Columns, 1);
        if (!distance.IsSpherical)
            greatest = Math.Min(greatest, Headroom * DenseKernels.LargestMagnitude(centers.Values));

        // The filter chooses its origin and its arithmetic by some rows. Those change only the speed.
        fixed (double* values = new double[(long)StandIns * centers.Columns])
        {
            var standIns = new DenseBatch(values, StandIns, centers.Columns, isSingle);
            FillBetween(centers, standIns);
            for (int row = 0; row < addresses.Length; row++)
                addresses[row] = (nint)standIns.Address(row % StandIns);
            var rows = new Rows(addresses.Length, centers.Columns, isSingle) { Addresses = addresses };
            var ranks = new Ranks(null, rows.Count);
            var problem = new Problem(
                rows,
                distance,
                new(1, default),
                ranks,
                greatest,
                tuning with
                {
                    KeepRows = false,
                }
            );
            search = new NearestSearch(problem, centerDistances, passes: 1);
            search.Filter.Load();
        }
    }

    /// <summary>Labels checked rows, unless they are too large for the filter or no slot is free.</summary>
    public bool TryLabel(DenseBatch batch, double magnitude, Span<int> labels)
    {
        for (int slot = 0; slot < taken.Length && magnitude <= greatest; slot++)
        {
            if (taken[slot] != 0 || Interlocked.Exchange(ref taken[slot], 1) != 0)
                continue;
            try
            {
                Label(batch, slot, labels);
                return true;
            }
            finally
            {
                Volatile.Write(ref taken[slot], 0);
            }
        }
        return false;
    }

    // Points a third of the way from one centre to another lie where rows do, and in any distance's domain.
    private static void FillBetween(Centers centers, DenseBatch standIns)
    {
        var rng = new Rng(0);
        for (int row = 0; row < standIns.Count; row++)
        {
            var near = centers[rng.Next(centers.Count)];
            var far = centers[rng.Next(centers.Count)];
            for (int column = 0; column < near.Length; column++)
            {
                double value = near[column] + (far[column] - near[column]) / 3;
                if (standIns.IsSingle)
                    ((float*)standIns.Address(row))[column] = (float)Math.Clamp(value, float.MinValue, float.MaxValue);
                else
                    ((double*)standIns.Address(row))[column] = value;
            }
        }
    }

    private void Label(DenseBatch batch, int slot, Span<int> labels)
    {
        var tile = tiles[slot] ??= search.Filter.NewTile();
        int start = slot * MostRows;
        for (int row = 0; row < batch.Count; row++)
            addresses[start + row] = (nint)batch.Address(row);
        for (int first = 0; first < batch.Count; first += tile.Lanes)
        {
            tile.Take(start + first, start + batch.Count);
            search.Search(tile);
            new Span<int>(tile.Nearest, tile.Count).CopyTo(labels[first..]);
        }
    }
}
