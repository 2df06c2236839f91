namespace HybridCluster.Cli;

/// <summary>
/// Says in which columns each centre differs most from the mean of all centres, for a summary too wide to show them
/// whole. Differences are taken after scaling, so these are the columns that keep the clusters apart.
/// </summary>
internal sealed class Contrasts
{
    private const int MostColumns = 4;

    // A column that differs less than this share of the first is only noise beside it.
    private const double LeastShare = 0.2;

    private readonly ClusterModel model;
    private readonly bool isSparse;
    private readonly double[] scaledMean;
    private readonly double[] mean;

    /// <param name="model">The centres.</param>
    /// <param name="sizes">The rows of each cluster, which weigh its centre in the mean.</param>
    /// <param name="isSparse">
    /// Whether the rows are sparse. Then the terms that a cluster has say more than those it lacks.
    /// </param>
    public Contrasts(ClusterModel model, IReadOnlyList<long> sizes, bool isSparse)
    {
        this.model = model;
        this.isSparse = isSparse;
        scaledMean = new double[model.Columns];
        mean = new double[model.Columns];
        long rows = 0;
        for (int cluster = 0; cluster < model.K; cluster++)
            rows += sizes[cluster];
        for (int cluster = 0; cluster < model.K; cluster++)
        {
            double share = (double)sizes[cluster] / rows;
            var scaled = model.ScaledCenters[cluster];
            var center = model.Center(cluster);
            for (int column = 0; column < mean.Length; column++)
            {
                scaledMean[column] += share * scaled[column];
                mean[column] += share * center[column];
            }
        }
    }

    /// <summary>Adds a line for each of the first so many clusters.</summary>
    public void AddTo(Sheet sheet, int clusters)
    {
        sheet.Paragraph();
        sheet.Paragraph(
            model.K == 1
                ? "The largest values of the centre:"
                : "What sets each cluster apart (its centre, and in brackets the mean of all):"
        );
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            var columns = Strongest(cluster);
            string text =
                columns.Count > 0
                    ? string.Join(", ", columns.ConvertAll(column => Describe(cluster, column)))
                    : "nothing";
            sheet.Paragraph($"{cluster, 7}  {text}");
        }
    }

    private List<int> Strongest(int cluster)
    {
        var center = model.K == 1 ? model.Center(0) : model.ScaledCenters[cluster];
        double[] strengths = new double[center.Length];
        for (int column = 0; column < strengths.Length; column++)
            strengths[column] = center[column] - (model.K == 1 ? 0 : scaledMean[column]);
        if (!isSparse || !Array.Exists(strengths, difference => difference > 0))
            strengths = Array.ConvertAll(strengths, Math.Abs);

        List<int> columns = [];
        double least = double.Epsilon;
        while (columns.Count < MostColumns)
        {
            int best = 0;
            for (int column = 1; column < strengths.Length; column++)
                best = strengths[column] > strengths[best] ? column : best;
            if (strengths[best] < least)
                break;
            columns.Add(best);
            least = Math.Max(least, LeastShare * strengths[best]);
            strengths[best] = 0;
        }
        return columns;
    }

    private string Describe(int cluster, int column)
    {
        string name = model.ColumnNames?[column] ?? $"column {column + 1}";
        double value = model.Center(cluster)[column];
        if (model.K == 1)
            return $"{name} {Sheet.Number(value, 5)}";

        // Enough digits to tell the two apart.
        double closeness = Math.Abs(value / (value - mean[column]));
        int digits = 3 + (int)Math.Clamp(Math.Log10(closeness + 1), 0, 12);
        return $"{name} {Sheet.Number(value, digits)} ({Sheet.Number(mean[column], digits)})";
    }
}
