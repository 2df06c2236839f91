using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>A row, and its distance to some medoid or candidate.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct NearRow(int Row, double Distance);

/// <summary>
/// For each of some candidate medoids, the rows that are nearer to it than a radius of their own. With radii just past
/// each row's second medoid, that is all that a swap depends on, and only about 3 in k of all distances.
/// </summary>
internal sealed unsafe class NearRows
{
    private const int MostBlocks = 32;
    private const int ChunkSize = 1024;

    private readonly Problem problem;
    private readonly Blocks blocks;
    private readonly BlockPairs[] parts;
    private NearRow[] lists = [];
    private int[] starts = [0];

    public NearRows(Problem problem)
    {
        this.problem = problem;
        blocks = Blocks.Of(problem.Rows.Count, 1024).AtMost(MostBlocks);
        parts = new BlockPairs[blocks.Count];
        var source = new ChunkSource();
        for (int block = 0; block < parts.Length; block++)
            parts[block] = new BlockPairs(problem, source);
    }

    /// <summary>The rows whose lists these are.</summary>
    public int[] Candidates { get; private set; } = [];

    /// <summary>The length of all lists together.</summary>
    public int Pairs => starts[^1];

    /// <summary>The list of the candidate at a place in <see cref="Candidates"/>, in order of rows.</summary>
    public ReadOnlySpan<NearRow> this[int place] => lists.AsSpan(starts[place], starts[place + 1] - starts[place]);

    /// <summary>Replaces the lists by those of other candidates.</summary>
    public void Find(int[] candidates, double[] radii)
    {
        Candidates = candidates;
        long work = (long)problem.Rows.Count * candidates.Length * 8;
        if (problem.Distance is Precomputed)
        {
            int[] columns = Array.ConvertAll(candidates, problem.Rows.Source);
            Debug.Assert(columns.SequenceEqual(columns.Order()));
            problem.Workers.For(parts.Length, work, (block, _) =>
            {
                parts[block].Begin(candidates.Length, radii, null);
                parts[block].LookUp(columns, blocks.Start(block), blocks.End(block));
            });
        }
        else
        {
            var centerDistances = problem.Measure(Medoids.CentersAt(problem, candidates));
            using var search = new RangeSearch(problem, centerDistances, passes: 1);
            search.Load();
            problem.Workers.For(parts.Length, work, (block, worker) =>
            {
                parts[block].Begin(candidates.Length, radii, centerDistances);
                search.Run(parts[block], blocks.Start(block), blocks.End(block), worker);
            });
        }
        SortByCandidate();
    }

    // A counting sort: each block's count of a candidate's rows becomes the place where it writes them.
    private void SortByCandidate()
    {
        starts = new int[Candidates.Length + 1];
        int total = 0;
        for (int place = 0; place < Candidates.Length; place++)
        {
            foreach (var part in parts)
            {
                int count = part.Counts[place];
                part.Counts[place] = total;
                total = checked(total + count);
            }
            starts[place + 1] = total;
        }
        if (lists.Length < total)
            lists = NewArray<NearRow>(total + total / 8);
        problem.Workers.For(parts.Length, 8L * total, (block, _) => parts[block].WriteTo(lists));
    }

    // Page faults would take as long as filling a large array does.
    private static T[] NewArray<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        fixed (T* first = array)
            HugePages.Prefer(first, (long)length * sizeof(T));
        return array;
    }

    private readonly record struct Pair(int Place, int Row, double Distance);

    /// <summary>Cuts room for pairs from arrays of growing size. It is safe to share between threads.</summary>
    private sealed class ChunkSource
    {
        private readonly Lock gate = new();
        private Pair[] array = [];
        private int used;

        public ArraySegment<Pair> Take()
        {
            lock (gate)
            {
                if (used == array.Length)
                {
                    array = NewArray<Pair>(Math.Clamp(8 * array.Length, 2 * ChunkSize, 1024 * ChunkSize));
                    used = 0;
                }
                used += ChunkSize;
                return new(array, used - ChunkSize, ChunkSize);
            }
        }
    }

    private sealed class BlockPairs(Problem problem, ChunkSource source) : IRangeQuery
    {
        private readonly double greatest = problem.StandInForInfinity;
        private readonly List<ArraySegment<Pair>> chunks = [];
        private double[] distances = [];
        private ArraySegment<Pair> current;
        private int count;
        private double[] radii = [];
        private CenterDistances? centerDistances;

        /// <summary>How many pairs each candidate has.</summary>
        public int[] Counts { get; private set; } = [];

        public void Begin(int candidates, double[] newRadii, CenterDistances? toCandidates)
        {
            count = 0;
            Counts = new int[candidates];
            radii = newRadii;
            centerDistances = toCandidates;
            distances = toCandidates is null ? [] : new double[candidates];
        }

        public void LookUp(int[] columns, int start, int end)
        {
            for (int row = start; row < end; row++)
            {
                problem.Workers.Cancellation.ThrowIfCancellationRequested();

                var values = problem.Rows[row];
                if (values.IsSingle)
                    LookUp((float*)values.Values, columns, row);
                else
                    LookUp((double*)values.Values, columns, row);
            }
        }

        public double Ceiling(int row, int guess)
        {
            if (centerDistances!.ScoreIsDistance)
                return radii[row];

            // The score is the distance less a term of the row's own, which any one centre shows.
            var values = problem.Rows[row];
            double distance = centerDistances.Distance(values, guess);
            if (distance >= greatest || radii[row] >= greatest)
                return double.PositiveInfinity;
            double score = centerDistances.Score(values, guess);
            double error = centerDistances.ScoreError(centerDistances.Reach(values), guess, score);
            return radii[row] - distance + score + error + 1e-9 * (radii[row] + distance);
        }

        [MethodImpl(Hot.Code)]
        public void Take(int row, ReadOnlySpan<int> centers)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();

            centerDistances!.DistancesTo(problem.Rows[row], centers, distances);
            for (int c = 0; c < centers.Length; c++)
            {
                double distance = Math.Min(distances[c], greatest);
                if (distance < radii[row])
                    Add(centers[c], row, distance);
            }
        }

        [MethodImpl(Hot.Code)]
        public void WriteTo(NearRow[] sorted)
        {
            int[] places = Counts;
            for (int first = 0; first < count; first += ChunkSize)
            {
                foreach (var pair in chunks[first / ChunkSize].AsSpan(0, Math.Min(ChunkSize, count - first)))
                    sorted[places[pair.Place]++] = new(pair.Row, pair.Distance);
            }
        }

        [MethodImpl(Hot.Code)]
        private void LookUp<T>(T* values, int[] columns, int row)
            where T : unmanaged
        {
            double radius = radii[row];
            int place = 0;

            // The columns ascend, so if they span no more than their number, they can be compared eight at a time.
            if (columns.Length > 0 && columns[^1] - columns[0] == columns.Length - 1)
            {
                T* first = values + columns[0];
                var limit = Vector256.Create(radius);
                for (; place + 8 <= columns.Length; place += 8)
                {
                    uint low = Vector256.LessThan(DenseKernels.Load(first + place), limit).ExtractMostSignificantBits();
                    uint high = Vector256
                        .LessThan(DenseKernels.Load(first + place + 4), limit)
                        .ExtractMostSignificantBits();
                    for (uint near = low | (high << 4); near != 0; near &= near - 1)
                    {
                        int found = place + BitOperations.TrailingZeroCount(near);
                        Add(found, row, DenseKernels.Read(first + found));
                    }
                }
            }
            for (; place < columns.Length; place++)
            {
                double distance = DenseKernels.Read(values + columns[place]);
                if (distance < radius)
                    Add(place, row, distance);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(int place, int row, double distance)
        {
            if (count % ChunkSize == 0)
                BeginChunk();
            current[count % ChunkSize] = new(place, row, distance);
            count++;
            Counts[place]++;
        }

        private void BeginChunk()
        {
            if (count == chunks.Count * ChunkSize)
                chunks.Add(source.Take());
            current = chunks[count / ChunkSize];
        }
    }
}
