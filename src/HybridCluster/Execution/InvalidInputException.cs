namespace HybridCluster;

/// <summary>
/// Data, a file or an option that cannot be used. The message names the place, the cause and what to do.
/// </summary>
public sealed class InvalidInputException : ArgumentException
{
    /// <summary>A refusal that concerns no single row.</summary>
    /// <param name="message">The cause, and what to do.</param>
    /// <param name="innerException">The failure that revealed it, if any.</param>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException) => Reason = message;

    internal InvalidInputException(long row, int? column, string reason)
        : base(
            column is null
                ? $"Row {row} (counted from 0): {reason}"
                : $"Row {row}, column {column} (counted from 0): {reason}"
        )
    {
        Row = row;
        Column = column;
        Reason = reason;
    }

    /// <summary>The row of the data set at fault, counted from 0, if there is one.</summary>
    public long? Row { get; }

    /// <summary>The column of the data set at fault, counted from 0, if there is one.</summary>
    public int? Column { get; }

    /// <summary>The message without the row and column, for a caller that names the place in its own terms.</summary>
    public string Reason { get; }
}
