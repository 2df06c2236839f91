using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Reads lines of words between spaces, passing over blank lines and comments.</summary>
internal sealed class Words(Input input, TextEncoding encoding, char comment) : IDisposable
{
    private readonly TextReader reader = encoding.Open(input);
    private char[] buffer = new char[1 << 15];
    private int at;
    private int lineEnd;
    private int next;
    private int filled;
    private bool afterReturn;

    /// <summary>The current line, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>The first line that is not blank, even if it is a comment.</summary>
    public string FirstLine()
    {
        while (ReadLine())
        {
            if (!buffer.AsSpan(at..lineEnd).IsWhiteSpace())
                return new(buffer.AsSpan(at..lineEnd));
        }
        return "";
    }

    /// <summary>Moves to the next line that has a word.</summary>
    public bool NextLine()
    {
        while (ReadLine())
        {
            if (HasWord())
                return true;
        }
        return false;
    }

    /// <summary>The next word of the line; empty at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<char> Next()
    {
        if (!HasWord())
            return default;
        int start = at;
        while (at < lineEnd && !IsSpace(buffer[at]) && buffer[at] != comment)
            at++;
        return buffer.AsSpan(start, at - start);
    }

    public long Integer(string what, long least, long most) => Integer(Next(), what, least, most);

    public long Integer(ReadOnlySpan<char> word, string what, long least, long most) =>
        Numbers.TryParsePlain(word, '.', out double value)
        && value >= least
        && value <= most
        && value == Math.Floor(value)
            ? (long)value
            : throw Refuse(
                $"{what} is {(word.IsEmpty ? "missing" : Wording.Quote(word))}, but must be a whole number from {least} to {most}."
            );

    public double Number(ReadOnlySpan<char> word) =>
        Numbers.TryParsePlain(word, '.', out double value)
        || (!word.IsEmpty && Numbers.TryParseSpecial(word, out value))
            ? value
            : throw Refuse(
                word.IsEmpty
                    ? "a value is missing."
                    : $"{Wording.Quote(word)} is not a number. Write it with digits and a decimal point."
            );

    public void EndLine()
    {
        if (HasWord())
            throw Refuse($"{Wording.Quote(Next())} follows where the line should end.");
    }

    public InvalidInputException Refuse(string reason) => input.Refuse(Math.Max(Line, 1), reason);

    public void Dispose() => reader.Dispose();

    // Control-Z ends a file from DOS.
    private static bool IsSpace(char c) => c is ' ' or '\t' or '\u00A0' or '\u001A';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasWord()
    {
        while (at < lineEnd && IsSpace(buffer[at]))
            at++;
        return at < lineEnd && buffer[at] != comment;
    }

    private bool ReadLine()
    {
        while (true)
        {
            if (afterReturn && next < filled)
            {
                next += buffer[next] == '\n' ? 1 : 0;
                afterReturn = false;
            }
            int length = buffer.AsSpan(next..filled).IndexOfAny('\r', '\n');
            if (length < 0 && Fill())
                continue;
            if (length < 0 && next == filled)
                return false;
            at = next;
            lineEnd = length < 0 ? filled : next + length;
            afterReturn = length >= 0 && buffer[lineEnd] == '\r';
            next = Math.Min(lineEnd + 1, filled);
            Line++;
            return true;
        }
    }

    private bool Fill()
    {
        input.Cancellation.ThrowIfCancellationRequested();
        buffer.AsSpan(next..filled).CopyTo(buffer);
        filled = filled - next;
        next = 0;
        if (filled > Limits.LineLength)
            throw input.Refuse(Line + 1, $"it is longer than {Limits.LineLength} characters, which is the limit.");
        if (filled == buffer.Length)
            Array.Resize(ref buffer, 2 * filled);
        int read = reader.ReadBlock(buffer, filled, buffer.Length - filled);
        filled += read;
        return read > 0;
    }
}
