namespace HybridCluster.IO;

/// <summary>One label for each row, as a code from 0.</summary>
public sealed class LabelSet
{
    internal LabelSet(int[] codes, string[] names)
    {
        Codes = codes;
        Names = names;
    }

    /// <summary>Each row's index into <see cref="Names"/>.</summary>
    public int[] Codes { get; }

    /// <summary>
    /// The distinct labels: numbers in rising order, then names. Labels 0 to k - 1 are thus their own codes.
    /// </summary>
    public IReadOnlyList<string> Names { get; }
}
