using System.Buffers.Binary;

namespace HybridCluster.IO;

/// <summary>Rows of little-endian floats, each after its length as a 32-bit integer.</summary>
internal sealed unsafe class FvecsSource : MatrixSource
{
    private const int LengthsChecked = 1024;

    private readonly long rowBytes;

    public FvecsSource(Input input)
        : base(input)
    {
        int width = input.Length < sizeof(int) ? 0 : BinaryPrimitives.ReadInt32LittleEndian(input.Head(sizeof(int)));
        rowBytes = (width + 1L) * sizeof(float);
        if (width < 1 || input.Length % rowBytes != 0)
            throw input.Refuse(
                $"its first row has length {width}, but its {input.Length} bytes are not a whole number of "
                    + "such rows. It is cut short, or is not an .fvecs file."
            );
        SetShape(input.Length / rowBytes, width);
    }

    protected override Matrix Load(long first, long count)
    {
        if (ShouldMap(count))
        {
            var view = Input.Map(first * rowBytes, count * rowBytes);

            // Checking every row of a file beyond memory would cost a whole pass, and one row of another length shifts
            // all after it.
            long step = Limits.FitsInMemory(count * rowBytes) ? 1 : Math.Max(count / LengthsChecked, 1);
            for (long row = (count - 1) % step; row < count; row += step)
                CheckLength(first + row, *(int*)(view.Start + row * rowBytes));
            return new(view, sizeof(int), (int)count, Width, Width + 1L, isSingle: true);
        }

        var matrix = new Matrix(Width, isSingle: true, isSparse: false);
        matrix.AddRows(count);
        var stream = new BufferedStream(Input.Rewind(first * rowBytes), 1 << 16);
        for (long row = 0; row < count; row++)
        {
            int length = 0;
            stream.ReadExactly(new Span<byte>(&length, sizeof(int)));
            CheckLength(first + row, length);
            stream.ReadExactly(
                new Span<byte>(matrix.Values + row * Width * sizeof(float), checked(Width * sizeof(float)))
            );
        }
        return matrix;
    }

    private void CheckLength(long row, int length)
    {
        Input.Cancellation.ThrowIfCancellationRequested();
        if (length != Width)
            throw Input.Refuse(
                $"row {row + 1} has length {length}, but row 1 has {Width}. All rows need the same length."
            );
    }
}
