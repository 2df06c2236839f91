using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// One thread's room for a few rows that are searched together, a row in each lane. Two vectors make a tile's
/// width. Arrays marked [lane] have one entry for each lane; tables keep a column's or a centre's lanes side by side.
/// </summary>
internal sealed unsafe class Tile : IDisposable
{
    public const int MostLanes = 32;

    /// <summary>The centres that share an entry of <see cref="GroupMinima"/>.</summary>
    public const int GroupSize = 8;

    /// <summary>No more is fetched ahead than fits the second-level cache beside the tile.</summary>
    public const int MostLines = 2048;

    private const int LaneArrays = 18 + TileKernels.PanelWidth;

    // The hits that one step of HitsOf looks at.
    private const int HitBlock = 16;

    private readonly AlignedBuffer buffer;
    private readonly int* laneHits;
    private double commonFactor = double.NaN;

    public Tile(int lanes, int columns, int centers)
    {
        Lanes = lanes;
        long packed = (long)(columns + 16) * lanes;
        long table = (long)(centers + TileKernels.PanelWidth) * lanes;
        long hits = centers + HitBlock;
        long minima = (long)(centers / GroupSize + 1) * lanes;
        long floats = LaneArrays * MostLanes + 3 * packed + table + minima + 3 * hits + 2 * MostLines;
        buffer = new AlignedBuffer(floats);
        float* next = buffer.Start;
        float* Take(long length)
        {
            next += length;
            return next - length;
        }
        Addresses = (byte**)Take(2 * MostLanes);
        Factors = (double*)Take(2 * MostLanes);
        SingleFactors = Take(MostLanes);
        Norms = Take(MostLanes);
        Terms = Take(MostLanes);
        Errors = Take(MostLanes);
        Best = Take(MostLanes);
        Second = Take(MostLanes);
        BestCenter = Take(MostLanes);
        Ceilings = Take(MostLanes);
        Upper = Take(MostLanes);
        Rows = (int*)Take(2 * MostLanes);
        Nearest = (int*)Take(MostLanes);
        Rest = Take(MostLanes);
        WholeNorms = Take(MostLanes);
        Zeros = Take(TileKernels.PanelWidth * MostLanes);
        Packed = Take(packed);
        Integers = Take(packed);
        Steps = Integers + lanes;
        Residuals = Integers + 2 * lanes;
        Bytes = Integers + ByteFormat.HeaderBytes / 4 * lanes;
        Whole = Take(packed);
        Table = Take(table);
        GroupMinima = Take(minima);
        Lines = (byte**)Take(2 * MostLines);
        HitCenters = (int*)Take(hits);
        HitLanes = (uint*)Take(hits);
        laneHits = (int*)Take(hits);
        Debug.Assert(next <= buffer.Start + floats);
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

    /// <summary>[lane] The same as floats, if <see cref="FactorsFitFloat"/>.</summary>
    public float* SingleFactors { get; }

    public bool FactorsFitFloat { get; private set; }

    /// <summary>The rows that the next tile will hold, which are fetched while this one is searched.</summary>
    public int* NextRows => Rows + Lanes;

    public int NextCount { get; private set; }

    /// <summary>Cache lines that the next product fetches as it goes, so that memory and arithmetic overlap.</summary>
    public byte** Lines { get; }

    public int LineCount { get; set; }

    /// <summary>[column][lane] The rows, shifted, scaled and rounded to float.</summary>
    public float* Packed { get; }

    /// <summary>
    /// [step][lane] The rows as 16-bit integers, two in a lane; or a <see cref="QuantizedHeader"/> and then
    /// <see cref="Bytes"/>.
    /// </summary>
    public float* Integers { get; }

    /// <summary>[column / 4][lane] The rows as bytes.</summary>
    public float* Bytes { get; }

    /// <summary>[lane] For bytes, the row's <see cref="QuantizedHeader.Step"/>.</summary>
    public float* Steps { get; }

    /// <summary>[lane] For bytes, the row's <see cref="QuantizedHeader.Residual"/>.</summary>
    public float* Residuals { get; }

    /// <summary>As many zeros as a panel has entries in the table.</summary>
    public float* Zeros { get; }

    /// <summary>[lane] The packed row's length.</summary>
    public float* Norms { get; }

    /// <summary>[lane] The row's own part of each lower bound.</summary>
    public float* Terms { get; }

    /// <summary>[lane] The row's own part of the rounding error.</summary>
    public float* Errors { get; }

    /// <summary>[centre][lane] A lower bound on each score.</summary>
    public float* Table { get; }

    /// <summary>[centre / GroupSize][lane] The least entry of each group, if <see cref="IsGrouped"/>.</summary>
    public float* GroupMinima { get; }

    public bool IsGrouped { get; set; }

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

    /// <summary>The length of <see cref="HitCenters"/>.</summary>
    public int HitCount { get; set; }

    public static bool FitsFloat(double factor) => factor is > 1e-37 and < 1e37;

    /// <summary>Gives all lanes one factor.</summary>
    public void SetFactors(double factor)
    {
        if (factor == commonFactor)
            return;
        new Span<double>(Factors, Lanes).Fill(factor);
        FactorsChanged();
        commonFactor = factor;
    }

    /// <summary>To be called after writing to <see cref="Factors"/>.</summary>
    public void FactorsChanged()
    {
        commonFactor = double.NaN;
        FactorsFitFloat = true;
        for (int lane = 0; lane < Lanes; lane++)
        {
            SingleFactors[lane] = (float)Factors[lane];
            FactorsFitFloat &= FitsFloat(Factors[lane]);
        }
    }

    /// <summary>Has the next product fetch a range of memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchLater(byte* start, int bytes)
    {
        byte** next = Lines + LineCount;
        byte* end = start + Math.Min(bytes, (MostLines - 2 - LineCount) * CpuCache.Line);
        if (end <= start)
            return;
        for (byte* line = (byte*)((nuint)start & ~(nuint)(CpuCache.Line - 1)); line < end; line += CpuCache.Line)
            *next++ = line;
        LineCount = (int)(next - Lines);
        Debug.Assert(LineCount < MostLines);
    }

    /// <summary>Fills the lanes with the rows from <paramref name="first"/> on, up to <paramref name="end"/>.</summary>
    public void Take(int first, int end)
    {
        SetCounts(end - first);
        for (int lane = 0; lane < Count + NextCount; lane++)
            Rows[lane] = first + lane;
    }

    /// <summary>Takes one row, in lane 0, for refinement alone.</summary>
    public void Hold(int row)
    {
        SetCounts(1);
        Rows[0] = row;
        WholeLanes = 0;
    }

    /// <summary>Fills the lanes with the first of the rows listed.</summary>
    public void Take(int* rows, int count)
    {
        SetCounts(count);
        Unsafe.CopyBlock(Rows, rows, (uint)(Count + NextCount) * sizeof(int));
    }

    /// <summary>The centres that are a hit in one lane, in order. The next call overwrites them.</summary>
    [MethodImpl(Hot.Code)]
    public Span<int> HitsOf(int lane)
    {
        int* next = laneHits;
        for (int first = 0; first < HitCount; first += HitBlock)
        {
            uint* masks = HitLanes + first;
            uint found = (Vector256.Load(masks) << (31 - lane)).ExtractMostSignificantBits();
            found |= (Vector256.Load(masks + 8) << (31 - lane)).ExtractMostSignificantBits() << 8;
            found &= (1u << Math.Min(HitCount - first, HitBlock)) - 1;
            for (; found != 0; found &= found - 1)
                *next++ = HitCenters[first + BitOperations.TrailingZeroCount(found)];
        }
        return new(laneHits, (int)(next - laneHits));
    }

    public int BestOf(int lane) => ((int*)BestCenter)[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref float Bound(int center, int lane) => ref Table[(long)center * Lanes + lane];

    /// <summary>Puts an entry below every ceiling, after the table has been scanned.</summary>
    public void ForceHit(int center, int lane)
    {
        Bound(center, lane) = float.NegativeInfinity;
        GroupMinima[(long)(center / GroupSize) * Lanes + lane] = float.NegativeInfinity;
    }

    public void Dispose() => buffer.Dispose();

    private void SetCounts(int rowsLeft)
    {
        Count = Math.Min(Lanes, rowsLeft);
        NextCount = Math.Clamp(rowsLeft - Lanes, 0, Lanes);
    }
}
