namespace HybridCluster.IO.Tests;

public sealed class NumpyTests : FileTest
{
    public static MatrixTheoryData<string, string> Types =>
        new(["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "f16"], ["little", "big"]);

    [Theory]
    [MemberData(nameof(Types))]
    public void Every_numeric_type_is_read_and_is_float_only_where_exact(string type, string order)
    {
        var options = new ReadOptions { Sheet = $"{type}-{order}" };
        Assert.Equal("1 2 3; 4 5 100", Values(Fixture("arrays.npz"), options));
        using var source = Formats.Open(Fixture("arrays.npz"), options, default);
        Assert.Equal(
            type is "i1" or "u1" or "i2" or "u2" or "f2" or "f4",
            source.Read(new(Features: null), 0, Source.All).Features.IsSingle
        );
    }

    [Theory]
    [InlineData("version1.npy", null, "1 2 3; 4 5 100")]
    [InlineData("version2.npy", null, "1 2 3; 4 5 100")]
    [InlineData("version3.npy", null, "1 2 3; 4 5 100")]
    [InlineData("arrays.npz", "fortran", "1 2 3; 4 5 100")]
    [InlineData("arrays.npz", "fortran-3d", "0 1 2 3 4 5; 6 7 8 9 10 11")]
    [InlineData("arrays.npz", "bool", "0 0 1; 1 1 1")]
    [InlineData("arrays.npz", "negative", "-1; -128")]
    public void Versions_orders_and_dimensions_are_read(string file, string? array, string expected) =>
        Assert.Equal(expected, Values(Fixture(file), new() { Sheet = array }));

    [Theory]
    [InlineData("arrays.npz", "complex", "complex")]
    [InlineData("arrays.npz", "object", "pickled")]
    [InlineData("arrays.npz", "records", "named fields")]
    [InlineData("arrays.npz", null, "ReadOptions.Sheet")]
    [InlineData("names.npy", null, "numbers")]
    public void What_is_not_a_matrix_of_numbers_is_refused(string file, string? array, string expected) =>
        Assert.Contains(expected, Refusal(Fixture(file), new() { Sheet = array }));

    [Theory]
    [InlineData("65536, 65536", "cut short")]
    [InlineData("4294967296, 4294967296", "damaged")]
    [InlineData("-1, 2", "damaged")]
    [InlineData("0, 2", "no rows")]
    [InlineData("2, 0", "0 columns")]
    public void A_header_without_its_data_is_refused_with_nothing_allocated(string shape, string expected)
    {
        string path = Save(Npy<double>("<f8", shape), ".npy");
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(expected, Refusal(path));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Theory]
    [InlineData("csr")]
    [InlineData("csc")]
    [InlineData("coo")]
    [InlineData("bsr")]
    [InlineData("dia")]
    [InlineData("csr-float32")]
    public void Sparse_matrices_of_SciPy_stay_sparse(string form)
    {
        using var loaded = DataFile.Read(Fixture($"{form}.npz"));
        Assert.Equal((true, "1 0 2 0; 0 0 0 0; 0 3 0 4; 5 0 0 6"), (loaded.Data.IsSparse, Spell(loaded.Data)));
    }

    [Theory]
    [InlineData("<f16", "0000000000000080FF3F00000000FF3F" + "00000000000000A000C0123456780040", "1; -2.5")]
    [InlineData("<f16", "00000000000000000000A1B2C3D4F03F" + "CDCCCCCCCCCCCCCCFB3F000000000000", "0; 0.1")]
    [InlineData("<f12", "0000000000000080FF3FABCD" + "00000000000000A000C00000", "1; -2.5")]
    [InlineData("<f16", "0000000000000000000000000000FF3F" + "000000000000000000000000004000C0", "1; -2.5")]
    [InlineData("<f16", "00000000000000000000000000000000" + "9A99999999999999999999999999FB3F", "0; 0.1")]
    public void Long_doubles_are_x86s_with_any_padding_or_else_quadruples(string type, string items, string expected) =>
        Assert.Equal(expected, Values(Save(Npy(type, "2,", Convert.FromHexString(items)), ".npy")));

    [Fact]
    public void A_changed_byte_in_an_archive_is_refused()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("csr-float32.npz"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(5f)) + 2] ^= 0x10;
        Assert.Contains("damaged", Refusal(Save(bytes, ".npz")));
    }
}
