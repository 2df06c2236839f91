using System.IO.Compression;

namespace HybridCluster.IO;

/// <summary>A zip file, whose members are held to the limits on expansion and to their checksums.</summary>
internal sealed class Archive : IDisposable
{
    private readonly Input input;
    private readonly ZipArchive zip;
    private readonly HashSet<int> verified = [];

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
                expanded += Math.Clamp(entry.Length, 0, Limits.ExpandedBytes + 1);
                Limits.CheckExpansion(input.Name, input.Length, expanded);
            }
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw Damaged(failure);
        }
    }

    public List<string> Names { get; } = [];

    public Input Extract(string name)
    {
        var entry = zip.GetEntry(name) ?? throw input.Refuse($"it has no member {name}. Save it again.");
        var member = input.Extract($"{input.Name} ({Wording.Quote(name)[1..^1]})", Open(entry), FileFormat.Npy);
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

    /// <summary>
    /// Checks a member, and opens it for reading. Returns null if there is none of that name in any case.
    /// </summary>
    public Stream? OpenVerified(string name)
    {
        int index = Names.FindIndex(other => other.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
            return null;
        var entry = zip.Entries[index];
        if (verified.Add(index))
        {
            using var content = Open(entry);
            Verify(entry, content);
        }
        return Open(entry);
    }

    public void Dispose() => zip.Dispose();

    private static bool IsDamage(Exception failure) =>
        failure is InvalidDataException or IOException or NotSupportedException or ArgumentOutOfRangeException;

    private Stream Open(ZipArchiveEntry entry)
    {
        try
        {
            return entry.Open();
        }
        catch (Exception failure) when (IsDamage(failure))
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
            while (length <= entry.Length)
            {
                input.Cancellation.ThrowIfCancellationRequested();
                int read = content.Read(buffer);
                if (read == 0)
                    break;
                checksum.Append(buffer.AsSpan(0, read));
                length += read;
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
