using nietras.SeparatedValues;

namespace HybridCluster.Cli;

/// <summary>
/// The CSV parser cannot be compiled ahead of time. An idle core has that done while the command line is parsed.
/// </summary>
internal static class ParserWarmUp
{
    public static void Start(string[] args)
    {
        if (
            Environment.ProcessorCount > 1
            && Array.Exists(args, arg => Path.GetExtension(arg.AsSpan()) is ".csv" or ".tsv")
        )
            new Thread(Parse) { IsBackground = true }.Start();
    }

    private static void Parse()
    {
        using var reader = new SepReaderOptions(new Sep(',')) { HasHeader = false, DisableFastFloat = true }.FromText(
            "0,1\n"
        );
        reader.MoveNext();
    }
}
