namespace HybridCluster.Tests;

/// <summary>The textbook loops, in plain double precision.</summary>
internal static class Naive
{
    public static double SquaredDistance(double[] x, ReadOnlySpan<double> center)
    {
        double sum = 0;
        for (int c = 0; c < x.Length; c++)
            sum += (x[c] - center[c]) * (x[c] - center[c]);
        return sum;
    }

    public static int[] Nearest(double[][] rows, double[][] centers) =>
        [
            .. rows.Select(row =>
            {
                int nearest = 0;
                double least = SquaredDistance(row, centers[0]);
                for (int j = 1; j < centers.Length; j++)
                {
                    if (SquaredDistance(row, centers[j]) is var distance && distance < least)
                    {
                        least = distance;
                        nearest = j;
                    }
                }
                return nearest;
            }),
        ];

    public static (int[] Labels, int Iterations) Lloyd(double[][] rows, double[][] start)
    {
        double[][] centers = [.. start];
        int[] labels = [];
        for (int iteration = 1; ; iteration++)
        {
            int[] next = Nearest(rows, centers);
            if (next.SequenceEqual(labels))
                return (labels, iteration);
            labels = next;
            foreach (var cluster in rows.Index().GroupBy(row => labels[row.Index], row => row.Item))
                centers[cluster.Key] = Mean([.. cluster]);
        }
    }

    public static double[] Mean(double[][] rows) =>
        [.. Enumerable.Range(0, rows[0].Length).Select(c => rows.Sum(row => row[c]) / rows.Length)];

    public static double[][] CentersOf(ClusterModel model) =>
        [.. Enumerable.Range(0, model.K).Select(j => model.Center(j).ToArray())];
}
