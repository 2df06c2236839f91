namespace HybridCluster.IO;

/// <summary>
/// Sets aside what comes from a pipe or a decompressor, so that it can be read again: in memory while it is small, and
/// then in a temporary file that has no name.
/// </summary>
/// <param name="name">The file as messages call it.</param>
/// <param name="compressed">The bytes that it expands from.</param>
internal sealed class Spool(string name, long compressed)
{
    private const int MostInMemory = 1 << 24;

    /// <summary>The format, if the user or an archive tells it.</summary>
    public FileFormat? Format { get; init; }

    /// <summary>Bytes that must end the stream, and are not part of the content.</summary>
    public byte[] Seal { get; init; } = [];

    /// <summary>Copies a stream, and closes it.</summary>
    public Stream Take(Stream source, CancellationToken cancellation)
    {
        Stream copy = new MemoryStream();
        try
        {
            Copy(source, ref copy, cancellation);
            RemoveSeal(copy);
            return copy;
        }
        catch (Exception failure)
        {
            copy.Dispose();
            if (failure is not InvalidDataException)
                throw;
            throw new InvalidInputException(
                $"{name}: the compressed data are cut short or damaged. Copy or save the file again.",
                failure
            );
        }
        finally
        {
            source.Dispose();
        }
    }

    private static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path);
        return file;
    }

    private void Copy(Stream source, ref Stream copy, CancellationToken cancellation)
    {
        byte[] buffer = new byte[1 << 16];
        int read = source.ReadAtLeast(buffer, 8, throwOnEndOfStream: false);
        var lines = Formats.MayBeText(name, buffer.AsSpan(0, read), Format) ? new LineMeter(name) : null;
        while (read > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            Limits.CheckExpansion(name, compressed, copy.Position + read);
            lines?.Pass(buffer.AsSpan(0, read));
            if (copy is MemoryStream { Length: > MostInMemory } memory)
            {
                copy = TemporaryFile();
                memory.WriteTo(copy);
            }
            copy.Write(buffer, 0, read);
            read = source.Read(buffer);
        }
    }

    private void RemoveSeal(Stream copy)
    {
        if (copy.Length < Seal.Length)
            throw new InvalidDataException();
        byte[] end = new byte[Seal.Length];
        copy.Position = copy.Length - end.Length;
        copy.ReadExactly(end);
        if (!end.AsSpan().SequenceEqual(Seal))
            throw new InvalidDataException();
        copy.SetLength(copy.Length - end.Length);
    }
}
