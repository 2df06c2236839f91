namespace HybridCluster.Cli;

/// <summary>What predict's MODEL stands for: a saved model, perhaps cut, or a file of centres.</summary>
internal sealed class Predictor
{
    public static readonly Operand Model = new(
        "MODEL",
        "A file from 'hybridcluster fit --model', or centres from anywhere, one a row, in any format of DATA."
    );
    public static readonly Flag Cut = new("-k", "N", "For a tree: cut it at N clusters first.");

    private readonly Arguments arguments;
    private readonly string path;
    private readonly SavedModel? saved;
    private readonly ClusterModel? model;
    private readonly Metric? metric;

    /// <summary>Checks the options and opens a saved model, before any data are read.</summary>
    public Predictor(Arguments arguments)
    {
        this.arguments = arguments;
        path = arguments.Text(Model);
        if (SeemsModel(path))
        {
            saved = new SavedModel(path);
            arguments.Forbid(
                $"is for a file of centres, and {path} is a model, which has its own metric.",
                CommonFlags.Metric,
                CommonFlags.MetricMatrix
            );
        }
        else if (Array.Find(arguments.Values(DataFlags.Data), HasModelMagic) is { } misplaced)
        {
            throw new InvalidInputException(
                $"{path} is not a HybridCluster model, but {misplaced} is. Give the model first, and then the data."
            );
        }
        else
        {
            metric = CommonFlags.ReadMetric(arguments);
        }

        model = saved?.Model;
        if (arguments.Integer(Cut, 1) is not { } k)
            return;
        if (model is not TreeModel tree)
        {
            throw new InvalidInputException(
                $"{Cut.Name} cuts a tree, but this model is flat. To merge its clusters, use "
                    + "'hybridcluster fit DATA --warm-start MODEL --merge-to N'."
            );
        }
        model = tree.Cut(k);
    }

    public bool IsTree => model is TreeModel;

    /// <summary>Reads the data in the model's columns.</summary>
    public LoadedData Read()
    {
        string[] paths = arguments.Values(DataFlags.Data);
        var options = DataFlags.Options(arguments);
        if (saved is not null)
            return saved.Read(paths, options, arguments.Cancellation);

        // Where the data have all of the centres' columns by name, their other columns are passed over.
        using var centers = ReadCenters();
        var names = centers.Data.ColumnNames;
        options = options with
        {
            Width = centers.Data.IsSparse ? null : centers.Data.Columns,
            PickColumns = source =>
                names is null || source.Names is null ? null : new ColumnMatch(names, source.Names).Places,
        };
        return DataFlags.Read(paths, options, scaleMatters: false, arguments.Cancellation);
    }

    /// <summary>The model, for data from <see cref="Read"/>.</summary>
    public ClusterModel ModelFor(LoadedData loaded)
    {
        if (model is not null)
            return model;
        var centers = CentersFile.Read(path, loaded, arguments.Cancellation);
        try
        {
            return KMeansModel.FromCenters(centers, metric);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException($"In the centres of {path}: {refusal.Message}", refusal);
        }
    }

    // What is missing, empty or a pipe cannot be looked into, and is left for the model's reader to open or refuse.
    private static bool SeemsModel(string path) =>
        Path.GetExtension(path) == ".model" || FirstBytes(path).Length == 0 || HasModelMagic(path);

    // A damaged model must be refused as one, so the start of its magic is enough.
    private static bool HasModelMagic(string path) =>
        FirstBytes(path) is [>= 0x80, .. var rest] && rest.AsSpan().IndexOf("HCM"u8) >= 0;

    private static byte[] FirstBytes(string path)
    {
        // A pipe has no length, and must not be opened twice.
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return [];
        try
        {
            using var file = File.OpenRead(path);
            byte[] start = new byte[8];
            return file.CanSeek ? start[..file.Read(start)] : [];
        }
        catch (UnauthorizedAccessException)
        {
            return [];
        }
    }

    private LoadedData ReadCenters()
    {
        try
        {
            return CentersFile.Open(path, null, arguments.Cancellation);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException(
                $"{path} is not a HybridCluster model, and cannot be read as centres. {refusal.Message}",
                refusal
            );
        }
    }
}
