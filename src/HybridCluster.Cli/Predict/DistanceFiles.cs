using HybridCluster.Assignment;

namespace HybridCluster.Cli;

/// <summary>
/// Writes predict's distances, a few rows at a time, because a whole table may be far larger than the data.
/// </summary>
internal sealed class DistanceFiles
{
    public static readonly Flag All = new(
        "--distances",
        "FILE",
        "Each row's distance to every centre, in the model's metric (so squared, if Euclidean) and scaling, as .csv, "
            + ".tsv or .npy."
    );
    public static readonly Flag Nearest = new(
        "--nearest",
        "FILE",
        "Each row's nearest centres, nearest first, and then their distances as in --distances."
    );
    public static readonly Flag Top = new("--top", "M", "How many centres --nearest gives for each row (default 1).");
    public static readonly Flag Plain = new(
        "--plain-distances",
        null,
        "Write Euclidean and Mahalanobis distances plain, not squared. The cost stays squared."
    );

    private const int ValuesAtOnce = 1 << 22;

    private readonly Arguments arguments;
    private readonly int top;

    /// <summary>Checks the options, before the work starts.</summary>
    public DistanceFiles(Arguments arguments, bool isTree)
    {
        this.arguments = arguments;
        top = arguments.Integer(Top, 1) ?? 1;
        if (!arguments.Has(Nearest))
            arguments.Forbid($"needs {Nearest.Name} FILE, where the centres are written.", Top);
        if (!arguments.Has(Nearest) && !arguments.Has(All))
            arguments.Forbid($"needs {All.Name} or {Nearest.Name}.", Plain);
        if (isTree)
        {
            arguments.Forbid(
                "needs a flat model, because a tree's rows follow its cuts. Give a file of its centres as the model.",
                Nearest
            );
        }
    }

    public void Check(ClusterModel model)
    {
        if (top > model.K)
            throw arguments.Refuse(Top, $"at most the {model.K} centres that the model has");
    }

    public void Write(Outputs outputs, LoadedData loaded, ClusterModel model, int threads)
    {
        if (outputs[All] is null && outputs[Nearest] is null)
            return;
        using var context = model.Open(loaded.Data, threads, arguments.Cancellation);
        bool isSquare = model.Metric == Metric.Euclidean || model.Metric.Name == Metric.Mahalanobis.Name;
        bool takesRoots = isSquare && arguments.Has(Plain);
        if (outputs[All] is { } all)
            WriteAll(all, loaded, context.Problem, model, takesRoots);
        if (outputs[Nearest] is { } nearest)
        {
            string name = isSquare && !takesRoots ? "squared_distance" : "distance";
            WriteNearest(nearest, loaded, context.Problem, (KMeansModel)model, name, takesRoots);
        }
    }

    private void WriteAll(OutputFile file, LoadedData loaded, Problem problem, ClusterModel model, bool takesRoots)
    {
        var centerDistances = problem.Measure(model.ScaledCenters);
        WriteRows(file, loaded, [.. Enumerable.Range(0, model.K).Select(j => $"cluster_{j}")], (row, values) =>
        {
            for (int j = 0; j < values.Length; j++)
            {
                double distance = centerDistances.Distance(problem.Rows[row], j);
                values[j] = takesRoots ? Math.Sqrt(distance) : distance;
            }
        });
    }

    private void WriteNearest(
        OutputFile file,
        LoadedData loaded,
        Problem problem,
        KMeansModel model,
        string distanceName,
        bool takesRoots
    )
    {
        var places = Enumerable.Range(1, top);
        string[] names = [.. places.Select(p => $"nearest_{p}"), .. places.Select(p => $"{distanceName}_{p}")];
        int rowsAtOnce = Math.Max(1, ValuesAtOnce / top);
        (int[] Clusters, double[] Distances) found = ([], []);
        WriteRows(file, loaded, names, (row, values) =>
        {
            if (row % rowsAtOnce == 0)
            {
                int[] rows = [.. Enumerable.Range(row, Math.Min(rowsAtOnce, problem.Rows.Count - row))];
                found = model.Nearest(problem.Select(rows), top);
            }
            int first = row % rowsAtOnce * top;
            for (int place = 0; place < top; place++)
            {
                double distance = found.Distances[first + place];
                values[place] = found.Clusters[first + place];
                values[top + place] = takesRoots ? Math.Sqrt(distance) : distance;
            }
        });
    }

    // Has the rows that were kept filled in, in order. A row that was dropped gets blanks.
    private void WriteRows(OutputFile file, LoadedData loaded, string[] names, NumberFile.RowFiller fill)
    {
        int next = 0;
        NumberFile.Write(
            file,
            names,
            loaded.InputRows,
            names.Length,
            (inputRow, values) =>
            {
                if (next < loaded.Data.Rows && loaded.InputRow(next) == inputRow)
                    fill(next++, values);
                else
                    values.Fill(double.NaN);
            },
            arguments.Cancellation
        );
    }
}
