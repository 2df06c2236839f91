namespace HybridCluster.IO;

/// <summary>Goes through the lines of a text file, whatever ends them, and holds them to the limit on length.</summary>
internal sealed class LineReader(Input input, TextEncoding encoding) : IDisposable
{
    private readonly TextReader reader = encoding.Open(input);
    private int next;
    private int filled;
    private bool afterReturn;

    /// <summary>The current line's number, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Holds the current line, from <see cref="Start"/> up to <see cref="End"/>.</summary>
    public char[] Buffer { get; private set; } = new char[1 << 15];

    public int Start { get; private set; }

    public int End { get; private set; }

    public ReadOnlySpan<char> Text => Buffer.AsSpan(Start, End - Start);

    public bool Next()
    {
        while (true)
        {
            if (afterReturn && next < filled)
            {
                next += Buffer[next] == '\n' ? 1 : 0;
                afterReturn = false;
            }
            int length = Buffer.AsSpan(next..filled).IndexOfAny('\r', '\n');
            if (length < 0 && Fill())
                continue;
            if (length < 0 && next == filled)
                return false;
            Start = next;
            End = length < 0 ? filled : next + length;
            afterReturn = length >= 0 && Buffer[End] == '\r';
            next = Math.Min(End + 1, filled);
            Number++;
            return End - Start <= Limits.LineLength ? true : throw Refuse(Limits.LineTooLong);
        }
    }

    /// <summary>Moves to the next line that is not blank. Control-Z ends a file from DOS.</summary>
    public bool NextFilled()
    {
        while (Next())
        {
            if (Text.Trim() is not ([] or ['\u001A']))
                return true;
        }
        return false;
    }

    public InvalidInputException Refuse(string reason) => input.Refuse(Math.Max(Number, 1), reason);

    public void Dispose() => reader.Dispose();

    /// <summary>Moves the unfinished line to the front, and reads on behind it. Returns false at the end.</summary>
    private bool Fill()
    {
        input.Cancellation.ThrowIfCancellationRequested();
        filled -= next;
        if (filled > Limits.LineLength)
            throw input.Refuse(Number + 1, Limits.LineTooLong);
        char[] target = filled == Buffer.Length ? new char[2 * filled] : Buffer;
        Buffer.AsSpan(next, filled).CopyTo(target);
        Buffer = target;
        next = 0;
        int read = reader.ReadBlock(Buffer, filled, Buffer.Length - filled);
        filled += read;
        return read > 0;
    }
}
