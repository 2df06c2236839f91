namespace HybridCluster.Execution;

/// <summary>
/// A stream over pieces of memory, which unlike a <see cref="MemoryStream"/> has no limit on its length. One either
/// reads or writes, and only forwards.
/// </summary>
internal sealed class ChunkStream : Stream
{
    public const int ChunkBytes = 1 << 16;

    private readonly IEnumerator<byte[]>? source;
    private readonly Action<ReadOnlySpan<byte>>? sink;
    private ReadOnlyMemory<byte> unread;

    private ChunkStream(IEnumerator<byte[]>? source, Action<ReadOnlySpan<byte>>? sink)
    {
        this.source = source;
        this.sink = sink;
    }

    public override bool CanRead => source is not null;

    public override bool CanWrite => sink is not null;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Reads the chunks one after another.</summary>
    public static ChunkStream Over(IEnumerable<byte[]> chunks) => new(chunks.GetEnumerator(), null);

    /// <summary>Hands what <paramref name="write"/> writes to the sink, in pieces that are never empty.</summary>
    public static void Pour(Action<BinaryCodec> write, Action<ReadOnlySpan<byte>> sink)
    {
        using var stream = new BufferedStream(new ChunkStream(null, sink), ChunkBytes);
        write(new BinaryCodec(stream, ""));
    }

    public override int Read(Span<byte> buffer)
    {
        while (unread.IsEmpty)
        {
            if (!source!.MoveNext())
                return 0;
            unread = source.Current;
        }
        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (!buffer.IsEmpty)
            sink!(buffer);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
