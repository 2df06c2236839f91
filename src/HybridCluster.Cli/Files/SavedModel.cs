using System.Globalization;
using HybridCluster.Storage;

namespace HybridCluster.Cli;

/// <summary>
/// A model file as the tool uses it. Its notes say where in the training file the columns were, so that it can find
/// them in another.
/// </summary>
internal sealed class SavedModel
{
    private const string FileWidth = "file_width";
    private const string FileColumns = "file_columns";
    private const string FirstIndex = "first_index";
    private const string MissingValue = "missing_value";

    private readonly ModelFile file;

    public SavedModel(string path)
    {
        if (!File.Exists(path))
            throw new InvalidInputException(
                $"{path}: there is no such model file. Make one with 'hybridcluster fit DATA --model FILE'."
            );
        try
        {
            file = ModelFile.Read(path, generator: null);
        }
        catch (UnauthorizedAccessException failure)
        {
            throw new InvalidInputException($"{path}: permission to read it is denied.", failure);
        }
        Model = ClusterModel.From(file.Model);
    }

    public ClusterModel Model { get; }

    private string NameList => Model.ColumnNames is null ? "" : $" ({Wording.List(Model.ColumnNames)})";

    public static void Write(OutputFile output, ClusterModel model, LoadedData training, double[] means)
    {
        List<string> notes = [];
        if (training.Shards.Plan.Features is { } columns)
        {
            notes.Add($"{FileWidth}={training.Shards.Sources[0].Width}");
            notes.Add($"{FileColumns}={string.Join(',', Array.ConvertAll(columns, column => column + 1))}");
        }
        if (training.FirstIndex is { } first)
            notes.Add($"{FirstIndex}={first}");
        foreach (string mark in training.Shards.MissingMarks)
            notes.Add($"{MissingValue}={mark}");
        new ModelFile(model.WithTrainingMeans(means).ToStored(), notes).Write(output.Stream);
    }

    /// <summary>
    /// Reads the model's columns from a file: by name, or else from where they were in the training file, unless the
    /// user names them.
    /// </summary>
    public LoadedData Read(string[] paths, ReadOptions options, CancellationToken cancellation)
    {
        var loaded = DataFlags.Read(
            paths,
            options with
            {
                Width = Number(FileWidth) ?? Model.Columns,
                FirstIndex = options.FirstIndex ?? Number(FirstIndex),
                MissingMarks = options.MissingMarks ?? [.. Notes(MissingValue)],
                TrainingMeans = Model.TrainingMeans,
                KnownNames = Model.ColumnNames,
                PickColumns = FindColumns,
            },
            scaleMatters: false,
            cancellation
        );
        var first = loaded.Shards.Sources[0];
        if (loaded.Data.Columns != Model.Columns)
        {
            using (loaded)
                throw first.Input.Refuse(
                    $"it has {Wording.Count(loaded.Data.Columns, "column")} to use, but the model has "
                        + $"{Model.Columns}{NameList}. Pick them, in the model's order, with --columns."
                );
        }
        if (Model.ColumnNames is not null && first.Names is null && options.Columns is null)
            Terminal.Notice(
                $"{first.Input.Name} has no column names, so its columns are taken to be in the model's "
                    + $"order{NameList}."
            );
        return loaded;
    }

    private int[]? FindColumns(Source source) =>
        Model.ColumnNames is { } names && source.Names is not null ? ByName(names, source) : ByPlace(source);

    private int[] ByName(IReadOnlyList<string> names, Source source)
    {
        var matched = new ColumnMatch(names, source.Names!, ByPlace(source));
        return matched.Places
            ?? throw source.Input.Refuse(
                $"{matched.Fault} The model's columns are {Wording.List(names)}. "
                    + "If they have other names here, list those in the same order with --columns."
            );
    }

    private int[]? ByPlace(Source source)
    {
        if (Number(FileWidth) != source.Width || Note(FileColumns) is not { } list)
            return null;
        int[] places = Array.ConvertAll(list.Split(','), number => (Parse(number) ?? 0) - 1);
        return places.Length == Model.Columns && Array.TrueForAll(places, place => (uint)place < source.Width)
            ? places
            : null;
    }

    private static int? Parse(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private int? Number(string key) => Parse(Note(key));

    private string? Note(string key) => Notes(key).FirstOrDefault();

    private IEnumerable<string> Notes(string key) =>
        file
            .Notes.Where(note => note.StartsWith(key + "=", StringComparison.Ordinal))
            .Select(note => note[(key.Length + 1)..]);
}
