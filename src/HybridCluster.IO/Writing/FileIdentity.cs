using System.Runtime.InteropServices;

namespace HybridCluster.IO;

/// <summary>What a path leads to, behind any links.</summary>
/// <param name="Path">The full path with every symbolic link followed. The file need not exist.</param>
/// <param name="Node">The device and the inode, which also tell hard links; null if they are not known.</param>
/// <param name="IsStream">Whether it is a pipe, a terminal or a device, which can be written but not replaced.</param>
internal sealed partial record FileIdentity(string Path, string? Node, bool IsStream)
{
    private const int MostLinks = 40;

    public static unsafe FileIdentity Of(string path)
    {
        const int CurrentFolder = -100;
        const int TypeAndInode = 0x101;
        const int TypeBits = 0xF000;
        const int Regular = 0x8000;
        const int Folder = 0x4000;
        int links = 0;
        string resolved = Resolve(System.IO.Path.GetFullPath(path), ref links);

        // Unlike stat, statx has the same layout on every processor.
        byte* status = stackalloc byte[256];
        if (
            OperatingSystem.IsLinux() && TryStatx(CurrentFolder, System.IO.Path.GetFullPath(path), TypeAndInode, status)
        )
            return new(
                resolved,
                $"{*(ulong*)(status + 136)}:{*(ulong*)(status + 32)}",
                (*(ushort*)(status + 28) & TypeBits) is not (Regular or Folder)
            );
        return new(
            resolved,
            null,
            (resolved.StartsWith("/dev/", StringComparison.Ordinal) && File.Exists(resolved))
                || resolved.StartsWith(@"\\.\", StringComparison.Ordinal)
        );
    }

    public bool IsSameAs(FileIdentity other) =>
        (Node is not null && Node == other.Node)
        || string.Equals(
            Path,
            other.Path,
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase
        );

    private static string Resolve(string path, ref int links)
    {
        if (System.IO.Path.GetDirectoryName(path) is not { } folder)
            return path;
        folder = Resolve(folder, ref links);
        path = System.IO.Path.Join(folder, System.IO.Path.GetFileName(path));
        return new FileInfo(path).LinkTarget is not { } target ? path
            : ++links > MostLinks ? throw new IOException("Its links lead in a circle.")
            : Resolve(
                System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(target, folder)),
                ref links
            );
    }

    private static unsafe bool TryStatx(int folder, string path, uint mask, byte* status)
    {
        try
        {
            return Statx(folder, path, 0, mask, status) == 0;
        }
        catch (Exception failure) when (failure is EntryPointNotFoundException or DllNotFoundException)
        {
            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial int Statx(int folder, string path, int flags, uint mask, byte* status);
}
