using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Matrix Market text: coordinate files become sparse rows, and array files dense ones.</summary>
internal sealed class MatrixMarketSource : MatrixSource
{
    private readonly TextEncoding encoding;
    private readonly bool coordinate;
    private readonly bool pattern;
    private readonly long entries;

    // The factor of an entry's mirror image: 0 if it has none, 1 if symmetric, -1 if skew-symmetric.
    private readonly int mirror;

    public MatrixMarketSource(Input input, ReadOptions options)
        : base(input)
    {
        encoding = TextEncoding.Detect(input, options.Encoding);
        using var words = new Words(input, encoding, '%');
        string[] banner = ReadBanner(words);
        coordinate = banner[2] == "coordinate";
        pattern = banner[3] == "pattern";
        mirror = banner[4] switch
        {
            "general" => 0,
            "skew-symmetric" => -1,
            _ => 1,
        };

        if (!words.NextLine())
            throw input.Refuse("it ends before the line with the numbers of rows and columns.");
        long rows = words.Integer("the number of rows", 0, int.MaxValue);
        long columns = words.Integer("the number of columns", 0, int.MaxValue);
        if (coordinate)
            entries = words.Integer("the number of entries", 0, long.MaxValue);
        else
            entries = mirror == 0 ? rows * columns : rows * (rows + mirror) / 2;
        words.EndLine();
        if (mirror != 0 && rows != columns)
            throw words.Refuse($"a symmetric matrix must be square, but this one is {rows} x {columns}.");
        if (entries > input.Length / 2 || rows > Math.Max(input.Length, Limits.UnbackedLength))
            throw words.Refuse(
                $"it promises {rows} rows and {entries} entries, more than the file's {input.Length} bytes can "
                    + "hold. The file is cut short or damaged."
            );
        SetShape(rows, columns);
    }

    public override bool IsSparse => coordinate;

    protected override Matrix Load(long first, long count)
    {
        using var words = new Words(Input, encoding, '%');
        words.NextLine();
        var matrix = coordinate ? ReadCoordinates(words, first, count) : ReadArray(words, first, count);
        if (words.NextLine())
            throw words.Refuse(
                $"there are more entries than the {entries} that the header promises. Correct the header."
            );
        return matrix;
    }

    /// <summary>The five words of the first line: the mark, "matrix", the layout, the type and the symmetry.</summary>
    private static string[] ReadBanner(Words words)
    {
        string[] banner = words
            .FirstLine()
            .ToLowerInvariant()
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        bool isKnown =
            banner is ["%%matrixmarket" or "%matrixmarket", "matrix", "coordinate" or "array", _, _]
            && banner[4] is "general" or "symmetric" or "skew-symmetric" or "hermitian";
        if (!isKnown)
            throw words.Refuse(
                "a Matrix Market file starts with a line such as \"%%MatrixMarket matrix coordinate real general\"."
            );
        if (
            banner[3] is "real" or "double" or "integer" or "unsigned-integer"
            || banner is [_, _, "coordinate", "pattern", _]
        )
            return banner;
        throw words.Refuse(
            $"the values are {Wording.Quote(banner[3])}, but only real, integer and coordinate pattern "
                + "matrices can be read."
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix ReadCoordinates(Words words, long first, long count)
    {
        using var triplets = new Triplets(first, count);
        bool below = false;
        bool above = false;
        for (long entry = 0; entry < entries; entry++)
        {
            NextEntry(words, entry);
            long row = words.Integer("the row", 1, Height) - 1;
            long column = words.Integer("the column", 1, Width) - 1;
            double value = pattern ? 1 : words.Number(words.Next());
            words.EndLine();
            triplets.Add(row, column, value);
            if (mirror == 0 || row == column)
                continue;
            below |= row > column;
            above |= row < column;
            if (below && above)
                throw words.Refuse(
                    "a symmetric file lists one triangle, but this one has entries on both sides of the "
                        + "diagonal. If it lists them all, write \"general\" in line 1."
                );
            triplets.Add(column, row, mirror * value);
        }
        return triplets.ToMatrix(Width, isSingle: false, Input.Cancellation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix ReadArray(Words words, long first, long count)
    {
        var matrix = new Matrix(Width, isSingle: false, isSparse: false);
        matrix.AddRows(count);
        long entry = 0;
        for (long column = 0; column < Width && Height > 0; column++)
        {
            // A symmetric matrix lists its lower triangle; a skew-symmetric one leaves out its diagonal of zeros too.
            long firstListed = mirror == 0 ? 0 : column;
            if (mirror < 0)
            {
                Set(column, column, 0);
                firstListed++;
            }
            for (long row = firstListed; row < Height; row++)
            {
                NextEntry(words, entry++);
                double value = words.Number(words.Next());
                words.EndLine();
                Set(row, column, value);
                if (mirror != 0)
                    Set(column, row, mirror * value);
            }
        }
        return matrix;

        void Set(long i, long j, double value)
        {
            if (i >= first && i < first + count)
                matrix[(i - first) * Width + j] = value;
        }
    }

    private void NextEntry(Words words, long entry)
    {
        if (!words.NextLine())
            throw Input.Refuse(
                $"the header promises {entries} entries, but the file ends after {entry}. "
                    + "It is cut short: copy or save it again."
            );
    }
}
