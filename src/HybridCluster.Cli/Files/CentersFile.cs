using System.Globalization;
using HybridCluster.Data;

namespace HybridCluster.Cli;

/// <summary>Reads centres, one a row, and lines their columns up with the data's.</summary>
internal static class CentersFile
{
    public static Dataset Read(string path, LoadedData loaded, CancellationToken cancellation)
    {
        var data = loaded.Data;
        var options = new ReadOptions
        {
            Width = data.Columns,
            FirstIndex = loaded.FirstIndex,
            PickColumns = source =>
                data.ColumnNames is null || source.Names is null ? null : Match(data.ColumnNames, source),
        };
        using var file = Open(path, options, cancellation);
        var centers = file.Data;
        if (centers.Columns != data.Columns)
            throw new InvalidInputException(
                $"{path}: its centres have {Wording.Count(centers.Columns, "column")}, but the data have "
                    + $"{data.Columns}. Give one centre a row."
            );
        if (centers.ColumnNames is not null || centers.Rows < 2)
            return centers;
        if (StartsWithNames(centers, data.ColumnNames))
            return WithoutFirstRow(centers);
        if (centers.Columns == 2 && file.Shards.Sources[0] is CsvSource && StartsWithNames(centers, ["0", "1"]))
        {
            Terminal.Notice(
                $"{path}: its first row, 0 and 1, is read as a centre. If it is the header that pandas writes, "
                    + "delete it."
            );
        }
        return centers;
    }

    /// <summary>Reads the file as it is. A refusal may advise options, which do not reach this file.</summary>
    public static LoadedData Open(string path, ReadOptions? options, CancellationToken cancellation)
    {
        try
        {
            return DataFile.Read(path, options, cancellation);
        }
        catch (InvalidInputException refusal) when (refusal.Message.Contains("ReadOptions.", StringComparison.Ordinal))
        {
            throw new InvalidInputException(
                $"{refusal.Message} But options for reading apply to DATA alone, so a file of centres must be mended.",
                refusal
            );
        }
    }

    private static int[]? Match(IReadOnlyList<string> names, Source source)
    {
        var matched = new ColumnMatch(names, source.Names!);
        if (matched.Places is null)
            Terminal.Notice($"{source.Input.Name}: {matched.Fault} Its columns are taken in the order of the data's.");
        return matched.Places;
    }

    // Names that are numbers, such as years, cannot be told from a centre by the file alone.
    private static bool StartsWithNames(Dataset centers, IReadOnlyList<string>? names)
    {
        double[] first = new double[centers.Columns];
        centers.CopyRow(0, first);
        return names is not null
            && names
                .Zip(first)
                .All(pair =>
                    double.TryParse(pair.First, CultureInfo.InvariantCulture, out double name) && name == pair.Second
                );
    }

    private static Dataset WithoutFirstRow(Dataset centers)
    {
        var rest = new Centers(centers.Rows - 1, centers.Columns);
        for (int row = 1; row < centers.Rows; row++)
            centers.CopyRow(row, rest[row - 1]);
        return Dataset.Dense(rest.Values, rest.Columns);
    }
}
