namespace HybridCluster.IO;

/// <summary>A file followed by some more bytes, for reading. The file stays its owner's to close.</summary>
internal sealed class JoinedStream(Stream file, byte[] tail) : Stream
{
    private readonly long fileLength = file.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => fileLength + tail.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int read = 0;
        if (Position < fileLength)
        {
            file.Position = Position;
            read = (int)Math.Min(buffer.Length, fileLength - Position);
            file.ReadExactly(buffer[..read]);
        }
        if (read < buffer.Length && Position + read < Length)
        {
            var rest = tail.AsSpan((int)(Position + read - fileLength));
            int more = Math.Min(rest.Length, buffer.Length - read);
            rest[..more].CopyTo(buffer[read..]);
            read += more;
        }
        Position += read;
        return read;
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position;
    }

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
