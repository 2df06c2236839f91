using HybridCluster.Assignment;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Cli;

/// <summary>Some of the rows, on the first two principal directions of the scaled data.</summary>
internal sealed class Scatter
{
    /// <summary>More points make a browser slow, and show no more.</summary>
    private const int MostPoints = 8000;

    private const int MostRowsForDirections = 20_000;
    private const int MostValuesForDirections = 4_000_000;
    private const int LeastOfACluster = 20;

    private readonly Problem problem;
    private readonly Fitted fitted;
    private readonly CenteredPoints points;
    private readonly Spectrum spectrum;
    private readonly int[] shown;

    public Scatter(Problem problem, Fitted fitted)
    {
        this.problem = problem;
        this.fitted = fitted;
        int[] order = [.. Enumerable.Range(0, problem.Rows.Count)];
        new Rng(0).Shuffle<int>(order);
        int wanted = Math.Clamp(MostValuesForDirections / problem.Rows.MeanLength, 1000, MostRowsForDirections);
        int[] sample =
        [
            .. order.Where(row => fitted.Result.Labels[row] >= 0 && problem.Influence(row) > 0).Take(wanted).Order(),
        ];
        points = CenteredPoints.Of(problem.Select(sample));
        spectrum = Principal.Directions(points, 2);
        shown = Choose(order);
    }

    public int Points => shown.Length;

    public void AddTo(Json json, LoadedData loaded)
    {
        json.Add("cluster", [.. shown.Select(row => (long)fitted.Result.Labels[row])])
            .Add("row", [.. shown.Select(row => loaded.InputRow(row) + 1L)]);
        json.AddObjects("axes", spectrum.Directions.Count, axis =>
        {
            double[] direction = spectrum.Directions[axis].ToArray();
            double origin = DenseKernels.Dot(points.Mean, direction);
            json.Add("share", points.Cost > 0 ? spectrum.Values[axis] / points.Cost : 0)
                .Add("rows", [.. shown.Select(row => Json.Rounded(Along(direction, row) - origin))]);
        });
    }

    private double Along(double[] direction, int row) =>
        problem.Distance.RowFactor(problem.Rows[row]) * problem.Rows[row].Dot(direction);

    // The first rows in the random order, and then enough of each small cluster for it to be seen.
    private int[] Choose(int[] order)
    {
        int least = Math.Min(LeastOfACluster, MostPoints / (2 * fitted.Model.K));
        int[] taken = new int[fitted.Model.K + 1];
        List<int> chosen = [];
        for (int place = 0; place < order.Length; place++)
        {
            // Outliers, labelled -1, count as one more cluster.
            int group = fitted.Result.Labels[order[place]] + 1;
            if (place < MostPoints || taken[group] < least)
                chosen.Add(order[place]);
            taken[group]++;
        }
        chosen.Sort();
        return [.. chosen];
    }
}
