using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>The weight that each class shares with each cluster. Only the cells that occur are held.</summary>
internal sealed class Contingency
{
    private readonly List<(int Class, int Cluster, double Weight)> cells = [];
    private readonly double[] classes;
    private readonly double[] clusters;
    private readonly double total;

    public Contingency(ReadOnlySpan<int> truth, ReadOnlySpan<int> labels, ReadOnlySpan<double> weights)
    {
        Labeling known = Labeling.Of(truth, truth.Length);
        Labeling found = Labeling.Of(labels, truth.Length);
        CheckWeights(weights, truth.Length);
        classes = new double[known.Count];
        clusters = new double[found.Count];
        var members = new Membership(found.Codes, found.Count);
        double[] shared = new double[known.Count];
        for (int cluster = 0; cluster < found.Count; cluster++)
        {
            foreach (int row in members[cluster])
            {
                if (known.Codes[row] >= 0)
                    shared[known.Codes[row]] += weights.IsEmpty ? 1 : weights[row];
            }
            foreach (int row in members[cluster])
            {
                int code = known.Codes[row];
                if (code < 0 || shared[code] == 0)
                    continue;
                cells.Add((code, cluster, shared[code]));
                classes[code] += shared[code];
                clusters[cluster] += shared[code];
                shared[code] = 0;
            }
        }
        total = Compensated.Sum(clusters);
        if (total == 0)
            throw new InvalidInputException(
                "No row has a class, a cluster and a weight above 0, so there is nothing to compare."
            );
    }

    /// <summary>From the ordered pairs of different rows, by whether each labelling has them together.</summary>
    public double AdjustedRand()
    {
        double both = 0;
        double classOnly = 0;
        double clusterOnly = 0;
        double neither = 0;
        foreach (var (code, cluster, weight) in cells)
        {
            double share = weight / total;
            both += share * Math.Max(0, weight - 1) / total;
            classOnly += share * (classes[code] - weight) / total;
            clusterOnly += share * (clusters[cluster] - weight) / total;
            neither += share * (total - classes[code] - (clusters[cluster] - weight)) / total;
        }
        if (classOnly == 0 && clusterOnly == 0)
            return 1;
        double agreement = both * neither - classOnly * clusterOnly;
        double most = (both + classOnly) * (classOnly + neither) + (both + clusterOnly) * (clusterOnly + neither);
        return 2 * agreement / most;
    }

    public double NormalizedMutualInformation()
    {
        if (cells.Count == 1)
            return 1;
        if (
            cells.TrueForAll(cell => cell.Class == cells[0].Class)
            || cells.TrueForAll(cell => cell.Cluster == cells[0].Cluster)
        )
            return 0;
        Compensated information = default;
        Compensated entropies = default;
        foreach (var (code, cluster, weight) in cells)
        {
            double ofClass = Math.Log(total / classes[code]);
            double ofCluster = Math.Log(total / clusters[cluster]);
            information.Add(weight * (ofClass + Math.Log(weight / clusters[cluster])));
            entropies.Add(weight * (ofClass + ofCluster));
        }
        return entropies.Value <= 0 ? 1 : Math.Clamp(2 * information.Value / entropies.Value, 0, 1);
    }

    public double Purity()
    {
        double[] largest = new double[clusters.Length];
        foreach (var (_, cluster, weight) in cells)
            largest[cluster] = Math.Max(largest[cluster], weight);
        return Compensated.Sum(largest) / total;
    }

    private static void CheckWeights(ReadOnlySpan<double> weights, int rows)
    {
        if (!weights.IsEmpty && weights.Length != rows)
            throw new InvalidInputException(
                $"There are {weights.Length} weights for {rows} rows: give one for each row."
            );
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] is not (0 or (>= 1e-150 and <= 1e150)))
                throw new InvalidInputException(
                    i,
                    null,
                    FormattableString.Invariant(
                        $"its weight is {weights[i]}, but a weight must be 0 or between 1E-150 and 1E+150."
                    )
                );
        }
    }
}
