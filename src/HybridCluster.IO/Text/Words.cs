using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Reads lines of words between spaces, passing over blank lines and comments.</summary>
internal sealed class Words(Input input, TextEncoding encoding, char comment) : IDisposable
{
    private readonly LineReader lines = new(input, encoding);
    private char[] buffer = [];
    private int at;
    private int lineEnd;

    /// <summary>The current line, from 1.</summary>
    public long Line => lines.Number;

    /// <summary>The first line that is not blank, even if it is a comment.</summary>
    public string FirstLine() => lines.NextFilled() ? lines.Text.ToString() : "";

    /// <summary>Moves to the next line that has a word.</summary>
    public bool NextLine()
    {
        while (lines.Next())
        {
            buffer = lines.Buffer;
            at = lines.Start;
            lineEnd = lines.End;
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

    public long Integer(ReadOnlySpan<char> word, string what, long least, long most)
    {
        bool isWhole = Numbers.TryParsePlain(word, '.', out double value) && value == Math.Floor(value);
        if (isWhole && value >= least && value <= most)
            return (long)value;
        string found = word.IsEmpty ? "missing" : Wording.Quote(word);
        throw Refuse($"{what} is {found}, but must be a whole number from {least} to {most}.");
    }

    public double Number(ReadOnlySpan<char> word)
    {
        if (word.IsEmpty)
            throw Refuse("a value is missing.");
        if (Numbers.TryParsePlain(word, '.', out double value) || Numbers.TryParseSpecial(word, out value))
            return value;
        throw Refuse($"{Wording.Quote(word)} is not a number. Write it with digits and a decimal point.");
    }

    public void EndLine()
    {
        if (HasWord())
            throw Refuse($"{Wording.Quote(Next())} follows where the line should end.");
    }

    public InvalidInputException Refuse(string reason) => lines.Refuse(reason);

    public void Dispose() => lines.Dispose();

    // Control-Z ends a file from DOS.
    private static bool IsSpace(char c) => c is ' ' or '\t' or '\u00A0' or '\u001A';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasWord()
    {
        while (at < lineEnd && IsSpace(buffer[at]))
            at++;
        return at < lineEnd && buffer[at] != comment;
    }
}
