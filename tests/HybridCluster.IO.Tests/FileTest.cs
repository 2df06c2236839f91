using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace HybridCluster.IO.Tests;

/// <summary>Gives each test a folder of its own, and ways to fill it and to spell what was read.</summary>
public abstract class FileTest : IDisposable
{
    private int files;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("hybridcluster-").FullName;

    public void Dispose()
    {
        // A mapping lasts until its data set is collected, and Windows deletes no mapped file.
        if (OperatingSystem.IsWindows())
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Fixture(string name) =>
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "HybridCluster.IO.Tests", "Fixtures", name);

    /// <summary>The rows as in "1 2; 3 4".</summary>
    protected static string Spell(Dataset data) =>
        string.Join(
            "; ",
            Enumerable
                .Range(0, data.Rows)
                .Select(row =>
                    string.Join(' ', Row(data, row).Select(value => value.ToString(CultureInfo.InvariantCulture)))
                )
        );

    protected static double[] Row(Dataset data, int row)
    {
        double[] values = new double[data.Columns];
        data.CopyRow(row, values);
        return values;
    }

    protected static string Values(string path, ReadOptions? options = null)
    {
        using var loaded = DataFile.Read(path, options);
        return Spell(loaded.Data);
    }

    protected static string Notices(LoadedData loaded) =>
        string.Join('\n', loaded.Notices.Select(notice => notice.Message));

    protected static string Refusal(string path, ReadOptions? options = null) =>
        Assert.Throws<InvalidInputException>(() => DataFile.Read(path, options)).Message;

    protected static string Lines(int count, Func<int, FormattableString> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => FormattableString.Invariant(line(i)) + "\n"));

    protected static byte[] Gzip(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(content);
        return packed.ToArray();
    }

    protected static byte[] Npy<T>(string type, string shape, params T[] values)
        where T : unmanaged =>
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            118,
            0,
            .. Encoding.ASCII.GetBytes(
                $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(117) + "\n"
            ),
            .. MemoryMarshal.AsBytes(values.AsSpan()),
        ];

    protected static byte[] Fvecs(int rows, int columns) =>
        [
            .. MemoryMarshal.AsBytes<float>([
                .. Enumerable
                    .Range(0, rows)
                    .SelectMany(row =>
                        Enumerable
                            .Range(row * columns, columns)
                            .Select(i => (float)i)
                            .Prepend(BitConverter.Int32BitsToSingle(columns))
                    ),
            ]),
        ];

    protected string Save(string text, string extension = ".csv") => Save(Encoding.UTF8.GetBytes(text), extension);

    protected string Save(byte[] content, string extension = ".csv")
    {
        string path = Path.Combine(Folder, $"file{++files}{extension}");
        File.WriteAllBytes(path, content);
        return path;
    }

    protected string MakePipe()
    {
        string path = Path.Combine(Folder, $"pipe{++files}");
        Run("mkfifo", path);
        return path;
    }

    protected static void Run(string program, params string[] arguments)
    {
        using var process = System.Diagnostics.Process.Start(Prerequisite.Program(program), arguments);
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
    }
}
