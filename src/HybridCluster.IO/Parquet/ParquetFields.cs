using System.Runtime.CompilerServices;
using System.Text.Json;
using ParquetSharp;

namespace HybridCluster.IO;

/// <summary>Groups the leaves of a Parquet file into fields, and tells what each holds.</summary>
internal sealed class ParquetFields
{
    // Vectors this long that start sparse, as those of hashed terms do, are kept sparse.
    private const int ShortestSparse = 1000;

    private readonly ParquetFile file;
    private readonly HashSet<string> indexNames;

    public ParquetFields(ParquetFile file)
    {
        this.file = file;
        indexNames = file.Metadata.TryGetValue("pandas", out string? notes) ? PandasIndex(notes) : [];
        for (int next = 0; next < file.Leaves.Count; next += Leaves[^1].Length)
            Leaves.Add(StartsVector(next) ? [.. file.Leaves.GetRange(next, 4)] : [file.Leaves[next]]);
        string[] names = [.. Leaves.ConvertAll(NameOf)];
        Fields = new Field[names.Length];
        for (int index = 0; index < names.Length; index++)
            Fields[index] = Describe(index, names);
    }

    public Field[] Fields { get; }

    /// <summary>The leaves of each field.</summary>
    public List<ParquetLeaf[]> Leaves { get; } = [];

    /// <summary>The fields whose rows should be held as sparse.</summary>
    public List<int> Sparse { get; } = [];

    private static string NameOf(ParquetLeaf[] leaves) =>
        leaves.Length > 1 ? leaves[0].Name[..^".type".Length] : leaves[0].Name;

    // Apart, so that other files do not load the assembly for JSON.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static HashSet<string> PandasIndex(string notes)
    {
        HashSet<string> names = [];
        try
        {
            using var json = JsonDocument.Parse(notes);

            // A range of row numbers is described by an object, and has no column.
            foreach (var index in json.RootElement.GetProperty("index_columns").EnumerateArray())
            {
                if (index.ValueKind == JsonValueKind.String)
                    names.Add(index.GetString()!);
            }
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // Notes that pandas could not read either name no index.
        }
        return names;
    }

    private bool StartsVector(int first)
    {
        string name = file.Leaves[first].Name;
        if (!name.EndsWith(".type", StringComparison.Ordinal) || first + 4 > file.Leaves.Count)
            return false;
        return Is(0, "type", LeafShape.One)
            && Is(1, "size", LeafShape.One)
            && Is(2, "indices", LeafShape.List)
            && Is(3, "values", LeafShape.List);

        bool Is(int offset, string part, LeafShape shape)
        {
            var leaf = file.Leaves[first + offset];
            return leaf.Name == name[..^"type".Length] + part
                && leaf.Shape == shape
                && leaf.Type.Kind == ColumnKind.Number;
        }
    }

    private Field Describe(int index, string[] names)
    {
        string name = names[index];
        var leaf = Leaves[index][^1];
        if (leaf.Shape == LeafShape.Nested)
            return new(name, ColumnKind.Text, "part of a map, a variant or a nested list");
        if (leaf is { Shape: LeafShape.One, Type.Physical: PhysicalType.Boolean })
            return Field.OfText(name, bool.TrueString);
        var field = new Field(name, leaf.Type.Kind);
        if (field.Kind != ColumnKind.Number)
            return field;
        if (name.StartsWith("__index_level_", StringComparison.Ordinal) || name == "__null_dask_index__")
            return field with { Kind = ColumnKind.Identifier };
        if (indexNames.Contains(name))
            return new(name, ColumnKind.Identifier, "the index of pandas");
        try
        {
            if (leaf.Shape == LeafShape.List)
                return leaf.Type.IsWhole && LengthsDiffer(index)
                    ? Field.OfUnequalLists(name)
                    : WithListLength(field, index);
            if (file.HasOnlyNulls(leaf))
                return field with { Kind = ColumnKind.Empty };

            // A sample of every column would cost as much as reading a wide file.
            bool isSuspect = index == 0 || Identifiers.IsSuspect(name);
            return isSuspect ? Identifiers.Judge(field, FirstValues(index), isFirst: index == 0, names) : field;
        }
        catch (InvalidInputException)
        {
            // The fault is told if the field turns out to be needed.
            return field;
        }
    }

    // Whole numbers in lists of many lengths are tags or tokens. An embedding of another length is a fault.
    private bool LengthsDiffer(int index)
    {
        var lengths = Rows(index).Take(Identifiers.SampledRows).Select(row => row.Length);
        return lengths.Where(length => length > 0).Distinct().Skip(1).Any();
    }

    /// <summary>The first list that has items sets the length for all.</summary>
    private Field WithListLength(Field field, int index)
    {
        foreach (var row in Rows(index))
        {
            if (row.Length == 0)
                continue;
            if (row.Length > Limits.TableColumns)
                return new(field.Name, ColumnKind.Text, $"lists above the limit of {Limits.TableColumns} values");
            if (row.IsSparse && row.Length >= ShortestSparse)
                Sparse.Add(index);
            return field with { ListLength = row.Length };
        }
        return field with { Kind = ColumnKind.Empty };
    }

    private double[] FirstValues(int index)
    {
        List<double> values = [];
        foreach (var row in Rows(index))
        {
            values.Add(row.At(0));
            if (values.Count == Identifiers.SampledRows)
                break;
        }
        return [.. values];
    }

    private IEnumerable<ParquetFieldReader> Rows(int index)
    {
        for (int group = 0; group < file.GroupRows.Length; group++)
        {
            using var reader = new ParquetFieldReader(file, group, Leaves[index], room: 1);
            for (int row = 0; row < file.GroupRows[group]; row++)
            {
                reader.ReadNumbers();
                yield return reader;
            }
        }
    }
}
