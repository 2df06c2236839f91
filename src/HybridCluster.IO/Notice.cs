namespace HybridCluster.IO;

/// <summary>Something that the user should know about how a file was read.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Message">Whole sentences, ready to show.</param>
public sealed record Notice(NoticeKind Kind, string Message);

/// <summary>What a notice is about.</summary>
public enum NoticeKind
{
    /// <summary>
    /// Columns or rows that were left out, values that were filled in, or a choice between two readings.
    /// </summary>
    Reading,

    /// <summary>
    /// One column's scale swamps the rest, which does not matter if the columns are going to be scaled.
    /// </summary>
    Scale,
}
