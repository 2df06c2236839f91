using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Tells a file's format and opens it.</summary>
internal static class Formats
{
    public static Source Open(string path, ReadOptions options, CancellationToken cancellation)
    {
        var input = Input.Open(path, cancellation);
        try
        {
            if (input.Length == 0)
                throw input.Refuse("it is empty, so there are no rows.");
            return (options.Format ?? Detect(input, options)) switch
            {
                FileFormat.Csv => new CsvSource(input, options),
                FileFormat.Npy => new NpySource(input),
                FileFormat.Npz => NpzSource.Open(input, options),
                FileFormat.Mtx => new MatrixMarketSource(input, options),
                FileFormat.Svmlight => new SvmlightSource(input, options),
                FileFormat.Fvecs => new FvecsSource(input),
                FileFormat.Parquet => new ParquetSource(input),
                FileFormat.Xlsx => XlsxSource.Open(input, options),
                var other => throw new InvalidInputException($"ReadOptions.Format {other} is not known."),
            };
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>A path's extension in lower case, looking behind .gz.</summary>
    public static string Extension(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path)
            .ToLowerInvariant();

    // Content comes first, because files are often misnamed and pipes have no names.
    private static FileFormat Detect(Input input, ReadOptions options)
    {
        ReadOnlySpan<byte> head = input.Head(8);
        string extension = Extension(input.Name);
        if (head.StartsWith(NpyArray.Magic))
            return FileFormat.Npy;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..])
            return IsWorkbook(input) ? FileFormat.Xlsx : FileFormat.Npz;
        if (head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 32, ..])
            return FileFormat.Parquet;
        if (Foreign(head, extension) is { } mend)
            throw input.Refuse(mend);
        switch (extension)
        {
            case ".npy":
                return FileFormat.Npy;
            case ".fvecs":
                return FileFormat.Fvecs;
            case ".mtx":
                return FileFormat.Mtx;
            case ".svm" or ".svmlight" or ".libsvm":
                return FileFormat.Svmlight;
        }

        string start = TextEncoding.Start(input, options.Encoding, 4096);
        var trimmed = start.AsSpan().TrimStart();
        if (trimmed.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return FileFormat.Mtx;
        if (
            trimmed
            is ['{', '"' or '\r' or '\n', ..]
                or ['[', '[' or '{' or '\r' or '\n', ..]
                or ['<', '?' or '!' or 'h', ..]
        )
            throw input.Refuse(
                "it is JSON, XML or HTML, not a table. Save it as CSV; if it is CSV, give ReadOptions.Format = FileFormat.Csv."
            );
        bool table = extension is ".csv" or ".tsv" || options.Separator is not null || !start.Contains(':');
        return !table && SvmlightSource.Recognizes(start) ? FileFormat.Svmlight : FileFormat.Csv;
    }

    private static string? Foreign(ReadOnlySpan<byte> head, string extension) =>
        head switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "it is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.",
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] =>
                "it is compressed, but not with gzip. Unpack it first, or pipe it in as \"-\".",
            [0x89, 0x48, 0x44, 0x46, ..] => "it is an HDF5 file. Save the array as .npy.",
            _ => extension is ".ivecs" or ".bvecs"
                ? "of the vector formats only .fvecs is read. Save the array as .npy."
                : null,
        };

    // Apart, so that other files do not load the assembly for zip.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsWorkbook(Input input)
    {
        using var archive = new Archive(input);
        return archive.Names.Contains("[Content_Types].xml");
    }
}
