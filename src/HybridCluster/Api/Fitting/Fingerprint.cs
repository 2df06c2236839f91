using System.Globalization;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;

namespace HybridCluster.Api;

/// <summary>What a checkpoint must have in common with a fit to be resumed by it.</summary>
internal static class Fingerprint
{
    public static string Of(CallContext context, KMeansOptions o)
    {
        var problem = context.Problem;
        double start = 0;
        if (o.InitialCenters is { } given)
        {
            using var pinned = given.Pin();
            RowChecks.Check(pinned.Rows, problem.Workers, new Ranks(null, given.Rows));
            start = Hash(pinned.Rows, problem.Workers);
        }
        else if (o.WarmStart is { } model)
        {
            start = Hash(Rows.CopyOf(model.ScaledCenters.Values, model.Columns), problem.Workers);
        }
        double matrix = context.Preprocessing.Distance is Mahalanobis { Whitening.Count: > 0 } bound
            ? Hash(Rows.CopyOf(bound.Whitening.Values, context.Preprocessing.Columns), problem.Workers)
            : 0;
        double rows = Hash(Rows.CopyOf(problem.Ranks.Gather(Hash(problem.Rows, problem.Workers)), 1), problem.Workers);
        string limits = o.HasSizeLimits ? $" sizes {o.MinSize} {o.MaxSize} {o.Balanced}" : "";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{problem.Ranks.TotalRows}x{context.Preprocessing.Columns} {rows:R} {start:R} {matrix:R} "
                + $"{context.Preprocessing.Metric} {(int)context.Preprocessing.Scaler.Kind} "
                + $"{(int)o.Seeding} {o.SampleSize} {(int)o.Refinement} {(int)o.Effort} "
                + $"{o.MaxIterations} {o.Tolerance:R} {o.MovedShare:R} "
                + $"{o.Restarts} {o.Seed} {o.OutlierShare:R} {o.BatchSize}{limits}"
        );
    }

    // 52 bits, so that it can travel as a double. The rows' hashes are added up, which no sharing among threads
    // changes.
    private static double Hash(Rows rows, WorkerPool workers)
    {
        long total = 0;
        workers.For(Blocks.Of(rows.Count, 4L * rows.MeanLength), (start, end) =>
        {
            ulong sum = 0;
            for (int i = start; i < end; i++)
            {
                var row = rows[i];
                ulong hash = BitConverter.DoubleToUInt64Bits(rows.Weight(i));
                for (int e = 0; e < row.Length; e++)
                {
                    ulong entry = BitConverter.DoubleToUInt64Bits(row.Value(e)) + (ulong)row.Column(e);
                    hash = (ulong.RotateLeft(hash, 23) ^ entry) * 0x9E3779B97F4A7C15;
                }
                sum += new Rng(hash).Fork(i).NextBits();
            }
            Interlocked.Add(ref total, (long)sum);
        });
        return (ulong)total >> 12;
    }
}
