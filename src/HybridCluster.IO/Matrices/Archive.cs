using System.IO.Compression;

namespace HybridCluster.IO;

/// <summary>A zip file, whose members are held to the limits on expansion and to their checksums.</summary>
internal sealed class Archive : IDisposable
{
    private readonly Input input;
    private readonly ZipArchive zip;

    public Archive(Input input)
    {
        this.input = input;
        try
        {
            zip = new(input.Rewind(), ZipArchiveMode.Read, leaveOpen: true);
            long expanded = 0;
            foreach (var entry in zip.Entries)
            {
                Names.Add(entry.FullName);
                Limits.CheckExpansion(
                    input.Name,
                    input.Length,
                    expanded += Math.Clamp(entry.Length, 0, Limits.ExpandedBytes + 1)
                );
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or ArgumentOutOfRangeException)
        {
            throw Damaged(failure);
        }
    }

    public List<string> Names { get; } = [];

    public Input Extract(string name)
    {
        var entry = zip.GetEntry(name) ?? throw input.Refuse($"it has no member {name}. Save it again.");
        var member = Input.Spool(
            $"{input.Name} ({Wording.Quote(name)[1..^1]})",
            Open(entry),
            input.Length,
            input.Cancellation
        );
        try
        {
            Verify(entry, member.Rewind());
            return member;
        }
        catch
        {
            member.Dispose();
            throw;
        }
    }

    /// <summary>Checks every member, for a reader that opens them itself.</summary>
    public void VerifyAll()
    {
        foreach (var entry in zip.Entries)
        {
            using var content = Open(entry);
            Verify(entry, content);
        }
    }

    public void Dispose() => zip.Dispose();

    private Stream Open(ZipArchiveEntry entry)
    {
        try
        {
            return entry.Open();
        }
        catch (Exception failure)
            when (failure is InvalidDataException or IOException or NotSupportedException or ArgumentOutOfRangeException
            )
        {
            throw Damaged(failure);
        }
    }

    // The framework does not compare checksums, so a changed byte would pass as a changed value.
    private void Verify(ZipArchiveEntry entry, Stream content)
    {
        var checksum = new System.IO.Hashing.Crc32();
        byte[] buffer = new byte[1 << 16];
        long length = 0;
        try
        {
            for (int read; length <= entry.Length && (read = content.Read(buffer)) > 0; length += read)
            {
                input.Cancellation.ThrowIfCancellationRequested();
                checksum.Append(buffer.AsSpan(0, read));
            }
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
        if (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw Damaged(null);
    }

    private InvalidInputException Damaged(Exception? cause) =>
        input.Refuse("the archive is cut short, damaged or encrypted. Copy or save the file again.", cause);
}
