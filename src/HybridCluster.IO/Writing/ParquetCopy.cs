using ParquetSharp;
using ParquetSharp.Schema;

namespace HybridCluster.IO;

/// <summary>
/// Writes Parquet files again as one, with a column of clusters. Levels and stored values are copied without being
/// interpreted, so every type and all nesting stay as they were.
/// </summary>
internal static class ParquetCopy
{
    /// <summary>
    /// The files, if all sources are Parquet with the same columns of the same types; otherwise null.
    /// </summary>
    public static List<ParquetFile>? Files(List<Source> sources)
    {
        if (!sources.TrueForAll(source => source is ParquetSource))
            return null;
        var files = sources.ConvertAll(source => ((ParquetSource)source).File);
        return files.TrueForAll(file => files[0].Leaves.TrueForAll(leaf => Match(file, leaf) is not null))
            ? files
            : null;
    }

    /// <summary>Returns the names of the columns that were left out because they cannot be read.</summary>
    public static List<string> Write(Stream stream, List<ParquetFile> files, string name, int[] labels)
    {
        // A new schema takes its nodes away from the old one, so they come from a reader that is not used otherwise.
        using var donor = files[0].OpenReader();
        List<Node> nodes = [.. donor.FileMetaData.Schema.GroupNode.Fields];
        var unreadable = files[0].Leaves.Where(leaf => !CanRead(files, leaf)).Select(leaf => leaf.Root).ToHashSet();
        var leaves = files[0].Leaves.FindAll(leaf => !unreadable.Contains(leaf.Root));
        using var clusters = new PrimitiveNode(name, Repetition.Required, LogicalType.None(), PhysicalType.Int32);
        using var schema = new GroupNode(
            "schema",
            Repetition.Required,
            [.. nodes.Where((_, root) => !unreadable.Contains(root)), clusters]
        );

        var notes = unreadable.Count > 0 ? [] : ParquetNotes.WithColumn(files[0].Metadata, name);
        using var writer = ParquetWriter.Open(stream, schema, notes);
        int written = 0;
        foreach (var file in files)
        {
            for (int group = 0; group < file.GroupRows.Length; group++)
            {
                if (file.GroupRows[group] > 0)
                    CopyGroup(writer, file, group, leaves, labels.AsSpan(written, file.GroupRows[group]));
                written += file.GroupRows[group];
            }
        }
        writer.Close();
        return [.. unreadable.Select(root => nodes[root].Name)];
    }

    private static void CopyGroup(
        ParquetFileWriter writer,
        ParquetFile file,
        int group,
        List<ParquetLeaf> leaves,
        ReadOnlySpan<int> labels
    )
    {
        using var rows = writer.AppendRowGroup();
        foreach (var leaf in leaves)
        {
            using var chunk = file.OpenChunk(group, Match(file, leaf)!);
            using var column = rows.NextColumn();
            chunk.CopyTo(column);
        }
        using var clusters = (ColumnWriter<int>)rows.NextColumn();
        clusters.WriteBatch(labels);
    }

    /// <summary>The same leaf in a shard, where it may stand elsewhere.</summary>
    private static ParquetLeaf? Match(ParquetFile file, ParquetLeaf leaf)
    {
        if (file.Leaves.ElementAtOrDefault(leaf.Index) == leaf)
            return leaf;
        return file.Leaves.Find(other => other with { Index = leaf.Index, Root = leaf.Root } == leaf);
    }

    // The schema is written before the values, so a column that fails half-way must be known beforehand.
    private static bool CanRead(List<ParquetFile> files, ParquetLeaf leaf)
    {
        try
        {
            foreach (var file in files)
            {
                for (int group = 0; group < file.GroupRows.Length; group++)
                {
                    using var chunk = file.OpenChunk(group, Match(file, leaf)!);
                    while (file.GroupRows[group] > 0 && chunk.NextBatch())
                        continue;
                }
            }
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
