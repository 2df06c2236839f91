using System.IO.Compression;

namespace HybridCluster.IO;

/// <summary>
/// The bytes of a file, to be read as often as needed and by one reader at a time. What comes from a pipe or out of
/// gzip goes through a <see cref="Spool"/> first.
/// </summary>
internal sealed class Input : IDisposable
{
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

    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="format">Its format, if the user tells it.</param>
    /// <param name="cancellation">Stops the reading, now and later.</param>
    public static Input Open(string path, FileFormat? format, CancellationToken cancellation)
    {
        string name = path == "-" ? "standard input" : path;
        var stream = path == "-" ? StandardInput() : OpenFile(path);
        bool isPipe = !stream.CanSeek || stream.Length == 0;
        if (isPipe)
            stream = new Spool(name, Limits.ExpandedBytes) { Format = format }.Take(stream, cancellation);
        var input = new Input(name, stream, isSpooled: isPipe, cancellation);
        if (input.Head(3) is not [0x1F, 0x8B, 8])
            return input;
        using (input)
            return input.Unzip(format);
    }

    /// <summary>Sets aside a member of this archive, and closes its stream.</summary>
    public Input Extract(string name, Stream member, FileFormat format)
    {
        var copy = new Spool(name, Length) { Format = format }.Take(member, Cancellation);
        return new(name, copy, isSpooled: true, Cancellation);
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
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException missing)
        {
            throw new IOException(
                $"The reader for a {what} cannot be loaded on this system: {missing.Message}",
                failure
            );
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or InvalidInputException))
        {
            throw Refuse(
                $"the {what} is damaged, or uses a feature that cannot be read "
                    + $"({Wording.Quote(failure.Message)}). Save it again, or as CSV.",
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
            if (Directory.Exists(path))
                throw new InvalidInputException($"{path} is a folder. Name a file in it.", failure);
            if (File.Exists(path))
                throw new InvalidInputException($"{path} cannot be read: {failure.Message}", failure);
            throw new InvalidInputException($"There is no file \"{path}\". Check the name and the folder.", failure);
        }
    }

    // GZipStream ends without complaint on a file that is cut short. So one more member is put behind the file, whose
    // content comes out last only if every member before it was whole.
    private Input Unzip(FileFormat? format)
    {
        byte[] seal = [.. "\0all members were whole\0"u8];
        var lastMember = new MemoryStream();
        using (var packer = new GZipStream(lastMember, CompressionLevel.Fastest))
            packer.Write(seal);
        var gzip = new GZipStream(new JoinedStream(stream, lastMember.ToArray()), CompressionMode.Decompress);
        var copy = new Spool(Name, Length) { Format = format, Seal = seal }.Take(gzip, Cancellation);
        return new(Name, copy, isSpooled: true, Cancellation);
    }
}
