namespace HybridCluster.IO;

/// <summary>
/// A file that is checked before the work starts, written under a temporary name, and renamed by <see cref="Commit"/>.
/// Until then an old file is untouched, and disposal leaves nothing behind. Pipes and devices are written directly.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly FileIdentity? target;
    private readonly bool direct;
    private Stream? stream;
    private string? temporary;

    private OutputFile(string path, FileIdentity? target, bool direct)
    {
        Path = path;
        this.target = target;
        this.direct = direct;
    }

    /// <summary>The path as the user gave it.</summary>
    public string Path { get; }

    public bool IsStandardOutput => target is null;

    /// <summary>
    /// Where to write. Nothing is created before this is first asked for; a writer may close it or leave it open.
    /// </summary>
    public Stream Stream => stream ??= Open();

    /// <summary>Checks that a file can be written, and is none of the inputs or other outputs.</summary>
    /// <param name="path">The file, or <c>-</c> for standard output.</param>
    /// <param name="inputs">
    /// The files that are read, with <c>-</c> for standard input. Nulls and names of no file are passed over.
    /// </param>
    /// <param name="others">The outputs that have been created so far.</param>
    public static OutputFile Create(string path, IEnumerable<string?> inputs, IEnumerable<OutputFile?>? others = null)
    {
        try
        {
            return Check(path, inputs, others ?? []);
        }
        catch (Exception failure) when (failure is not InvalidInputException && Explain(failure) is { } reason)
        {
            throw new InvalidInputException($"Cannot write \"{path}\": {reason}", failure);
        }
    }

    /// <summary>Brings all files to the disk before it renames any, so that a full disk replaces none.</summary>
    public static void CommitAll(IEnumerable<OutputFile?> files)
    {
        List<OutputFile?> all = [.. files];
        all.ForEach(file => file?.Close());
        all.ForEach(file => file?.Rename());
    }

    public void Commit() => CommitAll([this]);

    public void Dispose()
    {
        try
        {
            stream?.Dispose();
        }
        catch (IOException)
        {
            // What could not be flushed was not committed, and is being thrown away.
        }
        if (temporary is not null)
            File.Delete(temporary);
        stream = null;
        temporary = null;
    }

    private static OutputFile Check(string path, IEnumerable<string?> inputs, IEnumerable<OutputFile?> others)
    {
        // Even asking whether such a pipe exists would use up the connection that its reader waits for.
        if (FileIdentity.IsWindowsPipe(path))
            return new(path, FileIdentity.Of(path), direct: true);
        if (Directory.Exists(path) || System.IO.Path.EndsInDirectorySeparator(path))
            throw new InvalidInputException($"Cannot write {path}: it is a folder. Name a file in it.");
        bool isStandard = path is "-" or "/dev/stdout" or "/dev/fd/1";
        var target = FileIdentity.Of(isStandard ? "/dev/stdout" : path);
        if (!target.IsStream)
            RefuseInputs(path, target, inputs);
        if (isStandard)
            return new(path, null, direct: true);
        if (target.IsStream || path == "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal))
            return new(path, target, direct: true);

        foreach (var other in others)
        {
            if (other?.target?.IsSameAs(target) == true)
                throw new InvalidInputException(
                    $"Cannot write {path}: another output goes to the same file. Give each its own name."
                );
        }
        var file = new OutputFile(path, target, direct: false);
        file.Probe();
        return file;
    }

    private static void RefuseInputs(string path, FileIdentity target, IEnumerable<string?> inputs)
    {
        foreach (string? input in inputs)
        {
            bool isStandard = input == "-";
            if (input is null || FileIdentity.IsWindowsPipe(input) || !(isStandard || File.Exists(input)))
                continue;
            if (!target.IsSameAs(FileIdentity.Of(isStandard ? "/dev/stdin" : input)))
                continue;
            string which = isStandard ? "that standard input comes from" : input;
            throw new InvalidInputException(
                $"Cannot write {path}: it would overwrite the input {which}. Choose another name."
            );
        }
    }

    /// <summary>Why a path cannot be written; null if the failure is not the path's.</summary>
    private static string? Explain(Exception failure) =>
        failure switch
        {
            DirectoryNotFoundException => "its folder does not exist. Create the folder, or choose another.",
            UnauthorizedAccessException => "permission is denied. Choose another file or folder.",
            ArgumentException or PathTooLongException => "that is not a usable name for a file.",
            IOException => failure.Message,
            _ => null,
        };

    private Stream Open()
    {
        if (target is null)
            return Console.OpenStandardOutput();
        return direct ? OpenDirectly() : CreateTemporary();
    }

    /// <summary>Tries what writing and renaming will need, and leaves nothing behind.</summary>
    private void Probe()
    {
        const int LongestName = 255;
        int nameBytes = System.Text.Encoding.UTF8.GetByteCount(System.IO.Path.GetFileName(target!.Path));
        if (File.Exists(target.Path))
            File.OpenHandle(target.Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        else if (nameBytes > LongestName && OperatingSystem.IsLinux())
            throw new PathTooLongException();
        stream = CreateTemporary();
        Dispose();
    }

    private FileStream OpenDirectly()
    {
        var file = new FileStream(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (file.CanSeek)
            file.Seek(0, SeekOrigin.End);
        return file;
    }

    private FileStream CreateTemporary()
    {
        string name = System.IO.Path.Join(
            System.IO.Path.GetDirectoryName(target!.Path),
            $".hybridcluster-{System.IO.Path.GetRandomFileName()}.tmp"
        );
        var file = new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, 1 << 16);
        temporary = name;
        if (!OperatingSystem.IsWindows() && File.Exists(target.Path))
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target.Path));
        return file;
    }

    private void Close()
    {
        Stream.Dispose();
        if (temporary is null)
            return;
        using var written = File.OpenHandle(temporary, FileMode.Open, FileAccess.Write);
        RandomAccess.FlushToDisk(written);
    }

    private void Rename()
    {
        if (temporary is not null)
            File.Move(temporary, target!.Path, overwrite: true);
        temporary = null;
    }
}
