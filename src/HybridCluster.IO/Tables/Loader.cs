namespace HybridCluster.IO;

/// <summary>The steps that all formats share between reading rows and handing out a data set.</summary>
internal static class Loader
{
    public static LoadedData Load(Shards shards, ReadOptions options, CancellationToken cancellation)
    {
        var table = shards.Read(options.Part, options.Parts);
        var first = shards.Sources[0];
        var plan = shards.Plan;
        if (shards.TotalRows == 0)
            throw first.Input.Refuse("it has no rows of data.");

        if (options.Weights is not null && plan.Weights == ColumnPlan.None)
        {
            table.Weights.AddRange(
                ColumnFile.ReadNumbers(options.Weights, shards.TotalRows, shards.FirstRow, shards.Rows, cancellation)
            );
        }
        bool truthIsFile = options.Truth is not null && plan.Truth == ColumnPlan.None;
        var labels = truthIsFile ? ColumnFile.ReadLabels(options.Truth!, shards.TotalRows, cancellation) : table.Truth;

        List<Notice> notices = shards.Notices();
        var gaps = new Gaps(table, shards, options, cancellation);
        if (gaps.Resolve() is { } mended)
            notices.Add(new(NoticeKind.Reading, mended));
        int swamping = ScaleCheck.Find(table.Features);
        if (swamping >= 0)
            notices.Add(Swamps(first, plan[swamping]));

        var data = table.Features.ToDataset();
        if (first.Names is not null)
            data = data.WithColumnNames(FeatureNames(first, plan));
        if (options.Weights is not null)
            data = data.WithWeights(KeptWeights(table, gaps.Kept));

        LabelSet? truth = null;
        if (options.Truth is not null)
        {
            const string Unknown = "The rows whose true class is blank or NA count as one class of their own.";
            truth = labels.ToSet(truthIsFile ? (int)shards.FirstRow : 0, shards.Rows, gaps.Kept);
            if (truth.Names.Contains(LabelList.Unknown))
                notices.Add(new(NoticeKind.Reading, Unknown));
        }
        return new(shards, data, gaps.Kept, truth, notices);
    }

    private static Notice Swamps(Source source, int column) =>
        new(
            NoticeKind.Scale,
            $"{source.Input.Name}: {source.DescribeColumn(column)} varies so much more than the others that it alone "
                + "decides the clusters. Use Scaling.ZScore to give all columns an equal say, or leave it out with "
                + "ReadOptions.Ignore."
        );

    private static double[] KeptWeights(Table table, int[]? kept)
    {
        double[] weights = new double[table.Features.Rows];
        for (int row = 0; row < weights.Length; row++)
            weights[row] = table.Weights[kept?[row] ?? row];
        return weights;
    }

    // A column without a name goes by its number, which finds it again as an option.
    private static string[] FeatureNames(Source source, ColumnPlan plan)
    {
        string[] names = new string[plan.Count(source)];
        for (int i = 0; i < names.Length; i++)
            names[i] = source.Names![plan[i]] is { Length: > 0 } name ? name : $"{plan[i] + 1}";
        return names;
    }
}
