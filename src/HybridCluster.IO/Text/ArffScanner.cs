using System.Text;

namespace HybridCluster.IO;

/// <summary>
/// Cuts a line of ARFF into words, quoted texts and braces. Commas and spaces part them, and % starts a comment.
/// </summary>
internal ref struct ArffScanner(LineReader lines)
{
    private readonly ReadOnlySpan<char> line = lines.Text;
    private int at;

    /// <summary>Where the current token is in the line, with its quotes.</summary>
    public Range Range { get; private set; }

    public readonly ReadOnlySpan<char> Token => line[Range];

    /// <summary>A token without its quotes and escapes.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> token)
    {
        if (token is not ['\'' or '"', .., _])
            return token;
        token = token[1..^1];
        if (!token.Contains('\\'))
            return token;
        var text = new StringBuilder();
        for (int i = 0; i < token.Length; i++)
        {
            if (token[i] != '\\')
            {
                text.Append(token[i]);
                continue;
            }
            i++;
            text.Append(
                token[i] switch
                {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    var itself => itself,
                }
            );
        }
        return text.ToString();
    }

    /// <summary>Moves to the next token. At the end of the line, the token is empty.</summary>
    public bool Next()
    {
        while (at < line.Length && IsSpace(line[at]))
            at++;
        int start = at;
        if (at < line.Length && line[at] != '%')
            PassToken();
        Range = start..at;
        return at > start;
    }

    /// <summary>Whether the token is this keyword, in any case.</summary>
    public readonly bool Is(string keyword) => Token.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private static bool IsSpace(char c) => c is <= ' ' or ',' or '\u00A0';

    private void PassToken()
    {
        char first = line[at++];
        if (first is '{' or '}')
            return;
        if (first is not ('\'' or '"'))
        {
            while (at < line.Length && !IsSpace(line[at]) && line[at] is not ('{' or '}' or '%'))
                at++;
            return;
        }
        while (at < line.Length && line[at] != first)
            at += line[at] == '\\' ? 2 : 1;
        if (at >= line.Length)
            throw lines.Refuse("a quote is not closed. Close it, and put a backslash before any quote within it.");
        at++;
    }
}
