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
            return (options.Format ?? Detect(input)) switch
            {
                FileFormat.Npy => new NpySource(input),
                FileFormat.Mtx => new MatrixMarketSource(input, options),
                _ => new CsvSource(input, options),
            };
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    private static FileFormat Detect(Input input)
    {
        ReadOnlySpan<byte> head = input.Head(4096);
        return head.StartsWith(NpyArray.Magic) ? FileFormat.Npy : head.StartsWith("%%MatrixMarket"u8) ? FileFormat.Mtx : FileFormat.Csv;
    }
}
