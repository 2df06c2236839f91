using System.Text;

namespace HybridCluster.IO;

/// <summary>Refuses a line that is too long while its bytes go by, before their encoding is known.</summary>
/// <param name="name">The file as messages call it.</param>
internal sealed class LineMeter(string name)
{
    private const int MostBytesInCharacter = 4;

    // No more than the characters since the last line break.
    private long characters;
    private long lineFeeds;

    /// <summary>Takes the next bytes, which must be far fewer than the limit.</summary>
    public void Pass(ReadOnlySpan<byte> bytes)
    {
        int lastBreak = bytes.LastIndexOfAny((byte)'\n', (byte)'\r');
        if (lastBreak >= 0)
        {
            characters = 0;
            lineFeeds += bytes.Count((byte)'\n');
        }
        var rest = bytes[(lastBreak + 1)..];
        bool oneByteEach = Ascii.IsValid(rest) && !rest.Contains((byte)0);
        characters += oneByteEach ? rest.Length : rest.Length / MostBytesInCharacter;
        if (characters > Limits.LineLength)
            throw new InvalidInputException($"{name}, line {lineFeeds + 1}: {Limits.LineTooLong}");
    }
}
