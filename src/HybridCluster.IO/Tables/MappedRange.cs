using System.Buffers;
using System.Diagnostics;
using System.IO.MemoryMappedFiles;

namespace HybridCluster.IO;

/// <summary>
/// A range of a file's bytes in memory. Disposal unmaps it as soon as no call has it pinned. A later pin maps the
/// file again, so a data set stays usable for as long as its file is unchanged.
/// </summary>
internal sealed unsafe class MappedRange : IPinnable, IDisposable
{
    private readonly Lock gate = new();
    private readonly string? path;
    private readonly FileVersion version;
    private readonly long offset;
    private readonly long length;
    private MemoryMappedViewAccessor? view;
    private int pins;
    private bool isUnwanted;

    /// <param name="file">The open file, which may be closed afterwards.</param>
    /// <param name="hasName">Whether its path still leads to it. A temporary file without a name stays mapped.</param>
    /// <param name="offset">The first byte.</param>
    /// <param name="length">The number of bytes.</param>
    public MappedRange(FileStream file, bool hasName, long offset, long length)
    {
        path = hasName ? file.Name : null;
        version = FileVersion.Of(file);
        this.offset = offset;
        this.length = length;
        view = Map(file);
    }

    /// <summary>The first byte, until disposal.</summary>
    public byte* Start
    {
        get
        {
            Debug.Assert(view is not null, "The range is mapped.");
            return (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
        }
    }

    public MemoryHandle Pin(int elementIndex)
    {
        lock (gate)
        {
            view ??= MapAgain();
            pins++;
            return new(Start + elementIndex, pinnable: this);
        }
    }

    public void Unpin()
    {
        lock (gate)
        {
            pins--;
            UnmapIfUnwanted();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            // Of a file that has been deleted or replaced, the mapping is all that is left.
            isUnwanted = view is not null && CanReopen();
            UnmapIfUnwanted();
        }
    }

    private void UnmapIfUnwanted()
    {
        if (!isUnwanted || pins > 0)
            return;
        view?.Dispose();
        view = null;
        isUnwanted = false;
    }

    private bool CanReopen()
    {
        using var file = Reopen();
        return file is not null;
    }

    private MemoryMappedViewAccessor MapAgain()
    {
        using var file = Reopen();
        if (file is null)
        {
            throw new InvalidInputException(
                $"{path} has changed or gone since its {nameof(LoadedData)} was disposed, and the rows were never "
                    + "copied out of it. Dispose of it only when you are done with the rows."
            );
        }
        return Map(file);
    }

    /// <summary>Null if the path no longer leads to the same content.</summary>
    private FileStream? Reopen()
    {
        if (path is null)
            return null;
        try
        {
            var file = Input.OpenShared(path);
            if (file.CanSeek && FileVersion.Of(file) == version)
                return file;
            file.Dispose();
            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private MemoryMappedViewAccessor Map(FileStream file)
    {
        const MemoryMappedFileAccess Access = MemoryMappedFileAccess.Read;
        using var map = MemoryMappedFile.CreateFromFile(file, null, 0, Access, HandleInheritability.None, true);
        return map.CreateViewAccessor(offset, length, Access);
    }
}

/// <summary>What tells that a file has been written to.</summary>
internal readonly record struct FileVersion(long Length, DateTime Written)
{
    public static FileVersion Of(Stream stream) =>
        new(stream.Length, stream is FileStream file ? File.GetLastWriteTimeUtc(file.SafeFileHandle) : default);
}
