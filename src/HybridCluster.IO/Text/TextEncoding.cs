using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace HybridCluster.IO;

/// <summary>How a text file's bytes spell characters.</summary>
/// <param name="Encoding">The encoding.</param>
/// <param name="Mark">The byte-order mark that the file starts with, if any.</param>
/// <param name="IsGuess">Whether the file is in some code page, which it does not name.</param>
internal sealed record TextEncoding(Encoding Encoding, byte[] Mark, bool IsGuess = false)
{
    private const int Chunk = 1 << 16;

    public static TextEncoding Detect(Input input, string? name) =>
        Declared(input, name)
        ?? (IsUtf8(input) ? new(new UTF8Encoding(false), []) : new(Named("1252"), [], IsGuess: true));

    /// <summary>An encoding that is good enough to tell a format by, found without reading the whole file.</summary>
    public static TextEncoding Presume(Input input, string? name) =>
        Declared(input, name) ?? new(new UTF8Encoding(false), []);

    /// <summary>The text of the first bytes.</summary>
    public string Start(Input input, int bytes) => Encoding.GetString(input.Head(bytes).AsSpan(Mark.Length));

    /// <summary>Reads the text from its start.</summary>
    public TextReader Open(Input input) =>
        new StreamReader(
            input.Rewind(Mark.Length),
            Encoding,
            detectEncodingFromByteOrderMarks: false,
            Chunk,
            leaveOpen: true
        );

    /// <summary>The encoding that the first bytes or the user tell, if any.</summary>
    private static TextEncoding? Declared(Input input, string? name)
    {
        byte[] head = input.Head(4096);
        var (marked, length) = head switch
        {
            [0xEF, 0xBB, 0xBF, 0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false), 6),
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false), 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false), 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false), 4),
            [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false), 2),
            [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false), 2),
            _ => ((Encoding?)null, 0),
        };
        var known = marked ?? (name is null ? Unmarked16(head) : Named(name));
        if (known is not null)
            return new(known, head[..length]);
        int controls = 0;
        foreach (byte b in head)
            controls += b is < 9 or (> 13 and < 26) ? 1 : 0;
        return controls <= head.Length / 32 + 1
            ? null
            : throw input.Refuse(
                "it is not text, nor .npy, .npz, Parquet or .xlsx. "
                    + "Save it in one of these forms, or give ReadOptions.Format or ReadOptions.Encoding."
            );
    }

    // Digits and separators have a zero for their high byte.
    private static UnicodeEncoding? Unmarked16(byte[] head)
    {
        int even = 0;
        int odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            even += head[i] == 0 && head[i + 1] != 0 ? 1 : 0;
            odd += head[i] != 0 && head[i + 1] == 0 ? 1 : 0;
        }
        return Math.Max(even, odd) > head.Length / 4 && Math.Min(even, odd) <= head.Length / 64
            ? new(bigEndian: even > odd, byteOrderMark: false)
            : null;
    }

    private static Encoding Named(string name)
    {
        try
        {
            string key = name.Trim()
                .ToLowerInvariant()
                .Replace('_', '-')
                .Replace("utf8", "utf-8")
                .Replace("utf16", "utf-16")
                .Replace("latin-", "latin")
                .Replace("-sig", "");
            string digits = key.StartsWith("cp", StringComparison.Ordinal) ? key[2..] : key;
            var pages = CodePagesEncodingProvider.Instance;
            var named = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int page)
                ? pages.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : pages.GetEncoding(key) ?? Encoding.GetEncoding(key);

            // The framework's own instances would put a mark in front of what is written back.
            return named switch
            {
                UTF8Encoding => new UTF8Encoding(false),
                UnicodeEncoding => new UnicodeEncoding(bigEndian: named.CodePage == 1201, byteOrderMark: false),
                UTF32Encoding => new UTF32Encoding(bigEndian: named.CodePage == 12001, byteOrderMark: false),
                _ => named,
            };
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"ReadOptions.Encoding {Wording.Quote(name)} is not known. "
                    + "Try utf-8, utf-16, windows-1252 or a code page's number.",
                failure
            );
        }
    }

    // The first accent may come anywhere, so the whole file is checked; that costs a few percent of parsing it.
    private static bool IsUtf8(Input input)
    {
        byte[] bytes = new byte[Chunk];
        char[] chars = new char[Chunk];
        var stream = input.Rewind();
        var lines = new LineMeter(input.Name);
        int held = 0;
        while (true)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            int read = stream.Read(bytes, held, Chunk - held);
            lines.Pass(bytes.AsSpan(held, read));
            held += read;
            var status = Utf8.ToUtf16(
                bytes.AsSpan(0, held),
                chars,
                out int used,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: read == 0
            );
            if (read == 0 || status == System.Buffers.OperationStatus.InvalidData)
                return status == System.Buffers.OperationStatus.Done;
            bytes.AsSpan(used, held - used).CopyTo(bytes);
            held -= used;
        }
    }
}
