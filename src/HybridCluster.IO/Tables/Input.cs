using System.IO.Compression;

namespace HybridCluster.IO;

/// <summary>
/// The bytes of a file, to be read as often as needed and by one reader at a time. What comes from a pipe or out of
/// gzip is set aside first: in memory while it is small, and then in a temporary file that has no name.
/// </summary>
internal sealed class Input : IDisposable
{
    private const int SpoolInMemory = 1 << 24;

    private readonly Stream stream;
    private readonly FileVersion version;
    private readonly bool isSpooled;

    private Input(string name, Stream stream, bool isSpooled, CancellationToken cancellation)
    {
        this.isSpooled = isSpooled;
        Name = name;
        this.stream = stream;
        Cancellation = cancellation;
        Length = stream.Length;
        version = FileVersion.Of(stream);
    }

    /// <summary>The file as messages call it.</summary>
    public string Name { get; }

    public CancellationToken Cancellation { get; }

    public long Length { get; }

    /// <summary>Whether the file has been written to since it was opened.</summary>
    public bool HasChanged => FileVersion.Of(stream) != version;

    public bool CanMap => stream is FileStream;

    public static Input Open(string path, CancellationToken cancellation)
    {
        string name = path == "-" ? "standard input" : path;
        var stream = path == "-" ? StandardInput() : OpenFile(path);
        var input =
            stream.CanSeek && stream.Length > 0
                ? new Input(name, stream, isSpooled: false, cancellation)
                : Spool(name, stream, Limits.ExpandedBytes, cancellation);
        if (input.Head(3) is not [0x1F, 0x8B, 8])
            return input;
        using (input)
            return Spool(
                name,
                new GZipStream(new SealedGzip(input.Rewind()), CompressionMode.Decompress),
                input.Length,
                cancellation,
                SealedGzip.Seal
            );
    }

    /// <summary>Sets a stream's bytes aside and closes it.</summary>
    /// <param name="name">The file as messages call it.</param>
    /// <param name="source">The stream.</param>
    /// <param name="compressed">The bytes that it expands from.</param>
    /// <param name="cancellation">Stops the copy.</param>
    /// <param name="seal">Bytes that must end the stream, and are not part of the content.</param>
    public static Input Spool(
        string name,
        Stream source,
        long compressed,
        CancellationToken cancellation,
        ReadOnlySpan<byte> seal = default
    )
    {
        Stream spool = new MemoryStream();
        try
        {
            byte[] buffer = new byte[1 << 16];
            for (int read; (read = source.Read(buffer)) > 0; )
            {
                cancellation.ThrowIfCancellationRequested();
                Limits.CheckExpansion(name, compressed, spool.Position + read);
                if (spool is MemoryStream { Length: > SpoolInMemory } memory)
                    memory.WriteTo(spool = TemporaryFile());
                spool.Write(buffer, 0, read);
            }
            spool.Position = Math.Max(spool.Length - seal.Length, 0);
            if (
                !seal.SequenceEqual(buffer.AsSpan(0, spool.ReadAtLeast(buffer, seal.Length, throwOnEndOfStream: false)))
            )
                throw new InvalidDataException();
            spool.SetLength(spool.Length - seal.Length);
            return new(name, spool, isSpooled: true, cancellation);
        }
        catch (Exception failure)
        {
            spool.Dispose();
            if (failure is InvalidDataException)
                throw new InvalidInputException(
                    $"{name}: the compressed data are cut short or damaged. Copy or save the file again.",
                    failure
                );
            throw;
        }
        finally
        {
            source.Dispose();
        }
    }

    /// <summary>The one stream, which stays this object's to close.</summary>
    public Stream Rewind(long position = 0)
    {
        stream.Position = position;
        return stream;
    }

    /// <summary>The first bytes, or all if there are fewer.</summary>
    public byte[] Head(int count)
    {
        byte[] head = new byte[Math.Min(count, Length)];
        Rewind().ReadExactly(head);
        return head;
    }

    /// <summary>Maps a range of bytes, which outlives this object.</summary>
    public MappedRange Map(long offset, long length) => new((FileStream)stream, hasName: !isSpooled, offset, length);

    /// <summary>Opens a file even if another program, as Excel does, keeps it open for writing.</summary>
    public static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    public InvalidInputException Refuse(string reason, Exception? cause = null) => new($"{Name}: {reason}", cause);

    public InvalidInputException Refuse(long line, string reason) => new($"{Name}, line {line}: {reason}");

    /// <summary>Calls another party's reader, which may report damage by any exception.</summary>
    public T Guard<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or InvalidInputException))
        {
            throw Refuse(
                $"the {what} is damaged, or uses a feature that cannot be read ({Wording.Quote(failure.Message)}). Save it again, or as CSV.",
                failure
            );
        }
    }

    public void Dispose() => stream.Dispose();

    // Apart, so that reading a file does not load the console's assembly.
    private static Stream StandardInput() => Console.OpenStandardInput();

    private static FileStream OpenFile(string path)
    {
        try
        {
            return OpenShared(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                Directory.Exists(path) ? $"{path} is a folder. Name a file in it."
                    : File.Exists(path) ? $"{path} cannot be read: {failure.Message}"
                    : $"There is no file \"{path}\". Check the name and the folder.",
                failure
            );
        }
    }

    private static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path);
        return file;
    }
}
