using System.IO.Compression;

namespace HybridCluster.IO;

/// <summary>
/// A gzip file followed by one more member, which holds <see cref="Seal"/>. <see cref="GZipStream"/> ends without
/// complaint on a file that is cut short; the seal comes out last only if every member before it was whole.
/// </summary>
internal sealed class SealedGzip(Stream file) : Stream
{
    private readonly MemoryStream lastMember = Compress();

    public static ReadOnlySpan<byte> Seal => "\0all members were whole\0"u8;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        file.Read(buffer, offset, count) is > 0 and var read ? read : lastMember.Read(buffer, offset, count);

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static MemoryStream Compress()
    {
        var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
            gzip.Write(Seal);
        member.Position = 0;
        return member;
    }
}
