using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// Writes all that is needed to check a lower bound, as a NumPy .npz archive. docs/audit.md lists its arrays, and
/// samples/check_bound.py checks it.
/// </summary>
internal sealed class Certificate(Stream stream) : IDisposable
{
    // A fixed date, so that the same proof gives the same bytes.
    private static readonly DateTimeOffset Date = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);

    public void AddClaim(int k, bool isCosine, double bound)
    {
        Add<int>("k", [k], "()");
        Add<int>("cosine", [isCosine ? 1 : 0], "()");
        Add<double>("bound", [bound], "()");
    }

    /// <summary>All rows of the data. Those that were not judged get the weight 0.</summary>
    public void AddRows(Rows all, Rows judged)
    {
        double[] weights = new double[all.Count];
        for (int i = 0; i < judged.Count; i++)
            weights[judged.Source(i)] = judged.Weight(i);
        Add<double>("weights", weights);
        if (all.IsSparse)
        {
            AddSparse(all);
            return;
        }
        using var entry = Open<double>("rows", $"({all.Count}, {all.Columns})");
        double[] values = new double[all.Columns];
        for (int i = 0; i < all.Count; i++)
        {
            all[i].CopyTo(values);
            Write<double>(entry, values);
        }
    }

    public void AddParts(PartProof[] proofs, Rows judged)
    {
        Add<int>("parts", [proofs.Length], "()");
        for (int p = 0; p < proofs.Length; p++)
        {
            var (part, unit, proof) = proofs[p];
            Add<int>($"rows_{p}", Array.ConvertAll(part.Rows, judged.Source));
            Add<double>($"weights_{p}", part.Weights);

            double[] triangle = new double[part.Count * (part.Count + 1) / 2];
            for (int i = 0; i < part.Count; i++)
                DenseKernels.AddScaled(proof.LoweredCosts[i][..(i + 1)], unit, triangle.AsSpan(i * (i + 1) / 2));
            Add<double>($"m_{p}", triangle);

            int[] cuts = [.. proof.Cuts.SelectMany(cut => new[] { cut.Apex, cut.First, cut.Second })];
            Add<int>($"cuts_{p}", cuts, $"({proof.Cuts.Length}, 3)");
            Add<double>($"multipliers_{p}", Array.ConvertAll(proof.Cuts, cut => cut.Multiplier * unit));
        }
    }

    public void Dispose() => archive.Dispose();

    private static void Write<T>(Stream entry, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        // A span holds at most 2^31 bytes.
        const int Chunk = 1 << 20;
        for (int first = 0; first < values.Length; first += Chunk)
            entry.Write(MemoryMarshal.AsBytes(values.Slice(first, Math.Min(Chunk, values.Length - first))));
    }

    // Compressed sparse rows, under SciPy's names.
    private void AddSparse(Rows rows)
    {
        long[] starts = new long[rows.Count + 1];
        for (int i = 0; i < rows.Count; i++)
            starts[i + 1] = starts[i] + rows[i].Length;
        Add<long>("indptr", starts);
        AddEntries("indices", rows, starts[^1], (row, entry) => row.Column(entry));
        AddEntries("data", rows, starts[^1], (row, entry) => row.Value(entry));
    }

    private void AddEntries<T>(string name, Rows rows, long count, Func<Row, int, T> read)
        where T : unmanaged
    {
        using var entry = Open<T>(name, $"({count},)");
        for (int i = 0; i < rows.Count; i++)
        {
            var values = new T[rows[i].Length];
            for (int e = 0; e < values.Length; e++)
                values[e] = read(rows[i], e);
            Write<T>(entry, values);
        }
    }

    private void Add<T>(string name, ReadOnlySpan<T> values, string? shape = null)
        where T : unmanaged
    {
        using var entry = Open<T>(name, shape ?? $"({values.Length},)");
        Write(entry, values);
    }

    // Begins a .npy file: the magic and version 1.0, then a dictionary that is padded so that the values are aligned.
    private unsafe BufferedStream Open<T>(string name, string shape)
        where T : unmanaged
    {
        const int DictionaryLength = 118;
        string type =
            $"{(BitConverter.IsLittleEndian ? '<' : '>')}{(typeof(T) == typeof(double) ? 'f' : 'i')}{sizeof(T)}";
        string dictionary = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}}}";
        var file = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        file.LastWriteTime = Date;
        var entry = new BufferedStream(file.Open());
        entry.Write([0x93, .. "NUMPY"u8, 1, 0, DictionaryLength, 0]);
        entry.Write(Encoding.ASCII.GetBytes(dictionary.PadRight(DictionaryLength - 1) + "\n"));
        return entry;
    }
}
