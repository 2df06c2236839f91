namespace HybridCluster.IO;

/// <summary>Goes through the rows of one field in one row group.</summary>
/// <remarks>
/// A field is one leaf, or the four of a vector of Spark ML: its type (0 if sparse), and its size, indices and values.
/// A dense vector has only the first and the last.
/// </remarks>
internal sealed class ParquetFieldReader : IDisposable
{
    private readonly ParquetFile file;
    private readonly ParquetLeaf[] leaves;
    private readonly List<ParquetChunk> chunks = [];
    private readonly double[] values;
    private readonly double[] places;

    /// <param name="file">The file.</param>
    /// <param name="group">The row group.</param>
    /// <param name="leaves">The field's leaves.</param>
    /// <param name="room">The most numbers to keep of a row.</param>
    public ParquetFieldReader(ParquetFile file, int group, ParquetLeaf[] leaves, int room)
    {
        this.file = file;
        this.leaves = leaves;
        values = new double[room];
        places = leaves.Length > 1 ? new double[room] : [];
        foreach (var leaf in leaves)
            chunks.Add(file.OpenChunk(group, leaf));
    }

    /// <summary>
    /// The length of the row's list or vector: 1 for a single value, and 0 for a null or an empty list.
    /// </summary>
    public int Length { get; private set; }

    /// <summary>The numbers that the row stores.</summary>
    public int Stored { get; private set; }

    /// <summary>Whether the row is a sparse vector, whose other numbers are 0.</summary>
    public bool IsSparse { get; private set; }

    public bool IsVector => leaves.Length > 1;

    public double Number(int entry) => values[entry];

    public int Place(int entry) => IsSparse ? (int)places[entry] : entry;

    /// <summary>The number at a place of the row; NaN if it is missing.</summary>
    public double At(int place)
    {
        if (!IsSparse)
            return Length > 0 ? values[place] : double.NaN;
        int entry = places.AsSpan(0, Stored).BinarySearch((double)place);
        return entry < 0 ? 0 : values[entry];
    }

    /// <summary>Reads the next row as numbers.</summary>
    public void ReadNumbers()
    {
        Stored = chunks[^1].ReadNumbers(values);
        Length = Stored;
        if (IsVector)
            ReadVectorShape();
    }

    /// <summary>Reads the next row of a field that is one leaf as typed values.</summary>
    public List<object?> ReadValues() => chunks[0].ReadValues();

    public void ExpectEnd() => chunks.ForEach(chunk => chunk.ExpectEnd());

    public void Dispose() => chunks.ForEach(chunk => chunk.Dispose());

    private void ReadVectorShape()
    {
        double type = double.NaN;
        double size = 0;
        chunks[0].ReadNumbers(new(ref type));
        chunks[1].ReadNumbers(new(ref size));
        int indices = chunks[2].ReadNumbers(places);
        IsSparse = type == 0;
        if (!IsSparse)
            return;
        bool fits = size is >= 0 and <= int.MaxValue && indices == Stored && Stored <= size;
        for (int entry = 0; entry < Math.Min(indices, places.Length); entry++)
            fits &= places[entry] < size && places[entry] >= (entry > 0 ? places[entry - 1] + 1 : 0);
        if (!fits)
            throw file.Unreadable(leaves[2], "A sparse vector's indices do not fit its size or values.");
        Length = (int)size;
    }
}
