namespace HybridCluster.IO;

/// <summary>Which of a source's columns become the features, the weights and the truth.</summary>
/// <param name="Features">The source's column for each feature; null takes all, in place.</param>
/// <param name="Weights">The column of the weights, or <see cref="None"/>.</param>
/// <param name="Truth">The column of the classes, <see cref="None"/> or <see cref="OwnLabels"/>.</param>
internal sealed record ColumnPlan(int[]? Features, int Weights = ColumnPlan.None, int Truth = ColumnPlan.None)
{
    public const int None = -1;
    public const int OwnLabels = -2;

    /// <summary>The source's column for a feature.</summary>
    public int this[int feature] => Features?[feature] ?? feature;

    public static ColumnPlan Choose(Source source, ReadOptions options)
    {
        int[]? picked = options.Columns is null ? options.PickColumns?.Invoke(source) : null;
        var finder = new ColumnFinder(source);
        int weights = finder.ColumnOrFile(options.Weights, "ReadOptions.Weights");
        bool wantsOwnLabels = source.HasOwnLabels && ColumnNames.Key(options.Truth ?? "") is "LABEL" or "CLASS";
        int truth = wantsOwnLabels ? OwnLabels : finder.ColumnOrFile(options.Truth, "ReadOptions.Truth");
        bool userChose = options.Columns is not null || options.Ignore is not null || weights >= 0 || truth >= 0;
        if (source.Fields.Length == 0 && picked is null && !userChose)
            return new(null, weights, truth);

        bool[] taken = new bool[source.Width];
        foreach (int column in finder.All(options.Ignore ?? [], "ReadOptions.Ignore"))
            taken[column] = true;
        if (weights >= 0)
            taken[weights] = true;
        if (truth >= 0)
            taken[truth] = true;

        List<int> features;
        if (picked is not null)
            features = [.. picked];
        else if (options.Columns is not null)
            features = Named(source, finder.All(options.Columns, "ReadOptions.Columns"), taken);
        else
            features = Numeric(source, taken);
        if (features.Count == 0)
            throw NoFeatures(source, userChose);

        bool inPlace = features.Count == source.Width;
        for (int i = 0; i < features.Count; i++)
            inPlace &= features[i] == i;
        return new(inPlace ? null : [.. features], weights, truth);
    }

    public int Count(Source source) => Features?.Length ?? source.Width;

    /// <summary>For each of the source's columns, its feature or -1.</summary>
    public int[] Targets(Source source)
    {
        int[] targets = new int[source.Width];
        Array.Fill(targets, -1);
        for (int feature = 0; feature < Count(source); feature++)
            targets[this[feature]] = feature;
        return targets;
    }

    /// <summary>The same columns in another shard, where they may stand in another order.</summary>
    public ColumnPlan For(Source shard, Source first)
    {
        if (shard.Width != first.Width || (shard.Names is null) != (first.Names is null))
        {
            throw shard.Input.Refuse(
                $"it has {Shape(shard)}, but {first.Input.Name} has {Shape(first)}. All shards need the same columns."
            );
        }
        if (first.Names is null || first.Names.AsSpan().SequenceEqual(shard.Names))
            return this;
        var finder = new ColumnFinder(shard);
        int[] features = new int[Count(first)];
        for (int i = 0; i < features.Length; i++)
            features[i] = Same(this[i]);
        return new(features, Same(Weights), Same(Truth));

        int Same(int column) => column < 0 ? column : finder.One(first.Names[column], first.Input.Name);

        static string Shape(Source source) =>
            Wording.Count(source.Width, "column") + (source.Names is null ? " without names" : " with names");
    }

    private static List<int> Named(Source source, List<int> named, bool[] taken)
    {
        List<int> features = [];
        bool[] seen = new bool[source.Width];
        foreach (int column in named)
        {
            if (seen[column])
            {
                throw source.Input.Refuse(
                    $"ReadOptions.Columns names {source.DescribeColumn(column)} twice. Name it once."
                );
            }
            seen[column] = true;
            if (!taken[column])
                features.Add(column);
        }
        return features;
    }

    /// <summary>The columns of numbers, with notices of the others and of those that may be IDs.</summary>
    private static List<int> Numeric(Source source, bool[] taken)
    {
        List<int> features = [];
        List<int> suspects = [];
        List<string> leftOut = [];
        for (int column = 0; column < source.Width; column++)
        {
            if (taken[column])
                continue;
            var field = source.Fields.Length > 0 ? source.Fields[source.FieldOf(column)] : null;
            if (field is null or { Kind: ColumnKind.Number })
            {
                features.Add(column);
                if (field is { MayBeIdentifier: true })
                    suspects.Add(column);
                continue;
            }
            bool isSpacer = field is { Kind: ColumnKind.Empty, Name: "" } && source.Names is not null;
            if (isSpacer || column > source.FirstColumnOf(source.FieldOf(column)))
                continue;
            string name = field.Name.Length > 0 ? Wording.Quote(field.Name) : $"column {column + 1}";
            leftOut.Add($"{name} ({field.Describe()})");
        }

        if (leftOut.Count > 0)
            source.Note($"left out {Wording.List(leftOut, quote: false)}.");
        const int MostSuspectsTold = 5;
        for (int i = 0; features.Count > 1 && i < Math.Min(suspects.Count, MostSuspectsTold); i++)
        {
            source.Note(
                $"{source.DescribeColumn(suspects[i])} looks like row numbers or IDs, but counts as data. "
                    + $"If it is no measurement, give ReadOptions.Ignore = [\"{suspects[i] + 1}\"]."
            );
        }
        return features;
    }

    private static InvalidInputException NoFeatures(Source source, bool userChose)
    {
        if (userChose)
        {
            return source.Input.Refuse(
                "no column of numbers is left to cluster. "
                    + "Check ReadOptions.Columns, ReadOptions.Ignore, ReadOptions.Weights and ReadOptions.Truth."
            );
        }
        string[] fields = Array.ConvertAll(source.Fields, field => $"{Wording.Quote(field.Name)}: {field.Describe()}");
        string columns = source.Names is null ? "" : $" (the columns are {Wording.List(fields, quote: false)})";
        return source.Input.Refuse(
            $"no column holds numbers{columns}. If some should, name them with ReadOptions.Columns to see the first "
                + "cell at fault, or give ReadOptions.Separator."
        );
    }
}
