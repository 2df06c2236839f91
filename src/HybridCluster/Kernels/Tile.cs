namespace HybridCluster;

/// <summary>
/// One thread's room for a few rows that are searched together, a row in each lane. Two vectors make a tile's
/// width. Arrays marked [lane] have one entry for each lane; tables keep a column's or a centre's lanes side by side.
/// </summary>
internal sealed unsafe class Tile : IDisposable
{
    public const int MostLanes = 32;

    private const int LaneArrays = 16;

    private readonly AlignedBuffer buffer;

    public Tile(int lanes, int columns, int centers)
    {
        Lanes = lanes;
        long packed = (long)(columns + 16) * lanes, table = (long)(centers + TileKernels.PanelWidth) * lanes;
        buffer = new AlignedBuffer(LaneArrays * MostLanes + 3 * packed + table + 2L * centers);
        float* next = buffer.Start;
        float* Take(long floats) => (next += floats) - floats;

        Addresses = (byte**)Take(2 * MostLanes);
        Factors = (double*)Take(2 * MostLanes);
        Norms = Take(MostLanes);
        Terms = Take(MostLanes);
        Errors = Take(MostLanes);
        Best = Take(MostLanes);
        Second = Take(MostLanes);
        BestCenter = Take(MostLanes);
        Ceilings = Take(MostLanes);
        Upper = Take(MostLanes);
        Rows = (int*)Take(MostLanes);
        Nearest = (int*)Take(MostLanes);
        Rest = Take(MostLanes);
        WholeNorms = Take(MostLanes);
        Packed = Take(packed);
        Pairs = Take(packed);
        Whole = Take(packed);
        Table = Take(table);
        HitCenters = (int*)Take(centers);
        HitLanes = (uint*)Take(centers);
    }

    public int Lanes { get; }

    /// <summary>The lanes in use.</summary>
    public int Count { get; set; }

    /// <summary>[lane] The row's number.</summary>
    public int* Rows { get; }

    /// <summary>[lane] The row's first value.</summary>
    public byte** Addresses { get; }

    /// <summary>[lane] What the row is multiplied by when it is packed.</summary>
    public double* Factors { get; }

    /// <summary>[column][lane] The rows, shifted, scaled and rounded to float.</summary>
    public float* Packed { get; }

    /// <summary>[column / 2][lane] The packed rows as pairs of 16-bit integers.</summary>
    public float* Pairs { get; }

    /// <summary>[lane] The packed row's length.</summary>
    public float* Norms { get; }

    /// <summary>[lane] The row's own part of each lower bound.</summary>
    public float* Terms { get; }

    /// <summary>[lane] The row's own part of the rounding error.</summary>
    public float* Errors { get; }

    /// <summary>[centre][lane] A lower bound on each score.</summary>
    public float* Table { get; }

    /// <summary>[lane] The least entry of the table.</summary>
    public float* Best { get; }

    /// <summary>[lane] The centre that has it, as an integer's bits.</summary>
    public float* BestCenter { get; }

    /// <summary>[lane] The least entry of the other centres.</summary>
    public float* Second { get; }

    /// <summary>[lane] An upper bound on the score of the best centre.</summary>
    public float* Upper { get; }

    /// <summary>[lane] The centre that a search settled on.</summary>
    public int* Nearest { get; }

    /// <summary>[lane] What an entry must be below to be a hit.</summary>
    public float* Ceilings { get; }

    /// <summary>The centres that are a hit in some lane, in order.</summary>
    public int* HitCenters { get; }

    /// <summary>For each of <see cref="HitCenters"/>, a bit for each such lane.</summary>
    public uint* HitLanes { get; }

    /// <summary>[lane] The least entry that is no hit.</summary>
    public float* Rest { get; }

    /// <summary>[lane][column] Packed rows, untransposed, for distances to single centres.</summary>
    public float* Whole { get; }

    /// <summary>[lane] Their lengths.</summary>
    public float* WholeNorms { get; }

    /// <summary>A bit for each lane that <see cref="Whole"/> holds.</summary>
    public uint WholeLanes { get; set; }

    /// <summary>How many distances to single centres this tile has needed.</summary>
    public long Refinements { get; set; }

    /// <summary>Fills the lanes with the rows from <paramref name="first"/> on, up to <paramref name="end"/>.</summary>
    public void Take(int first, int end)
    {
        Count = Math.Min(Lanes, end - first);
        for (int lane = 0; lane < Count; lane++)
            Rows[lane] = first + lane;
    }

    public int BestOf(int lane) => ((int*)BestCenter)[lane];

    public ref float Bound(int center, int lane) => ref Table[(long)center * Lanes + lane];

    public void Dispose() => buffer.Dispose();
}
