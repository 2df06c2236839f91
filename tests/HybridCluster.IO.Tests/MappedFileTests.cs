namespace HybridCluster.IO.Tests;

public sealed class MappedFileTests : FileTest
{
    private const int Rows = 70_000;
    private const int Columns = 16;

    [Theory]
    [InlineData(".npy")]
    [InlineData(".fvecs")]
    public void A_large_file_is_mapped_and_outlives_its_disposal(string extension)
    {
        string path = Save(
            extension == ".npy" ? Npy("<f4", $"{Rows}, {Columns}", Counting()) : Fvecs(Rows, Columns),
            extension
        );
        using (var source = Formats.Open(path, new(), default))
            Assert.True(source.Read(new(Features: null), 0, Source.All).Features is { IsView: true, IsSingle: true });

        Dataset data;
        using (var loaded = DataFile.Read(path, new() { Part = 2, Parts = 3 }))
            data = loaded.Data;
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Equal(
            (Rows - 2 * Rows / 3, 2 * Rows / 3 * Columns, Rows * Columns - 1.0),
            (data.Rows, Row(data, 0)[0], Row(data, data.Rows - 1)[^1])
        );
    }

    [Fact]
    public void Disposal_unmaps_the_file_unless_a_call_is_reading_it()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs the list of a process's mappings.");
        string path = Save(Npy("<f4", $"{Rows}, {Columns}", Counting()), ".npy");
        bool IsMapped() => File.ReadAllText("/proc/self/maps").Contains(path, StringComparison.Ordinal);

        var loaded = DataFile.Read(path);
        Assert.True(IsMapped());
        loaded.Dispose();
        Assert.False(IsMapped());

        using (var source = Formats.Open(path, new(), default))
        {
            var mapping = source.Input.Map(0, 128);
            using var pin = mapping.Pin(0);
            mapping.Dispose();
            Assert.True(IsMapped());
        }
        Assert.False(IsMapped());

        File.Delete(path);
        Assert.Contains("changed or gone", Assert.Throws<InvalidInputException>(() => Row(loaded.Data, 0)).Message);
    }

    [Fact]
    public void Rows_outlive_a_file_that_was_deleted_before_the_disposal()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs to delete a mapped file.");
        string path = Save(Npy("<f4", $"{Rows}, {Columns}", Counting()), ".npy");
        var loaded = DataFile.Read(path);
        File.Delete(path);
        loaded.Dispose();
        Assert.Equal(Columns, Row(loaded.Data, 1)[0]);
    }

    [Fact]
    public void Missing_values_are_mended_without_touching_the_file()
    {
        float[] values = Counting();
        values[5 * Columns + 2] = float.NaN;
        byte[] bytes = Npy("<f4", $"{Rows}, {Columns}", values);
        string path = Save(bytes, ".npy");
        Assert.Contains("row 6, column 3", Refusal(path));
        using var dropped = DataFile.Read(path, new() { Missing = MissingValues.Drop });
        Assert.Equal(6 * Columns, Row(dropped.Data, 5)[0]);
        using var filled = DataFile.Read(path, new() { Missing = MissingValues.Mean });
        Assert.Equal(
            values.Where((value, i) => i % Columns == 2 && !float.IsNaN(value)).Average(),
            Row(filled.Data, 5)[2]
        );
        Assert.Equal(bytes, File.ReadAllBytes(path));
    }

    [Fact]
    public void A_file_may_hold_more_values_than_an_int_counts()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a file with holes.");
        const int Tall = 3_000_000;
        const int Wide = 1000;
        string path = Save(Npy<float>("<f4", $"{Tall}, {Wide}"), ".npy");
        using (var file = File.OpenWrite(path))
        {
            file.Position = file.Length + 4L * Tall * Wide - 4;
            file.Write(BitConverter.GetBytes(7f));
        }
        using var source = Formats.Open(path, new(), default);
        using var matrix = source.Read(new(Features: null), 0, Source.All).Features;
        Assert.Equal(7, Row(matrix.ToDataset(), Tall - 1)[^1]);
        using var last = DataFile.Read(path, new() { Part = 9999, Parts = 10_000 });
        Assert.Equal(7, Row(last.Data, 299)[^1]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(Rows)]
    public void Vectors_of_unequal_length_or_cut_short_are_refused(int rows)
    {
        byte[] bytes = Fvecs(rows, Columns);
        Assert.Contains("cut short", Refusal(Save(bytes[..^4], ".fvecs")));
        bytes[4 * (Columns + 1)]++;
        Assert.Contains("row 2 has length 17", Refusal(Save(bytes, ".fvecs")));
    }

    private static float[] Counting() => [.. Enumerable.Range(0, Rows * Columns).Select(i => (float)i)];
}
