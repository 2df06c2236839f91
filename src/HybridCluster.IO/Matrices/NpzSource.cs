namespace HybridCluster.IO;

/// <summary>A matrix from scipy.sparse.save_npz, in any of the formats that it writes.</summary>
internal sealed class NpzSource : MatrixSource
{
    private readonly string format;

    private NpzSource(Input input, Archive archive)
        : base(input)
    {
        using (var member = archive.Extract("format.npy"))
            format = string.Concat(new NpyArray(member).Texts());
        if (format is not ("csr" or "csc" or "coo" or "bsr" or "dia"))
            throw input.Refuse($"its sparse format {Wording.Quote(format)} is not known. Save matrix.tocsr().");
        using var shape = Member(archive, "shape", out _);
        if (shape.Rows != 2)
            throw input.Refuse(
                $"its shape has {Wording.Count(shape.Rows, "dimension")}. Save a matrix of rows and columns."
            );
        SetShape(Whole(shape, 0, int.MaxValue), Whole(shape, 1, int.MaxValue));
        if (Height > Math.Max(Limits.UnbackedLength, 100 * input.Length))
            throw input.Refuse(
                $"it promises {Height} rows, more than its {input.Length} bytes can hold. The file is damaged."
            );
    }

    public override bool IsSparse => true;

    /// <summary>Opens a sparse matrix, or else one array of those that numpy.savez wrote.</summary>
    public static Source Open(Input input, ReadOptions options)
    {
        using var archive = new Archive(input);
        if (archive.Names.Contains("format.npy") && archive.Names.Contains("shape.npy"))
            return new NpzSource(input, archive);
        var arrays = archive
            .Names.FindAll(name => name.EndsWith(".npy", StringComparison.Ordinal))
            .ConvertAll(name => name[..^4]);
        if (arrays.Count == 0)
            throw input.Refuse(
                "it is a zip archive, but neither .npz nor .xlsx. Unpack it, or save the table as .xlsx or CSV."
            );
        string? chosen = options.Sheet ?? (arrays.Count == 1 ? arrays[0] : null);
        if (chosen is null || !arrays.Contains(chosen))
            throw input.Refuse($"it holds the arrays {Wording.List(arrays)}. Name one of them with ReadOptions.Sheet.");
        var member = archive.Extract(chosen + ".npy");
        input.Dispose();
        return new NpySource(member);
    }

    protected override Matrix Load(long first, long count)
    {
        using var archive = new Archive(Input);
        using var data = Member(archive, "data", out long[] dataShape, values: true);
        using var triplets = new Triplets(first, count);
        if (format == "coo")
            AddCoordinates(archive, data, triplets);
        else if (format == "dia")
            AddDiagonals(archive, data, dataShape, triplets);
        else
            AddCompressed(archive, data, dataShape, triplets);
        return triplets.ToMatrix(Width, data.IsSingle, Input.Cancellation);
    }

    private void AddCoordinates(Archive archive, Matrix data, Triplets triplets)
    {
        // Newer versions may store both coordinates in one array of two rows.
        bool joined = archive.Names.Contains("coords.npy");
        using var rows = Member(archive, joined ? "coords" : "row", out _);
        using var columns = joined ? null : Member(archive, "col", out _);
        if (rows.Rows + (long)(columns?.Rows ?? 0) != 2L * data.Rows || (!joined && rows.Rows != data.Rows))
            throw Inconsistent();
        for (long i = 0; i < data.Rows; i++)
            triplets.Add(
                Whole(rows, i, Height - 1),
                Whole(columns ?? rows, joined ? data.Rows + i : i, Width - 1),
                data[i]
            );
    }

    private void AddDiagonals(Archive archive, Matrix data, long[] shape, Triplets triplets)
    {
        using var offsets = Member(archive, "offsets", out _);
        if (shape is not [var diagonals, var length] || diagonals != offsets.Rows)
            throw Inconsistent();
        for (long i = 0; i < data.Rows; i++)
        {
            double row = i % length - offsets[i / length];
            if (i % length < Width && row >= 0 && row < Height && data[i] != 0)
                triplets.Add((long)row, i % length, data[i]);
        }
    }

    // CSR is BSR with blocks of one value, and CSC is CSR transposed.
    private void AddCompressed(Archive archive, Matrix data, long[] shape, Triplets triplets)
    {
        using Matrix starts = Member(archive, "indptr", out _);
        using Matrix indices = Member(archive, "indices", out _);
        if (format == "bsr" && shape is not [_, > 0, > 0])
            throw Inconsistent();
        long high = format == "bsr" ? shape[1] : 1;
        long wide = format == "bsr" ? shape[2] : 1;
        var (major, minor) = format == "csc" ? (Width, Height) : (Height / high, Width / wide);
        if (starts.Rows != major + 1 || (double)indices.Rows * high * wide != data.Rows || starts[0] != 0)
            throw Inconsistent();
        long block = 0;
        for (long outer = 0; outer < major; outer++)
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            long end = Whole(starts, outer + 1, indices.Rows);
            if (end < block)
                throw Inconsistent();
            for (; block < end; block++)
            {
                long inner = Whole(indices, block, minor - 1);
                var (row, column) = format == "csc" ? (inner, outer) : (outer * high, inner * wide);
                long position = block * high * wide;
                for (long i = 0; i < high; i++)
                {
                    for (long j = 0; j < wide; j++)
                        triplets.Add(row + i, column + j, data[position++]);
                }
            }
        }
    }

    private Matrix Member(Archive archive, string name, out long[] shape, bool values = false)
    {
        using var member = archive.Extract(name + ".npy");
        var array = new NpyArray(member);
        shape = array.Shape;
        return array.IsFortran && shape.Length > 1
            ? throw Input.Refuse("its arrays are in Fortran order. Save matrix.tocsr().")
            : array.ToColumn(values && array.FitsSingle);
    }

    private long Whole(Matrix array, long position, long most)
    {
        double value = array[position];
        return value >= 0 && value <= most && double.IsInteger(value) ? (long)value : throw Inconsistent();
    }

    private InvalidInputException Inconsistent() =>
        Input.Refuse("its indices do not fit its shape or its values. The file is damaged: save it again.");
}
