using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Api;

/// <summary>Checks the centres that a caller gives, and brings them into the space of the scaled rows.</summary>
internal static unsafe class InitialCenters
{
    public static Centers Read(Dataset given, CallContext context)
    {
        if (given.Columns != context.Preprocessing.Columns)
            throw new InvalidInputException(
                $"The initial centres have {given.Columns} columns, but the data have {context.Preprocessing.Columns}."
            );
        try
        {
            using var pinned = given.Pin();
            var workers = context.Problem.Workers;
            RowChecks.Check(pinned.Rows, workers, new Ranks(null, given.Rows));
            var original = new Centers(given.Rows, given.Columns);
            workers.For(given.Rows, original.Values.Length, (j, _) => pinned.Rows[j].CopyTo(original[j]));
            var centers = context.Preprocessing.Scaler.FromOriginal(original);
            double limit = RowChecks.Limit(centers.Columns, context.Summary.TotalWeight);
            workers.For(given.Rows, original.Values.Length, (j, _) =>
            {
                fixed (double* values = centers[j])
                {
                    var row = Row.Dense(values, centers.Columns);
                    if (DenseKernels.LargestMagnitude(centers[j]) > limit)
                        RowChecks.RefuseAbove(row, limit, j);
                    context.Preprocessing.Distance.CheckRow(row, centers.Columns, j);
                }
                context.Preprocessing.Distance.Normalize(centers[j]);
            });
            return centers;
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException($"In the initial centres: {refusal.Message}", refusal);
        }
    }
}
