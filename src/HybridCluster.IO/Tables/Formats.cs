using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Tells a file's format and opens it.</summary>
internal static class Formats
{
    public static Source Open(string path, ReadOptions options, CancellationToken cancellation)
    {
        var input = Input.Open(path, options.Format, cancellation);
        try
        {
            return Open(input, options);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    public static Source Open(Input input, ReadOptions options)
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
            FileFormat.Parquet => ParquetSource.Open(input),
            FileFormat.Xlsx => XlsxSource.Open(input, options),
            FileFormat.Arff => new ArffSource(input, options),
            FileFormat.JsonLines => new JsonLinesSource(input, options),
            FileFormat.WordVectors => new WordVectorsSource(input, options),
            var other => throw new InvalidInputException($"ReadOptions.Format is {other}, which is not known."),
        };
    }

    /// <summary>A path's extension in lower case, looking behind .gz.</summary>
    public static string Extension(string path) =>
        Path.GetExtension(IsGzip(path) ? path[..^3] : path).ToLowerInvariant();

    public static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether neither a file's name, nor its first bytes, nor the user says that it is binary.</summary>
    public static bool MayBeText(string name, ReadOnlySpan<byte> head, FileFormat? format)
    {
        if (format is FileFormat.Npy or FileFormat.Npz or FileFormat.Fvecs or FileFormat.Parquet or FileFormat.Xlsx)
            return false;
        bool named = Extension(name) is ".npy" or ".npz" or ".fvecs" or ".parquet" or ".xlsx";
        bool marked = head.StartsWith(NpyArray.Magic) || IsZip(head) || IsParquet(head) || head is [0x1F, 0x8B, ..];
        return !named && !marked;
    }

    // Content comes first, because files are often misnamed and pipes have no names.
    private static FileFormat Detect(Input input, ReadOptions options)
    {
        ReadOnlySpan<byte> head = input.Head(8);
        string extension = Extension(input.Name);
        if (head.StartsWith(NpyArray.Magic))
            return FileFormat.Npy;
        if (IsZip(head))
            return IsWorkbook(input) ? FileFormat.Xlsx : FileFormat.Npz;
        if (IsParquet(head))
            return FileFormat.Parquet;
        if (WhyNotRead(head, extension) is { } reason)
            throw input.Refuse(reason);
        return extension switch
        {
            ".npy" => FileFormat.Npy,
            ".fvecs" => FileFormat.Fvecs,
            ".mtx" => FileFormat.Mtx,
            ".svm" or ".svmlight" or ".libsvm" => FileFormat.Svmlight,
            ".jsonl" or ".ndjson" => FileFormat.JsonLines,
            _ => DetectText(input, options, extension),
        };
    }

    private static FileFormat DetectText(Input input, ReadOptions options, string extension)
    {
        var encoding = TextEncoding.Presume(input, options.Encoding);
        string start = encoding.Start(input, 4096);
        var trimmed = start.AsSpan().TrimStart();
        if (trimmed.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return FileFormat.Mtx;
        if (trimmed is ['%' or '@', ..] && ArffSource.Recognizes(input, encoding))
            return FileFormat.Arff;
        if (trimmed is ['{' or '[', ..] && JsonLinesSource.Recognizes(input, encoding))
            return FileFormat.JsonLines;
        if (trimmed is ['{', '"' or '\r' or '\n', ..] or ['[', '[' or '{' or '\r' or '\n', ..])
        {
            throw input.Refuse(
                "it is JSON, but not JSON Lines, which has one whole row on each line. Save it so, or as CSV; if it "
                    + "is CSV, give ReadOptions.Format = FileFormat.Csv."
            );
        }
        if (trimmed is ['<', '?' or '!' or 'h', ..])
        {
            throw input.Refuse(
                "it is XML or HTML, not a table. Save it as CSV; if it is CSV, give "
                    + "ReadOptions.Format = FileFormat.Csv."
            );
        }

        if (extension is ".csv" or ".tsv" || options.Separator is not null)
            return FileFormat.Csv;
        if (start.Contains(':') && SvmlightSource.Recognizes(start))
            return FileFormat.Svmlight;
        bool hasVectors =
            options.Header is null && start.Contains(' ') && WordVectorsSource.Recognizes(input, encoding);
        return hasVectors ? FileFormat.WordVectors : FileFormat.Csv;
    }

    private static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..];

    // A page or the footer follows, and each starts with a byte that no text has.
    private static bool IsParquet(ReadOnlySpan<byte> head) =>
        head.StartsWith("PAR1"u8) && head is [_, _, _, _, < 32, ..];

    private static string? WhyNotRead(ReadOnlySpan<byte> head, string extension) =>
        head switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "it is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.",
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] =>
                "it is compressed, but not with gzip. Unpack it first, or pipe it in as \"-\".",
            [0x89, 0x48, 0x44, 0x46, ..] => "it is an HDF5 file. Save the array as .npy.",
            _ when extension is ".ivecs" or ".bvecs" =>
                "of the vector formats only .fvecs is read. Save the array as .npy.",
            _ => null,
        };

    // Apart, so that other files do not load the assembly for zip.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsWorkbook(Input input)
    {
        using var archive = new Archive(input);
        return archive.Names.Contains("[Content_Types].xml");
    }
}
