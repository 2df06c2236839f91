using System.Globalization;
using System.Text;
using System.Xml;

namespace HybridCluster.IO;

/// <summary>
/// Goes through the elements of one XML file in a workbook. Namespaces are not compared, so the transitional and the
/// strict form of the format read alike.
/// </summary>
internal sealed class XmlPart : IDisposable
{
    private readonly Input input;
    private readonly XmlReader xml;

    private XmlPart(Input input, Stream stream)
    {
        this.input = input;
        var settings = new XmlReaderSettings
        {
            CloseInput = true,
            CheckCharacters = false,
            IgnoreComments = true,
        };
        xml = input.Guard("workbook", () => XmlReader.Create(stream, settings));
    }

    /// <summary>The name of the current element.</summary>
    public string Name => xml.LocalName;

    /// <summary>Null if the workbook has no such part.</summary>
    public static XmlPart? Open(Input input, Archive archive, string? path) =>
        path is not null && archive.OpenVerified(path) is { } stream ? new(input, stream) : null;

    /// <summary>An attribute of the current element, with or without a prefix; null if there is none.</summary>
    public string? Attribute(string name)
    {
        string? value = null;
        while (value is null && xml.MoveToNextAttribute())
            value = xml.LocalName == name && xml.Prefix != "xmlns" ? xml.Value : null;
        xml.MoveToElement();
        return value;
    }

    /// <summary>Moves to the start of the next element of this name. Returns false at the end of the part.</summary>
    public bool Find(string name)
    {
        while (NextElement())
        {
            if (Name == name)
                return true;
        }
        return false;
    }

    public bool NextElement()
    {
        while (Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
                return true;
        }
        return false;
    }

    /// <summary>The depth to hand to <see cref="NextWithin"/> for going through the current element.</summary>
    public int Enter() => xml.IsEmptyElement ? int.MaxValue : xml.Depth;

    /// <summary>
    /// Moves to the next element anywhere within one that was entered. Returns false at that one's end.
    /// </summary>
    public bool NextWithin(int depth)
    {
        while (ReadWithin(depth))
        {
            if (xml.NodeType == XmlNodeType.Element)
                return true;
        }
        return false;
    }

    /// <summary>The text within the current element.</summary>
    public string ReadText()
    {
        string text = "";
        StringBuilder? pieces = null;
        int depth = Enter();
        while (ReadWithin(depth))
        {
            if (text.Length == 0)
                text = Value();
            else
                pieces = (pieces ?? new(text)).Append(Value());
            CheckLength(pieces?.Length ?? text.Length);
        }
        return pieces?.ToString() ?? text;
    }

    /// <summary>
    /// A string whose runs may differ in style, without the readings that Japanese text has beside it.
    /// </summary>
    public string ReadRichText()
    {
        var text = new StringBuilder();
        int depth = Enter();
        while (NextWithin(depth))
        {
            if (Name == "t")
                text.Append(ReadText());
            else if (Name == "rPh")
                ReadText();
            CheckLength(text.Length);
        }
        return Unescape(text.ToString());
    }

    public InvalidInputException Damaged(string fault, Exception? cause = null) =>
        input.Refuse($"the workbook is damaged: {fault}. Save it again, or as CSV.", cause);

    public void Dispose() => xml.Dispose();

    /// <summary>Characters that XML cannot hold are spelled as _x000D_ is.</summary>
    public static string Unescape(string text)
    {
        if (!text.Contains("_x", StringComparison.Ordinal))
            return text;
        var plain = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            bool isFramed = text.AsSpan(i) is ['_', 'x', _, _, _, _, '_', ..];
            if (
                isFramed
                && ushort.TryParse(text.AsSpan(i + 2, 4), NumberStyles.AllowHexSpecifier, null, out ushort code)
            )
            {
                plain.Append((char)code);
                i += 6;
            }
            else
            {
                plain.Append(text[i]);
            }
        }
        return plain.ToString();
    }

    private void CheckLength(int length)
    {
        if (length > Limits.LineLength)
            throw input.Refuse($"a cell is longer than {Limits.LineLength} characters, which is the limit.");
    }

    private bool ReadWithin(int depth) => depth != int.MaxValue && Read() && xml.Depth > depth;

    // The reader parses a long text only when it is asked for it.
    private string Value()
    {
        try
        {
            return xml.Value;
        }
        catch (XmlException failure)
        {
            throw Damaged(Wording.Quote(failure.Message), failure);
        }
    }

    private bool Read()
    {
        input.Cancellation.ThrowIfCancellationRequested();
        if (xml.Depth >= Limits.Nesting)
            throw input.Refuse($"its elements are nested more than {Limits.Nesting} deep, which is the limit.");
        try
        {
            return xml.Read();
        }
        catch (XmlException failure)
        {
            throw Damaged(Wording.Quote(failure.Message), failure);
        }
    }
}
