using System.Text;

namespace HybridCluster.IO;

/// <summary>Compares the names of columns as people do.</summary>
internal static class ColumnNames
{
    /// <summary>A name without case or stray spaces, and with its accents in one form.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char c in (Ascii.IsValid(name) ? name : Accents.Decompose(name)).AsSpan().Trim())
        {
            if (!char.IsWhiteSpace(c))
                key.Append(char.ToUpperInvariant(c));
            else if (key[^1] != ' ')
                key.Append(' ');
        }
        return key.ToString();
    }
}
