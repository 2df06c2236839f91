using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace HybridCluster.Execution;

/// <summary>
/// The values that a model file is made of, little-endian, with a running CRC-32C of all bytes that pass in either
/// direction.
/// </summary>
/// <param name="stream">Is read or written, never sought.</param>
/// <param name="source">What messages call the stream.</param>
/// <param name="kind">What they hold, for messages.</param>
internal sealed class BinaryCodec(Stream stream, string source, string kind = "model")
{
    private const int Chunk = 1 << 16;

    private uint remainder = uint.MaxValue;

    public int Checksum => (int)~remainder;

    public InvalidInputException Damaged(string how) =>
        new($"{source} is a damaged {kind}: {how}. Copy it again as a binary file, or fit and save the {kind} again.");

    public void Require(bool holds, string otherwise)
    {
        if (!holds)
            throw Damaged(otherwise);
    }

    public void WriteRaw<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (; !values.IsEmpty; values = values[Math.Min(values.Length, Chunk)..])
        {
            var bytes = MemoryMarshal.AsBytes(values[..Math.Min(values.Length, Chunk)]);
            if (!BitConverter.IsLittleEndian)
                bytes = Reversed<T>(bytes.ToArray());
            Sum(bytes);
            stream.Write(bytes);
        }
    }

    public void Write(int value) => WriteRaw([value]);

    public void Write(double value) => WriteRaw([value]);

    /// <summary>A count, and then the values.</summary>
    public void WriteArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        WriteRaw(values);
    }

    public void Write(string text) => WriteArray<byte>(Encoding.UTF8.GetBytes(text));

    public void Write(IReadOnlyList<string> texts)
    {
        Write(texts.Count);
        foreach (string text in texts)
            Write(text);
    }

    /// <summary>False if the stream ends first.</summary>
    public bool TryRead(Span<byte> bytes)
    {
        int read = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        Sum(bytes);
        return read == bytes.Length;
    }

    public int ReadInt() => ReadRaw<int>(1)[0];

    public double ReadDouble() => ReadRaw<double>(1)[0];

    public T[] ReadArray<T>()
        where T : unmanaged => ReadRaw<T>(ReadCount());

    public string ReadText() => Encoding.UTF8.GetString(ReadArray<byte>());

    public string[] ReadTexts()
    {
        var texts = new List<string>();
        int count = ReadCount();
        while (texts.Count < count)
            texts.Add(ReadText());
        return [.. texts];
    }

    private static unsafe Span<byte> Reversed<T>(Span<byte> bytes)
        where T : unmanaged
    {
        for (int start = 0; start < bytes.Length; start += sizeof(T))
            bytes.Slice(start, sizeof(T)).Reverse();
        return bytes;
    }

    private int ReadCount()
    {
        int count = ReadInt();
        Require(count >= 0 && count <= Array.MaxLength, "a length is impossible");
        return count;
    }

    // The array grows only as its values arrive, so a false count costs no memory.
    private T[] ReadRaw<T>(int count)
        where T : unmanaged
    {
        var values = new T[Math.Min(count, Chunk)];
        int done = 0;
        while (done < count)
        {
            if (done == values.Length)
                Array.Resize(ref values, (int)Math.Min(count, 4L * done));
            int step = Math.Min(count - done, Chunk);
            var bytes = MemoryMarshal.AsBytes(values.AsSpan(done, step));
            Require(TryRead(bytes), "it ends too soon");
            if (!BitConverter.IsLittleEndian)
                Reversed<T>(bytes);
            done += step;
        }
        return values;
    }

    private void Sum(ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            remainder = BitOperations.Crc32C(remainder, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte value in bytes)
            remainder = BitOperations.Crc32C(remainder, value);
    }
}
