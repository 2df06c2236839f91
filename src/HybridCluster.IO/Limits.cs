namespace HybridCluster.IO;

/// <summary>The bounds past which a file is refused.</summary>
internal static class Limits
{
    /// <summary>Characters in a line, or in a record with quoted line breaks.</summary>
    public const int LineLength = 16_000_000;

    /// <summary>Columns of a table of cells.</summary>
    public const int TableColumns = 1 << 20;

    /// <summary>Levels of objects, lists or elements within one another.</summary>
    public const int Nesting = 64;

    /// <summary>Columns of a matrix.</summary>
    public const int Columns = 1 << 28;

    /// <summary>Rows of one data set.</summary>
    public const int Rows = 2_000_000_000;

    /// <summary>Rows that a sparse file may claim although it has too few bytes to mention them.</summary>
    public const int UnbackedLength = 1 << 24;

    /// <summary>Bytes that are taken from a pipe or that one file expands to.</summary>
    public const long ExpandedBytes = 1L << 38;

    private const long AlwaysExpanded = 1L << 28;
    private const long ExpansionRatio = 500;

    /// <summary>The memory of the machine, or of the container.</summary>
    public static long Memory
    {
        get
        {
            var info = GC.GetGCMemoryInfo();
            return Math.Max(info.TotalAvailableMemoryBytes, info.HighMemoryLoadThresholdBytes);
        }
    }

    public static string LineTooLong => $"it is longer than {LineLength} characters, which is the limit.";

    /// <summary>Whether so many mapped bytes can be expected to stay in memory once they have been read.</summary>
    public static bool FitsInMemory(long bytes) => bytes < Memory / 2;

    public static void CheckExpansion(string name, long compressed, long expanded)
    {
        if (expanded > ExpandedBytes || (expanded > AlwaysExpanded && expanded / ExpansionRatio > compressed))
            throw new InvalidInputException(
                $"{name} expands to more than {ExpansionRatio} times its size or to more than "
                    + $"{ExpandedBytes >> 30} GB, which is the limit. If you trust it, save it without compression."
            );
    }
}
