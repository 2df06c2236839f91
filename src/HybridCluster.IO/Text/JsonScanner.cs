using System.Buffers;
using System.Globalization;
using System.Text;

namespace HybridCluster.IO;

/// <summary>
/// Moves through the JSON of one line. Unlike the framework's reader, it takes the NaN and Infinity that Python writes.
/// </summary>
internal ref struct JsonScanner(LineReader lines)
{
    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789+-.eE, ");

    private readonly ReadOnlySpan<char> line = lines.Text;
    private int at;

    /// <summary>A string without its quotes and escapes.</summary>
    /// <param name="token">A string that has been scanned.</param>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> token)
    {
        token = token[1..^1];
        if (!token.Contains('\\'))
            return token;
        var text = new StringBuilder();
        while (!token.IsEmpty)
        {
            int length = token[0] == '\\' ? EscapeLength(token) : 1;
            text.Append(length == 1 ? token[0] : Unescape(token[1..length]));
            token = token[length..];
        }
        return text.ToString();
    }

    /// <summary>The next character that is not a space; 0 at the end of the line.</summary>
    public char Peek()
    {
        while (at < line.Length && line[at] is ' ' or '\t')
            at++;
        return at < line.Length ? line[at] : '\0';
    }

    public bool Skip(char expected)
    {
        if (Peek() != expected)
            return false;
        at++;
        return true;
    }

    /// <summary>
    /// Moves into an object or array that lies so deep. Returns false, and moves past it, if it is empty.
    /// </summary>
    public bool Enter(char closer, int depth)
    {
        if (depth >= Limits.Nesting)
            throw lines.Refuse($"its values are nested more than {Limits.Nesting} deep, which is the limit.");
        at++;
        return !Skip(closer);
    }

    /// <summary>Moves on after a member. Returns false, and moves past the end, if it was the last.</summary>
    public bool Continue(char closer)
    {
        if (Skip(','))
            return true;
        return Skip(closer) ? false : throw Expected($"a comma or {closer}");
    }

    /// <summary>Moves past a member's name and its colon.</summary>
    public ReadOnlySpan<char> ReadKey()
    {
        if (Peek() != '"')
            throw Expected("a name in double quotes");
        int start = at;
        SkipString();
        var key = Unquote(line[start..at]);
        return Skip(':') ? key : throw Expected("a colon");
    }

    /// <summary>Moves past any value, and returns where it is in the line.</summary>
    public Range ReadValue(int depth)
    {
        char first = Peek();
        int start = at;
        if (first == '"')
            SkipString();
        else if (first == '{')
            SkipObject(depth);
        else if (first == '[')
            SkipArray(depth);
        else
            SkipWord();
        return start..at;
    }

    public void ExpectEnd()
    {
        Peek();
        if (at < line.Length)
            throw Expected("the end of the line");
    }

    public readonly InvalidInputException Expected(string what)
    {
        string found = at < line.Length ? $"character {at + 1} is {Wording.Quote(line.Slice(at, 1))}" : "it ends";
        return lines.Refuse($"{found} where {what} belongs. JSON Lines has one whole object or array on each line.");
    }

    /// <summary>The length of an escape, with its backslash; 0 if JSON has no such escape.</summary>
    private static int EscapeLength(ReadOnlySpan<char> text) =>
        text switch
        {
            [_, '"' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't', ..] => 2,
            [_, 'u', _, _, _, _, ..] when ushort.TryParse(text[2..6], NumberStyles.AllowHexSpecifier, null, out _) => 6,
            _ => 0,
        };

    private static char Unescape(ReadOnlySpan<char> escape) =>
        escape[0] switch
        {
            'b' => '\b',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => (char)ushort.Parse(escape[1..], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture),
            var itself => itself,
        };

    private void SkipObject(int depth)
    {
        for (bool more = Enter('}', depth); more; more = Continue('}'))
        {
            ReadKey();
            ReadValue(depth + 1);
        }
    }

    private void SkipArray(int depth)
    {
        // An embedding is passed in one search. Its numbers are checked if they are used.
        int length = line[(at + 1)..].IndexOfAnyExcept(NumberCharacters);
        if (length >= 0 && line[at + 1 + length] == ']')
        {
            at += length + 2;
            return;
        }
        for (bool more = Enter(']', depth); more; more = Continue(']'))
            ReadValue(depth + 1);
    }

    private void SkipString()
    {
        at++;
        while (true)
        {
            int length = line[at..].IndexOfAny('"', '\\');
            at = length < 0 ? line.Length : at + length;
            if (length < 0)
                throw Expected("a closing quote");
            if (line[at] == '"')
                break;
            int escape = EscapeLength(line[at..]);
            at += escape > 0 ? escape : throw Expected("a character or an escape such as \\n");
        }
        at++;
    }

    private void SkipWord()
    {
        int length = line[at..].IndexOfAny(",]} \t");
        var word = length < 0 ? line[at..] : line.Slice(at, length);
        bool isLiteral = word is "null" or "true" or "false" or "NaN" or "Infinity" or "-Infinity";
        if (!isLiteral && !Numbers.TryParsePlain(word, '.', out _))
            throw Expected("a value");
        at += word.Length;
    }
}
