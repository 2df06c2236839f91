using System.Runtime.InteropServices;
using HybridCluster.Native;

namespace HybridCluster.Tests;

public unsafe class StructSizeTests
{
    private const long Untouched = 0x5555;

    [Fact]
    public void A_shorter_struct_is_read_with_the_later_fields_at_their_defaults()
    {
        var old = new Grown(16, First: 3, Later: Untouched);
        Assert.Equal(new Grown(16, 3, 7), Boundary.Read(&old));
        var whole = new Grown(24, First: 3, Later: 4);
        Assert.Equal(whole, Boundary.Read(&whole));
    }

    [Fact]
    public void A_shorter_struct_is_written_only_up_to_its_size()
    {
        var old = new Grown(16, Untouched, Untouched);
        Boundary.Write(new Grown(0, 3, 4), &old);
        Assert.Equal(new Grown(16, 3, Untouched), old);
    }

    [Fact]
    public void A_longer_struct_is_written_with_zeros_and_read_only_with_zeros()
    {
        long* newer = stackalloc long[] { 32, Untouched, Untouched, Untouched, Untouched };
        Boundary.Write(new Grown(0, 3, 4), (Grown*)newer);
        Assert.Equal([32, 3, 4, 0, Untouched], new Span<long>(newer, 5).ToArray());
        Assert.Equal(4, Boundary.Read((Grown*)newer).Later);
        newer[3] = 1;
        Assert.Contains("Update it", Assert.Throws<ArgumentException>(() => Boundary.Read((Grown*)newer)).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    [InlineData(20)]
    [InlineData(5000)]
    public void A_size_that_no_header_has_is_refused(int size)
    {
        Grown* given = stackalloc Grown[] { new((nuint)size, 0, 0) };
        Assert.Contains("sizeof", Assert.Throws<ArgumentException>(() => Boundary.Read(given)).Message);
        Assert.Contains("sizeof", Assert.Throws<ArgumentException>(() => Boundary.Write(default, given)).Message);
    }

    // The sizes are a C compiler's, for the header of version 1.0.0.
    [Fact]
    public void Every_struct_of_the_first_release_is_accepted_at_its_size_there()
    {
        Check<KMeansExports.Options>(184);
        Check<DivisiveExports.Options>(128);
        Check<DivisiveExports.SplitInfo>(56);
        Check<AuditHandle.Options>(72);
        Check<AuditHandle.Info>(128);
        Check<ResultHandle.Info>(64);
        Check<ModelHandle.Info>(48);
        Check<BregmanCallbacks>(32);
        Check<CollectiveCallbacks>(32);

        static void Check<T>(int size)
            where T : unmanaged, ISized<T>
        {
            Assert.Equal(size, T.FirstSize);
            var memory = new Span<byte>((byte[])[.. Enumerable.Repeat((byte)0x55, sizeof(T) + 8)]);
            fixed (byte* first = memory)
            {
                var expected = T.Defaults;
                Boundary.Write(expected, (T*)first, (nuint)size);
                Assert.False(memory[size..].ContainsAnyExcept((byte)0x55));
                *(nuint*)&expected = (nuint)size;
                var read = Boundary.Read((T*)first);
                Assert.Equal(new Span<byte>(&expected, sizeof(T)), new Span<byte>(&read, sizeof(T)));
            }
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Grown(nuint Size, long First, long Later) : ISized<Grown>
    {
        public static int FirstSize => 16;

        public static Grown Defaults => new(0, 6, 7);
    }
}
