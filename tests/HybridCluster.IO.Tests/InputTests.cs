using System.IO.Compression;
using System.Text;

namespace HybridCluster.IO.Tests;

public sealed class InputTests : FileTest
{
    [Fact]
    public void Gzip_is_undone_for_any_format_and_any_number_of_members()
    {
        Assert.Equal("1 2; 3 4", Values(Save([.. Gzip([.. "1,2\n"u8]), .. Gzip([.. "3,4\n"u8])], ".csv.gz")));
        Assert.Equal("0 1; 2 3", Values(Save(Gzip(Fvecs(2, 2)), ".FVECS.GZ")));
        Assert.Equal("1 2 3; 4 5 100", Values(Save(Gzip(File.ReadAllBytes(Fixture("version1.npy"))), ".bin")));
    }

    [Fact]
    public void Gzip_cut_short_at_any_byte_is_refused()
    {
        byte[] packed = Gzip(Encoding.ASCII.GetBytes(Lines(60, i => $"{i},{i * i}")));
        for (int length = 3; length < packed.Length; length++)
            Assert.Contains("cut short", Refusal(Save(packed[..length], ".csv.gz")));
    }

    [Fact]
    public void What_expands_without_bound_is_refused()
    {
        string path = Path.Combine(Folder, "zeros.npz");
        using (var zip = ZipFile.Open(path, ZipArchiveMode.Create))
        using (var member = zip.CreateEntry("x.npy", CompressionLevel.SmallestSize).Open())
        {
            byte[] zeros = new byte[1 << 20];
            for (int i = 0; i < 260; i++)
                member.Write(zeros);
        }
        Assert.Contains("limit", Refusal(path));
        byte[] megabyte = Gzip(new byte[1 << 20]);
        Assert.Contains(
            "limit",
            Refusal(Save([.. Enumerable.Repeat(megabyte, 300).SelectMany(bytes => bytes)], ".csv.gz"))
        );
    }

    [Fact]
    public void An_endless_line_is_refused_before_the_rest_is_unpacked()
    {
        byte[] megabyte = Gzip(Encoding.ASCII.GetBytes(new string('7', 1 << 20)));
        byte[] packed = [.. Gzip([.. "1\n2\n"u8]), .. Enumerable.Repeat(megabyte, 17).SelectMany(bytes => bytes)];

        // The damage at the end would be told instead, if it were reached.
        Assert.Contains("line 3: it is longer than", Refusal(Save(packed[..^9], ".csv.gz")));
    }

    [Fact]
    public async Task A_pipe_is_read_even_beyond_what_is_held_in_memory()
    {
        string pipe = MakePipe();
        var writing = Task.Run(() =>
        {
            using var stream = new FileStream(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            stream.Write(Npy("<f8", "2500000,", [.. Enumerable.Range(0, 2_500_000).Select(i => (double)i)]));
        });
        using var loaded = DataFile.Read(pipe);
        await writing;
        Assert.Equal([2_499_999], Row(loaded.Data, 2_499_999));
    }

    [Fact]
    public void What_is_no_data_file_is_refused()
    {
        Assert.Contains("no file", Refusal(Path.Combine(Folder, "absent.csv")));
        Assert.Contains("is a folder", Refusal(Folder));
        Assert.Contains("not text", Refusal(Save(Fvecs(9, 9), ".dat")));
        Assert.Contains("ReadOptions.Encoding", Refusal(Save("1"), new() { Encoding = "klingon" }));
    }

    [Fact]
    public void Cancellation_is_answered()
    {
        foreach (
            string path in (string[])
                [
                    Save("1,2\n"),
                    Fixture("version1.npy"),
                    Fixture("csr.npz"),
                    Fixture("columns.parquet"),
                    Fixture("book.xlsx"),
                ]
        )
            Assert.ThrowsAny<OperationCanceledException>(() =>
                DataFile.Read(path, null, new CancellationToken(canceled: true))
            );
    }
}
