namespace HybridCluster;

/// <summary>Checks the centres that a caller gives, and brings them into the space of the scaled rows.</summary>
internal static unsafe class InitialCenters
{
    public static Centers Read(Dataset given, Call call)
    {
        if (given.Columns != call.Space.Columns)
            throw new InvalidInputException(
                $"The initial centres have {given.Columns} columns, but the data have {call.Space.Columns}."
            );
        try
        {
            using var pinned = given.Pin();
            var team = call.Problem.Team;
            RowChecks.Check(pinned.Rows, team, new Ranks(null, given.Rows));
            var original = new Centers(given.Rows, given.Columns);
            team.For(given.Rows, original.Values.Length, (j, _) => pinned.Rows[j].CopyTo(original[j]));
            var centers = call.Space.Scaler.FromOriginal(original);
            double limit = RowChecks.Limit(centers.Columns, call.Summary.TotalWeight);
            team.For(given.Rows, original.Values.Length, (j, _) =>
            {
                fixed (double* values = centers[j])
                {
                    var row = Row.Dense(values, centers.Columns);
                    if (DenseKernels.LargestMagnitude(centers[j]) > limit)
                        RowChecks.RefuseAbove(row, limit, j);
                    call.Space.Geometry.CheckRow(row, centers.Columns, j);
                }
                call.Space.Geometry.Normalize(centers[j]);
            });
            return centers;
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException($"In the initial centres: {refusal.Message}", refusal);
        }
    }
}
