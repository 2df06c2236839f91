using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Each row's few nearest centres as of the last <see cref="Build"/>, with Elkan's lower bound for each and an upper
/// bound for the row's own. Which centres are listed is exact, since it steers a search; the bounds only save work. A
/// bound is stored offset by its centre's travel, the sum of its drifts so far, so no pass has to update it. Distances
/// are square roots of the filter's units.
/// </summary>
internal sealed unsafe class CandidateLists : IDisposable
{
    public const int Length = 6;

    private const float Up = BoundsRange.Up;
    private const float Down = BoundsRange.Down;

    private readonly Filter filter;
    private readonly AlignedBuffer entries;
    private readonly AlignedBuffer uppers;
    private readonly CenterDrifts drifts;
    private readonly float[] travel;
    private double unit;

    /// <summary>
    /// The filter must have more than <see cref="Length"/> centres, and a distance with Euclidean bounds.
    /// </summary>
    public CandidateLists(Filter filter)
    {
        this.filter = filter;
        entries = filter.Problem.Workers.NewBuffer(2L * Length * filter.Problem.Rows.Count);
        uppers = new AlignedBuffer(filter.Problem.Rows.Count);
        drifts = new CenterDrifts(filter);
        travel = new float[filter.CenterDistances.Centers.Count];
    }

    /// <summary>A row's candidates, in ascending order of centre.</summary>
    public Span<Entry> this[int row] => new((Entry*)entries.Start + (long)row * Length, Length);

    /// <summary>Lists every row's candidates anew, in one pass, and writes its nearest centre.</summary>
    public void Build(int[] nearestCenters)
    {
        filter.Load();
        drifts.Measure();
        unit = filter.Unit;
        Array.Clear(travel);
        NearestCenters.Find(filter, Length, Take);

        [MethodImpl(Hot.Code)]
        void Take(int row, ReadOnlySpan<NearestCenters.Candidate> nearest)
        {
            nearestCenters[row] = nearest[0].Center;
            SetUpper(row, nearest[0].Center, nearest[0].Upper);
            var listed = this[row];
            foreach (var candidate in nearest)
            {
                int place = 0;
                foreach (var other in nearest)
                    place += other.Center < candidate.Center ? 1 : 0;
                listed[place].Center = candidate.Center;
                SetLower(ref listed[place], candidate.Lower);
            }
        }
    }

    /// <summary>Takes in the centres' moves since the last call.</summary>
    public void Advance()
    {
        filter.Load();
        double[] moved = drifts.Measure();
        for (int j = 0; j < travel.Length; j++)
        {
            if (moved[j] > 0)
                travel[j] = (float)(travel[j] + moved[j]) * Up;
        }
        if (filter.Unit == unit)
            return;

        // A centre far outside the rows has changed the units, so no bound holds.
        unit = filter.Unit;
        for (int row = 0; row < filter.Problem.Rows.Count; row++)
        {
            Forget(row);
            foreach (ref var entry in this[row])
                entry.Bound = 0;
        }
    }

    /// <summary>At most the squared distance to a candidate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Lower(Entry entry)
    {
        float lower = float.MaxNative(0, entry.Bound - travel[entry.Center]);
        return lower * lower * Down;
    }

    /// <summary>At least the squared distance to the row's own centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Upper(int row, int own)
    {
        float upper = uppers.Start[row] + travel[own];
        return upper * upper * Up;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetLower(ref Entry entry, float square) =>
        entry.Bound = (MathF.Sqrt(float.MaxNative(square, 0)) + travel[entry.Center]) * Down;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetUpper(int row, int own, float square) =>
        uppers.Start[row] = MathF.Sqrt(square) * Up - travel[own] * Down;

    /// <summary>To be called for a row whose cluster has changed.</summary>
    public void Forget(int row) => uppers.Start[row] = float.PositiveInfinity;

    public void Dispose()
    {
        entries.Dispose();
        uppers.Dispose();
    }

    public struct Entry
    {
        public int Center;
        public float Bound;
    }
}
