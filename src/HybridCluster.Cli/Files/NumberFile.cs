using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace HybridCluster.Cli;

/// <summary>
/// Writes a table of numbers that read back to the same bits: as .npy, as .tsv, or else between commas; gzipped if the
/// name ends in .gz.
/// </summary>
internal static class NumberFile
{
    private const int LongestNumber = 32;

    public delegate void RowFiller(int row, Span<double> values);

    public static void CheckPath(string path)
    {
        if (ClusterTable.NamesOtherFormat(path, ".npy"))
            throw new InvalidInputException(
                $"Cannot write {path}: these numbers are written as text or as a NumPy array. "
                    + "End its name in .csv, .tsv, .txt or .npy."
            );
    }

    public static void Write(OutputFile file, int[] labels, CancellationToken cancellation)
    {
        using var stream = Open(file);
        if (IsNpy(file))
        {
            // The bytes of all labels might be more than a span holds.
            const int Piece = 1 << 20;
            WriteNpyHeader(stream, "i4", $"{labels.Length},");
            for (long start = 0; start < labels.Length; start += Piece)
                stream.Write(
                    MemoryMarshal.AsBytes(labels.AsSpan((int)start, (int)Math.Min(labels.Length - start, Piece)))
                );
            return;
        }
        Span<byte> line = stackalloc byte[LongestNumber];
        foreach (int label in labels)
        {
            cancellation.ThrowIfCancellationRequested();
            label.TryFormat(line, out int length, default, CultureInfo.InvariantCulture);
            line[length] = (byte)'\n';
            stream.Write(line[..(length + 1)]);
        }
    }

    /// <summary>Text gets a header if there are <paramref name="names"/>, and leaves a NaN blank.</summary>
    public static void Write(
        OutputFile file,
        IReadOnlyList<string>? names,
        int rows,
        int columns,
        RowFiller fill,
        CancellationToken cancellation
    )
    {
        using var stream = Open(file);
        char separator = Formats.Extension(file.Path) == ".tsv" ? '\t' : ',';
        bool binary = IsNpy(file);
        if (binary)
        {
            WriteNpyHeader(stream, "f8", $"{rows}, {columns}");
        }
        else if (names is not null)
        {
            using var header = new CsvWriter(new StreamWriter(stream, leaveOpen: true));
            object?[] cells = [.. names];
            header.Write([cells], separator);
        }
        double[] values = new double[columns];
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            fill(row, values);
            if (binary)
                stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
            else
                WriteLine(stream, values, separator);
        }
    }

    public static void Write(
        OutputFile file,
        IReadOnlyList<string>? names,
        ReadOnlyMemory<double> values,
        int columns,
        CancellationToken cancellation
    ) =>
        Write(
            file,
            names,
            values.Length / columns,
            columns,
            (row, target) => values.Span.Slice(row * columns, columns).CopyTo(target),
            cancellation
        );

    private static bool IsNpy(OutputFile file) => Formats.Extension(file.Path) == ".npy";

    private static BufferedStream Open(OutputFile file) =>
        new(Formats.IsGzip(file.Path) ? new GZipStream(file.Stream, CompressionLevel.Fastest) : file.Stream, 1 << 16);

    private static void WriteLine(Stream stream, ReadOnlySpan<double> values, char separator)
    {
        Span<byte> cell = stackalloc byte[LongestNumber];
        for (int column = 0; column < values.Length; column++)
        {
            int length = 0;
            if (!double.IsNaN(values[column]))
                values[column].TryFormat(cell, out length, "R", CultureInfo.InvariantCulture);
            cell[length] = (byte)(column + 1 < values.Length ? separator : '\n');
            stream.Write(cell[..(length + 1)]);
        }
    }

    // Version 1.0: the magic, the header's length, and the header, padded so that the values start at a multiple of 64.
    private static void WriteNpyHeader(Stream stream, string type, string shape)
    {
        const int Length = 128 - 10;
        char order = BitConverter.IsLittleEndian ? '<' : '>';
        string header = $"{{'descr': '{order}{type}', 'fortran_order': False, 'shape': ({shape}), }}";
        stream.Write(NpyArray.Magic);
        stream.Write([1, 0, Length, 0]);
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight(Length - 1) + "\n"));
    }
}
