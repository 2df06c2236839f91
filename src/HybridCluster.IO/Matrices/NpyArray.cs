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
    private readonly LongDoubles? longDoubles;

    public NpyArray(Input input)
    {
        this.input = input;
        string header = ReadHeader();
        if (header.Contains("'descr':[", StringComparison.Ordinal))
        {
            throw input.Refuse(
                "it holds records with named fields. Save a plain array, as "
                    + "numpy.lib.recfunctions.structured_to_unstructured makes."
            );
        }
        string type = Between(header, "'descr':'", "'");
        swapped = type.StartsWith(BitConverter.IsLittleEndian ? '>' : '<');
        type = type.TrimStart('<', '>', '|', '=');
        kind = type.Length > 0 ? type[0] : throw Damaged();
        ItemSize = SizeOf(type);
        IsFortran = Between(header, "'fortran_order':", "e") switch
        {
            "Tru" => true,
            "Fals" => false,
            _ => throw Damaged(),
        };
        Shape = ParseShape(Between(header, "'shape':(", ")"));
        Count = CountItems();
        if (kind == 'f' && ItemSize > sizeof(double))
            longDoubles = SurveyLongDoubles();
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public long[] Shape { get; }

    public long Count { get; }

    /// <summary>Where the elements start in the file.</summary>
    public long Offset { get; private set; }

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
        foreach (var chunk in Chunks(first, count))
        {
            if (IsNativeFloat && step == 1 && target.ValueSize == ItemSize)
                CopyBytes(chunk.Span, target, position);
            else
                Convert(chunk.Span, target, position, step);
            position += chunk.Length / ItemSize * step;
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
            yield return kind switch
            {
                'u' => $"{BitConverter.ToUInt64(item)}",
                'i' => BitConverter.ToInt64(item).ToString(CultureInfo.InvariantCulture),
                _ => encoding.GetString(item).TrimEnd('\0'),
            };
        }
    }

    private static void CopyBytes(ReadOnlySpan<byte> bytes, Matrix target, long position) =>
        bytes.CopyTo(new(target.Values + position * target.ValueSize, bytes.Length));

    /// <summary>The header's dictionary without spaces. Sets <see cref="Offset"/>.</summary>
    private string ReadHeader()
    {
        byte[] head = input.Head(12);
        if (head.Length < 12 || !head.AsSpan().StartsWith(Magic))
            throw input.Refuse("it does not start as a .npy file does. Save it with numpy.save.");
        int version = head[6];
        if (version is < 1 or > 3)
            throw input.Refuse($"it has .npy format version {version}, but only 1 to 3 are known.");
        int start = version == 1 ? 10 : 12;
        long length =
            version == 1
                ? BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8))
                : BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8));
        Offset = start + length;
        if (Offset > Math.Min(input.Length, LongestHeader))
            throw Damaged();
        return Encoding.Latin1.GetString(input.Head((int)Offset).AsSpan(start)).Replace('"', '\'').Replace(" ", "");
    }

    /// <summary>
    /// The bytes in an item of a type such as f8. Refuses types that are neither real numbers nor text.
    /// </summary>
    private int SizeOf(string type)
    {
        bool parsed = int.TryParse(type.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int size);
        bool isKnown = (kind, size) is ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8 or 12 or 16);
        if (parsed && (isKnown || (IsText && size is > 0 and <= ChunkBytes / 4)))
            return kind == 'U' ? 4 * size : size;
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

    private long[] ParseShape(string text)
    {
        string[] lengths = text.Split(',', StringSplitOptions.RemoveEmptyEntries);
        long[] shape = new long[lengths.Length];
        double extent = 1;
        for (int axis = 0; axis < shape.Length; axis++)
        {
            // Python 2 wrote an L after each.
            if (
                !long.TryParse(
                    lengths[axis].TrimEnd('L'),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out shape[axis]
                )
            )
                throw Damaged();
            extent *= Math.Max(shape[axis], 1);
        }
        return extent <= 1e18 ? shape : throw Damaged();
    }

    /// <summary>The number of items, if the file holds just as many as the shape promises.</summary>
    private long CountItems()
    {
        double bytes = ItemSize;
        foreach (long length in Shape)
            bytes *= length;
        long held = input.Length - Offset;
        if (bytes == held)
            return held / ItemSize;
        throw input.Refuse(
            $"the header promises {string.Join(" x ", Shape)} values in {bytes:0} bytes, but the file holds {held}. "
                + (bytes > held ? "It is cut short: copy or save it again." : "Save one array in each file.")
        );
    }

    private LongDoubles SurveyLongDoubles()
    {
        var form = new LongDoubles();
        foreach (var chunk in Chunks(0, Count))
        {
            for (int i = 0; i < chunk.Length; i += ItemSize)
                form.See(chunk.Span.Slice(i, ItemSize));
        }
        return form.IsKnown
            ? form
            : throw input.Refuse("its long doubles are neither x86's nor IEEE's. Save it with array.astype(float).");
    }

    /// <summary>A run of items in this machine's byte order, in pieces that each last until the next.</summary>
    private IEnumerable<Memory<byte>> Chunks(long first, long count)
    {
        int most = ChunkBytes / ItemSize;
        byte[] buffer = new byte[Math.Min(count, most) * ItemSize];
        var stream = input.Rewind(Offset + first * ItemSize);
        for (long done = 0; done < count; done += most)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var chunk = buffer.AsMemory(0, (int)Math.Min(count - done, most) * ItemSize);
            stream.ReadExactly(chunk.Span);
            for (int i = 0; swapped && i < chunk.Length; i += ItemSize)
                chunk.Span.Slice(i, ItemSize).Reverse();
            yield return chunk;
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
                    target[position] = longDoubles!.ToDouble(bytes.Slice(i, ItemSize));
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

    private string Between(string header, string before, string after)
    {
        int start = header.IndexOf(before, StringComparison.Ordinal);
        int end = start < 0 ? -1 : header.IndexOf(after, start + before.Length, StringComparison.Ordinal);
        return end < 0 ? throw Damaged() : header[(start + before.Length)..end];
    }

    private InvalidInputException Damaged() =>
        input.Refuse("the .npy header is damaged or cut short. Copy or save the file again.");
}
