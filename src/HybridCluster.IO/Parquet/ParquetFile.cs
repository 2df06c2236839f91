using ParquetSharp;

namespace HybridCluster.IO;

/// <summary>A Parquet file, opened by Apache Arrow's reader and held to the limits.</summary>
internal sealed class ParquetFile : IDisposable
{
    private readonly ArrowStreams streams = new();
    private readonly ParquetFileReader reader;

    // See ParquetFooter.WithWideIntegers.
    private ParquetFileReader? widened;

    public ParquetFile(Input input)
    {
        Input = input;
        ParquetFooter.CheckDepth(input);
        reader = OpenReader();
        var footer = reader.FileMetaData;
        Leaves = ParquetLeaf.All(footer.Schema);
        Metadata = footer.KeyValueMetadata;
        GroupRows = new int[footer.NumRowGroups];
        long expanded = 0;
        for (int index = 0; index < GroupRows.Length; index++)
            GroupRows[index] = CheckGroup(index, ref expanded);
    }

    public Input Input { get; }

    public List<ParquetLeaf> Leaves { get; }

    /// <summary>What the writer noted beside the schema.</summary>
    public IReadOnlyDictionary<string, string> Metadata { get; }

    /// <summary>The rows in each row group.</summary>
    public int[] GroupRows { get; }

    /// <summary>A reader of its own, which the caller disposes.</summary>
    public ParquetFileReader OpenReader() => Open(new JoinedStream(Input.Rewind(), []));

    public ParquetChunk OpenChunk(int group, ParquetLeaf leaf)
    {
        RowGroupReader? rows = null;
        try
        {
            rows = reader.RowGroup(group);
            if (leaf.Type.Physical == PhysicalType.Int32 && HasOnlyDeltas(rows, leaf))
            {
                rows.Dispose();
                widened ??= Open(ParquetFooter.WithWideIntegers(Input));
                rows = widened.RowGroup(group);
            }
            return new(this, leaf, rows);
        }
        catch (Exception failure) when (failure is ParquetException or InvalidDataException)
        {
            rows?.Dispose();
            throw Unreadable(leaf, failure.Message, failure);
        }
    }

    /// <summary>Whether the footer's statistics count a null in every row of a leaf that is no list.</summary>
    public bool HasOnlyNulls(ParquetLeaf leaf)
    {
        try
        {
            for (int index = 0; index < GroupRows.Length; index++)
            {
                using var group = reader.RowGroup(index);
                using var chunk = group.MetaData.GetColumnChunkMetaData(leaf.Index);
                using var statistics = chunk.IsStatsSet ? chunk.Statistics : null;
                if ((statistics?.NullCount ?? 0) != GroupRows[index])
                    return false;
            }
            return true;
        }
        catch (ParquetException)
        {
            // Damaged statistics say nothing, and the values may be whole.
            return false;
        }
    }

    public InvalidInputException Unreadable(ParquetLeaf leaf, string fault, Exception? cause = null)
    {
        // ParquetSharp puts the name of a C++ type before Arrow's words.
        string words = fault.Split("(message: '")[^1].TrimEnd('\'', ')');
        return Input.Refuse(
            $"the column {Wording.Quote(leaf.Name)} is damaged, or uses a feature that cannot be read "
                + $"({Wording.Quote(words)}). Save the file again, or leave the column out with ReadOptions.Ignore.",
            cause
        );
    }

    public void Dispose()
    {
        reader.Dispose();
        widened?.Dispose();
        streams.Close();
    }

    private ParquetFileReader Open(Stream stream)
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        properties.EnableBufferedStream();
        properties.BufferSize = 1 << 16;
        return new(streams.Add(stream), properties);
    }

    // The other two encode the levels.
    private static bool HasOnlyDeltas(RowGroupReader rows, ParquetLeaf leaf)
    {
        using var chunk = rows.MetaData.GetColumnChunkMetaData(leaf.Index);
        var encodings = chunk.Encodings;
        return Array.Exists(encodings, encoding => encoding == Encoding.DeltaBinaryPacked)
            && Array.TrueForAll(encodings, encoding =>
                encoding is Encoding.DeltaBinaryPacked or Encoding.Rle or Encoding.BitPacked
            );
    }

    /// <summary>The rows of a group, once its promises have been held against the file's size.</summary>
    private int CheckGroup(int index, ref long expanded)
    {
        using var group = reader.RowGroup(index);
        long rows = group.MetaData.NumRows;
        long mostValues = Math.Max(Limits.UnbackedLength, 1000 * Input.Length);
        bool plausible = rows is >= 0 and <= int.MaxValue && group.MetaData.NumColumns == Leaves.Count;
        for (int leaf = 0; plausible && leaf < Leaves.Count; leaf++)
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            using var chunk = group.MetaData.GetColumnChunkMetaData(leaf);
            plausible =
                chunk.NumValues >= rows && chunk.NumValues <= mostValues && chunk.TotalCompressedSize <= Input.Length;
            expanded += Math.Clamp(chunk.TotalUncompressedSize, 0, Limits.ExpandedBytes + 1);
            Limits.CheckExpansion(Input.Name, Input.Length, expanded);
        }
        if (!plausible)
            throw Input.Refuse("its footer promises more than the file holds. It is damaged: copy or save it again.");
        return (int)rows;
    }
}
