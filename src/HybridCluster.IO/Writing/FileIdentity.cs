using System.Runtime.InteropServices;
using static System.IO.Path;

namespace HybridCluster.IO;

/// <summary>What a path leads to, behind any links.</summary>
/// <param name="Path">The full path with every symbolic link followed. The file need not exist.</param>
/// <param name="Node">The device and the inode, which also tell hard links; null if they are not known.</param>
/// <param name="IsStream">Whether it is a pipe, a terminal or a device, which can be written but not replaced.</param>
internal sealed unsafe partial record FileIdentity(string Path, string? Node, bool IsStream)
{
    private const int MostLinks = 40;

    // Room for struct statx on Linux, which is the larger, and for struct stat on macOS.
    private const int StatusBytes = 256;

    public static FileIdentity Of(string path)
    {
        if (IsWindowsPipe(path))
            return new(path, null, IsStream: true);
        string full = GetFullPath(path);
        int links = 0;
        string resolved = Resolve(full, ref links);
        if (AskSystem(full) is { } status)
        {
            const int TypeBits = 0xF000;
            const int Regular = 0x8000;
            const int Folder = 0x4000;
            return new(
                resolved,
                $"{status.Device}:{status.Inode}",
                (status.Mode & TypeBits) is not (Regular or Folder)
            );
        }
        bool isUnixDevice = resolved.StartsWith("/dev/", StringComparison.Ordinal) && File.Exists(resolved);
        return new(resolved, null, isUnixDevice || resolved.StartsWith(@"\\.\", StringComparison.Ordinal));
    }

    public static bool IsWindowsPipe(string path) => OperatingSystem.IsWindows() && HasPipeForm(path);

    /// <summary>Whether a path has the form \\machine\pipe\name, where the machine may be . or ?.</summary>
    public static bool HasPipeForm(string path) =>
        path.Split('\\', '/') is ["", "", _, var share, _, ..]
        && share.Equals("pipe", StringComparison.OrdinalIgnoreCase);

    public bool IsSameAs(FileIdentity other)
    {
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return (Node is not null && Node == other.Node) || string.Equals(Path, other.Path, comparison);
    }

    private static string Resolve(string path, ref int links)
    {
        if (GetDirectoryName(path) is not { } folder)
            return path;
        folder = Resolve(folder, ref links);
        path = Join(folder, GetFileName(path));
        if (new FileInfo(path).LinkTarget is not { } target)
            return path;
        links++;
        if (links > MostLinks)
            throw new IOException("Its links lead in a circle.");
        return Resolve(TrimEndingDirectorySeparator(GetFullPath(target, folder)), ref links);
    }

    /// <summary>Null if there is no such file, or no way to ask.</summary>
    private static Status? AskSystem(string path)
    {
        const int CurrentFolder = -100;
        const int TypeAndInode = 0x101;
        byte* bytes = stackalloc byte[StatusBytes];
        try
        {
            // Unlike Linux's stat, statx has the same layout on every processor.
            if (OperatingSystem.IsLinux() && Statx(CurrentFolder, path, 0, TypeAndInode, bytes) == 0)
                return new(*(ulong*)(bytes + 136), *(ulong*)(bytes + 32), *(ushort*)(bytes + 28));
            if (OperatingSystem.IsMacOS() && MacStat(path, bytes) == 0)
                return new(*(uint*)bytes, *(ulong*)(bytes + 8), *(ushort*)(bytes + 4));
        }
        catch (Exception failure) when (failure is EntryPointNotFoundException or DllNotFoundException)
        {
            // An old C library leaves only the path to go by.
        }
        return null;
    }

    // On Intel's processors, the plain name still gives the layout with 32-bit inodes.
    private static int MacStat(string path, byte* status) =>
        RuntimeInformation.ProcessArchitecture == Architecture.X64 ? StatInode64(path, status) : Stat(path, status);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, byte* status);

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, byte* status);

    [LibraryImport("libc", EntryPoint = "stat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatInode64(string path, byte* status);

    private sealed record Status(ulong Device, ulong Inode, int Mode);
}
