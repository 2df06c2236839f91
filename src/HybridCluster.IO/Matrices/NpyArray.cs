using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace HybridCluster.IO;

/// <summary>The header and the elements of a .npy file, format versions 1 to 3.</summary>
internal sealed unsafe class NpyArray
{
    private const int LongestHeader = 1 << 20;
    private const int ChunkBytes = 1 << 18;

    private readonly Input input;
    private readonly char kind;
    private readonly bool swapped;

    public NpyArray(Input input)
    {
        this.input = input;
        byte[] head = input.Head(12);
        if (head.Length < 12 || !head.AsSpan().StartsWith(Magic))
            throw input.Refuse("it does not start as a .npy file does. Save it with numpy.save.");
        if (head[6] is < 1 or > 3)
            throw input.Refuse($"it has .npy format version {head[6]}, but only 1 to 3 are known.");
        int start = head[6] == 1 ? 10 : 12;
        Offset =
            start
            + (
                head[6] == 1
                    ? BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8))
                    : (long)BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8))
            );
        if (Offset > Math.Min(input.Length, LongestHeader))
            throw Damaged();
        string header = Encoding
            .Latin1.GetString(input.Head((int)Offset).AsSpan(start))
            .Replace('"', '\'')
            .Replace(" ", "");

        if (header.Contains("'descr':[", StringComparison.Ordinal))
            throw input.Refuse(
                "it holds records with named fields. Save a plain array, as numpy.lib.recfunctions.structured_to_unstructured makes."
            );
        string type = Between(header, "'descr':'", "'");
        swapped = type.StartsWith(BitConverter.IsLittleEndian ? '>' : '<');
        type = type.TrimStart('<', '>', '|', '=');
        kind = type.Length > 0 ? type[0] : throw Damaged();
        ItemSize =
            int.TryParse(type.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int size)
            && size <= ChunkBytes / 4
                ? size * (kind == 'U' ? 4 : 1)
                : 0;
        if (
            (kind, ItemSize)
            is not (('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8 or 16) or ('S' or 'U', > 0))
        )
        {
            string what = kind switch
            {
                'O' => "pickled Python objects",
                'c' => "complex numbers",
                'M' or 'm' => "dates or times",
                _ => $"values of type {Wording.Quote(type)}",
            };
            throw input.Refuse(
                $"it holds {what}, not real numbers. Save it with array.astype(float), or astype(str) for labels."
            );
        }
        IsFortran = Between(header, "'fortran_order':", "e") switch
        {
            "Tru" => true,
            "Fals" => false,
            _ => throw Damaged(),
        };

        string[] lengths = Between(header, "'shape':(", ")").Split(',', StringSplitOptions.RemoveEmptyEntries);
        Shape = new long[lengths.Length];
        double bytes = ItemSize;
        double extent = 1;
        for (int axis = 0; axis < Shape.Length; axis++)
        {
            if (
                !long.TryParse(
                    lengths[axis].TrimEnd('L'),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out Shape[axis]
                )
                || (extent *= Math.Max(Shape[axis], 1)) > 1e18
            )
                throw Damaged();
            bytes *= Shape[axis];
        }
        long held = input.Length - Offset;
        if (bytes != held)
        {
            throw input.Refuse(
                $"the header promises {string.Join(" x ", Shape)} values in {bytes:0} bytes, but the file holds {held}. "
                    + (bytes > held ? "It is cut short: copy or save it again." : "Save one array in each file.")
            );
        }
        Count = held / ItemSize;
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public long[] Shape { get; }

    public long Count { get; }

    /// <summary>Where the elements start in the file.</summary>
    public long Offset { get; }

    public int ItemSize { get; }

    public bool IsFortran { get; }

    public bool IsText => kind is 'S' or 'U';

    public bool IsNativeFloat => kind == 'f' && ItemSize is 4 or 8 && !swapped;

    /// <summary>Whether a float holds every value of the type exactly.</summary>
    public bool FitsSingle => ItemSize <= (kind == 'f' ? 4 : 2);

    /// <summary>
    /// Writes a run of elements to a matrix, from a position on and <paramref name="step"/> positions apart.
    /// </summary>
    public void CopyTo(Matrix target, long first, long count, long position, long step)
    {
        byte[] chunk = new byte[Math.Min(count, ChunkBytes / ItemSize) * ItemSize];
        var stream = input.Rewind(Offset + first * ItemSize);
        for (int length; count > 0; count -= length, position += length * step)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            length = (int)Math.Min(count, ChunkBytes / ItemSize);
            var bytes = chunk.AsSpan(0, length * ItemSize);
            stream.ReadExactly(bytes);
            for (int i = 0; swapped && i < bytes.Length; i += ItemSize)
                bytes.Slice(i, ItemSize).Reverse();
            if (IsNativeFloat && step == 1 && target.ValueSize == ItemSize)
                bytes.CopyTo(new(target.Values + position * ItemSize, bytes.Length));
            else
                Convert(bytes, target, position, step);
        }
    }

    /// <summary>All elements as one column.</summary>
    public Matrix ToColumn(bool isSingle)
    {
        if (IsText)
            throw input.Refuse("it holds text where numbers belong.");
        var column = new Matrix(1, isSingle, isSparse: false);
        CopyTo(column, 0, Count, column.AddRows(Count), 1);
        return column;
    }

    /// <summary>All elements as text, in which 64-bit integers keep every digit.</summary>
    public IEnumerable<string> Texts()
    {
        if (!IsText && (kind == 'f' || ItemSize < 8))
        {
            using var column = ToColumn(isSingle: false);
            for (long i = 0; i < Count; i++)
                yield return double.IsNaN(column[i]) ? "" : column[i].ToString(CultureInfo.InvariantCulture);
            yield break;
        }
        var encoding =
            kind == 'U'
                ? new UTF32Encoding(swapped == BitConverter.IsLittleEndian, byteOrderMark: false)
                : Encoding.UTF8;
        var stream = new BufferedStream(input.Rewind(Offset));
        byte[] item = new byte[ItemSize];
        for (long i = 0; i < Count; i++)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            stream.ReadExactly(item);
            if (swapped && !IsText)
                Array.Reverse(item);
            yield return IsText ? encoding.GetString(item).TrimEnd('\0')
            : kind == 'u' ? $"{BitConverter.ToUInt64(item)}"
            : BitConverter.ToInt64(item).ToString(CultureInfo.InvariantCulture);
        }
    }

    private void Convert(ReadOnlySpan<byte> bytes, Matrix target, long position, long step)
    {
        switch (kind, ItemSize)
        {
            case ('b' or 'u', 1):
                Convert<byte>(bytes, target, position, step);
                break;
            case ('u', 2):
                Convert<ushort>(bytes, target, position, step);
                break;
            case ('u', 4):
                Convert<uint>(bytes, target, position, step);
                break;
            case ('u', 8):
                Convert<ulong>(bytes, target, position, step);
                break;
            case ('i', 1):
                Convert<sbyte>(bytes, target, position, step);
                break;
            case ('i', 2):
                Convert<short>(bytes, target, position, step);
                break;
            case ('i', 4):
                Convert<int>(bytes, target, position, step);
                break;
            case ('i', 8):
                Convert<long>(bytes, target, position, step);
                break;
            case ('f', 2):
                Convert<Half>(bytes, target, position, step);
                break;
            case ('f', 4):
                Convert<float>(bytes, target, position, step);
                break;
            case ('f', 8):
                Convert<double>(bytes, target, position, step);
                break;
            default:
                for (int i = 0; i < bytes.Length; i += ItemSize, position += step)
                    target[position] = Extended(bytes.Slice(i, ItemSize));
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<byte> bytes, Matrix target, long position, long step)
        where T : unmanaged, INumberBase<T>
    {
        foreach (var value in MemoryMarshal.Cast<byte, T>(bytes))
        {
            target[position] = double.CreateTruncating(value);
            position += step;
        }
    }

    // The header does not say whose long double this is. That of x86 has 64 bits of significand with the leading one
    // stored, then the sign and 15 bits of exponent, then padding. Other machines' quadruples rarely fit that pattern.
    private double Extended(ReadOnlySpan<byte> item)
    {
        ulong significand = BitConverter.ToUInt64(item);
        int top = BitConverter.ToUInt16(item[8..]);
        int exponent = top & 0x7FFF;
        bool quadruple =
            (BitConverter.ToUInt16(item[14..]) & 0x7FFF) is > 0x3F00 and < 0x4100
            && (significand << 4 == 0 || Math.Abs(exponent - 16383) > 1100);
        if (quadruple || (exponent != 0) != (significand >> 63 == 1))
            throw input.Refuse("it holds long doubles that are not those of x86. Save it with array.astype(float).");
        double magnitude =
            exponent < 0x7FFF ? Math.ScaleB(significand, exponent - 16383 - 63)
            : significand << 1 == 0 ? double.PositiveInfinity
            : double.NaN;
        return top > 0x7FFF ? -magnitude : magnitude;
    }

    private string Between(string header, string before, string after)
    {
        int start = header.IndexOf(before, StringComparison.Ordinal);
        int end = start < 0 ? -1 : header.IndexOf(after, start + before.Length, StringComparison.Ordinal);
        return end < 0 ? throw Damaged() : header[(start + before.Length)..end];
    }

    private InvalidInputException Damaged() =>
        input.Refuse("the .npy header is damaged or cut short. Copy or save the file again.");
}
