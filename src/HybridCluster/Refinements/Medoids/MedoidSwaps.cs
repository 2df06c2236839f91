using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>The best swap for one candidate: which medoid goes, and what the cost changes by.</summary>
/// <param name="Medoid">The medoid that goes.</param>
/// <param name="Change">The change, rounded up, so that a swap with a negative one really gains.</param>
/// <param name="Gain">What the candidate would save if no medoid had to go.</param>
internal readonly record struct Swap(int Medoid, double Change, double Gain);

/// <summary>
/// Medoids with each row's two nearest, from which FasterPAM judges a candidate's swaps with all medoids at once.
/// It knows only the distances that <see cref="NearRows"/> lists. At first that is exact. After swaps, a row may have a
/// nearer medoid than it knows of, so <see cref="Cost"/> may be too high, but never too low.
/// </summary>
internal sealed class MedoidSwaps
{
    // Each row's radius reaches to this medoid. One more than two leaves room for the swaps to come.
    private const int ListedMedoids = 3;

    private readonly Problem problem;
    private readonly double greatest;
    private readonly bool isMatrix;
    private readonly CenterDistances centerDistances;
    private readonly TwoNearest[] nearest;
    private readonly NearRow[][] lists;
    private readonly bool[] isTouched;
    private readonly bool[] isNeighbor;
    private readonly double[] measured;

    // For each medoid: all of its rows, and those of them that the candidate in hand is near to.
    private readonly Tally[] totals;
    private readonly Tally[] reached;

    /// <param name="problem">The rows.</param>
    /// <param name="rows">The medoids' rows. They are copied.</param>
    public MedoidSwaps(Problem problem, ReadOnlySpan<int> rows)
    {
        this.problem = problem;
        greatest = problem.StandInForInfinity;
        isMatrix = problem.Distance is Precomputed;
        Rows = rows.ToArray();
        centerDistances = problem.Measure(Medoids.CentersAt(problem, rows));
        nearest = new TwoNearest[problem.Rows.Count];
        isTouched = new bool[nearest.Length];
        isNeighbor = new bool[rows.Length];
        measured = new double[rows.Length];
        Radii = new double[nearest.Length];
        Labels = new int[nearest.Length];
        totals = new Tally[rows.Length];
        reached = new Tally[rows.Length];
        lists = ListNearRows();
        Recount();
    }

    /// <summary>Each medoid's row.</summary>
    public int[] Rows { get; }

    /// <summary>The medoids' centres before any swap.</summary>
    public Centers Centers => centerDistances.Centers;

    /// <summary>For each row, the distance within which a candidate must be listed.</summary>
    public double[] Radii { get; }

    public double Cost { get; private set; }

    /// <summary>Each row's nearest medoid before any swap.</summary>
    public int[] Labels { get; }

    /// <summary>The rows whose two nearest the last swap changed, with their distances before it.</summary>
    public List<NearRow> Touched { get; } = [];

    /// <summary>How many distances the swaps have measured beyond the lists.</summary>
    public long Measured { get; private set; }

    /// <summary>A row's medoid.</summary>
    public int MedoidOf(int row) => nearest[row].First;

    /// <summary>A row's distance to its medoid.</summary>
    public double Distance(int row) => nearest[row].FirstDistance;

    /// <summary>
    /// Rows nearer to the candidate than to their medoid gain, whichever medoid goes. The others lose only if theirs
    /// goes, and then take the candidate or their second.
    /// </summary>
    /// <param name="nearCandidate">The candidate's list.</param>
    /// <param name="kept">A medoid that must stay, or -1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)] // Compiled ahead of time, the minima would be branches.
    public Swap BestSwap(ReadOnlySpan<NearRow> nearCandidate, int kept = -1)
    {
        Array.Clear(reached);
        double gain = 0;
        foreach (var (row, distance) in nearCandidate)
        {
            ref readonly var two = ref nearest[row];
            double change = two.Weight * (double.MinNative(distance, two.SecondDistance) - two.FirstDistance);
            gain -= double.MinNative(change, 0);
            ref var tally = ref reached[two.First];
            tally.Rows++;
            tally.LossToCandidate += double.MaxNative(change, 0);
            tally.LossToSecond += two.LossToSecond;
        }

        int best = 0;
        double leastLoss = double.PositiveInfinity;
        for (int medoid = 0; medoid < reached.Length; medoid++)
        {
            // The factors cover rounding. Where the candidate reaches every row, nothing needs to cancel.
            double loss = reached[medoid].LossToCandidate * (1 + 1e-11);
            if (reached[medoid].Rows < totals[medoid].Rows)
                loss += totals[medoid].LossToSecond * (1 + 1e-11) - reached[medoid].LossToSecond;
            if (loss < leastLoss && medoid != kept)
            {
                leastLoss = loss;
                best = medoid;
            }
        }
        return new(best, leastLoss - gain, gain);
    }

    /// <summary>What the cost would rise by if a medoid went and none came.</summary>
    public double Loss(int medoid) => totals[medoid].LossToSecond;

    /// <summary>Puts a candidate in a medoid's place, and returns by how much the rows' costs changed in all.</summary>
    /// <param name="medoid">The medoid that goes.</param>
    /// <param name="candidate">The candidate's row.</param>
    /// <param name="nearCandidate">Its list.</param>
    /// <param name="measures">Whether a row without two medoids in its radius is measured against all.</param>
    [MethodImpl(Hot.Code)]
    public double Make(int medoid, int candidate, ReadOnlySpan<NearRow> nearCandidate, bool measures)
    {
        Place(medoid, candidate);
        lists[medoid] = nearCandidate.ToArray();
        Touched.Clear();
        Array.Clear(isNeighbor);
        for (int row = 0; row < nearest.Length; row++)
        {
            if (nearest[row].First == medoid || nearest[row].Second == medoid)
            {
                Touch(row);
                nearest[row].Forget(medoid);
                if (nearest[row].First >= 0)
                    isNeighbor[nearest[row].First] = true;
            }
        }

        // Those rows look for another medoid in the lists of its neighbours.
        for (int other = 0; other < lists.Length; other++)
        {
            foreach (var (row, distance) in isNeighbor[other] ? lists[other].AsSpan() : [])
            {
                if (isTouched[row] && other != nearest[row].First)
                    nearest[row].Offer(other, distance);
            }
        }
        foreach (var (row, distance) in nearCandidate)
        {
            if (distance < nearest[row].SecondDistance && !isTouched[row])
                Touch(row);
            nearest[row].Offer(medoid, distance);
        }

        double upheaval = 0;
        foreach (var (row, formerDistance) in Touched)
        {
            // A row that no list gave a second medoid takes the new one, however far.
            ref var two = ref nearest[row];
            if (two.Second < 0 && two.First != medoid)
                two.Offer(medoid, Distance(row, medoid));
            if (measures && two.SecondDistance > Radii[row])
                Measure(row);
            upheaval += two.Weight * Math.Abs(two.FirstDistance - formerDistance);
            isTouched[row] = false;
        }
        Recount();
        return upheaval;
    }

    /// <summary>Keeps the state, and returns what brings it back.</summary>
    public Action Remember()
    {
        int[] rowsThen = [.. Rows];
        NearRow[][] listsThen = [.. lists];
        TwoNearest[] nearestThen = [.. nearest];
        return () =>
        {
            for (int medoid = 0; medoid < Rows.Length; medoid++)
            {
                if (Rows[medoid] != rowsThen[medoid])
                    Place(medoid, rowsThen[medoid]);
            }
            listsThen.CopyTo(lists, 0);
            nearestThen.CopyTo(nearest, 0);
            Recount();
        };
    }

    private void Touch(int row)
    {
        isTouched[row] = true;
        Touched.Add(new(row, nearest[row].FirstDistance));
    }

    [MethodImpl(Hot.Code)]
    private void Measure(int row)
    {
        problem.Workers.Cancellation.ThrowIfCancellationRequested();
        for (int medoid = 0; medoid < Rows.Length; medoid++)
            measured[medoid] = Distance(row, medoid);
        nearest[row] = new TwoNearest(nearest[row].Weight);
        for (int medoid = 0; medoid < Rows.Length; medoid++)
            nearest[row].Offer(medoid, measured[medoid]);
        Measured += Rows.Length;
    }

    private void Place(int medoid, int row)
    {
        Rows[medoid] = row;
        if (isMatrix)
            return;
        problem.Distance.MedoidAt(problem.Rows, row, centerDistances.Centers[medoid]);
        centerDistances.Refresh(medoid);
    }

    // A matrix is read without centres, which are as long as the rows are many.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance(int row, int medoid) =>
        isMatrix
            ? problem.Rows[row].Value(problem.Rows.Source(Rows[medoid]))
            : Math.Min(centerDistances.Distance(problem.Rows[row], medoid), greatest);

    // Fills the two nearest and the radii, and returns the medoids' own lists.
    private NearRow[][] ListNearRows()
    {
        int listed = Math.Min(ListedMedoids, Rows.Length);
        int[] medoids = NearestCenters.Find(problem, centerDistances, listed);
        double[] distances = new double[medoids.Length];
        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                nearest[row] = new TwoNearest(problem.Rows.Weight(row));
                for (int pair = row * listed; pair < (row + 1) * listed; pair++)
                {
                    distances[pair] = Distance(row, medoids[pair]);
                    nearest[row].Offer(medoids[pair], distances[pair]);
                }
                Labels[row] = medoids[row * listed];
                Radii[row] = Math.Max(nearest[row].SecondDistance, distances[(row + 1) * listed - 1]);
            }
        });

        var pairs = new Membership(medoids, Rows.Length);
        var ofMedoids = new NearRow[Rows.Length][];
        for (int medoid = 0; medoid < ofMedoids.Length; medoid++)
        {
            var own = pairs[medoid];
            ofMedoids[medoid] = new NearRow[own.Length];
            for (int p = 0; p < own.Length; p++)
                ofMedoids[medoid][p] = new(own[p] / listed, distances[own[p]]);
        }
        return ofMedoids;
    }

    [MethodImpl(Hot.Code)]
    private void Recount()
    {
        Array.Clear(totals);
        double cost = 0;
        foreach (ref readonly var two in nearest.AsSpan())
        {
            totals[two.First].Rows++;
            totals[two.First].LossToSecond += two.LossToSecond;
            cost += two.Weight * two.FirstDistance;
        }
        Cost = cost;
    }

    /// <summary>What some rows of one medoid would lose without it.</summary>
    private struct Tally
    {
        public int Rows;
        public double LossToCandidate;
        public double LossToSecond;
    }

    /// <summary>A row's two nearest medoids. One that it lacks is -1, and infinitely far.</summary>
    private struct TwoNearest(double weight)
    {
        public readonly double Weight = weight;
        public int First = -1;
        public int Second = -1;
        public double FirstDistance = double.PositiveInfinity;
        public double SecondDistance = double.PositiveInfinity;

        public readonly double LossToSecond => Weight * (SecondDistance - FirstDistance);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(int medoid, double distance)
        {
            if (distance < FirstDistance)
            {
                Second = First;
                SecondDistance = FirstDistance;
                First = medoid;
                FirstDistance = distance;
            }
            else if (distance < SecondDistance)
            {
                Second = medoid;
                SecondDistance = distance;
            }
        }

        /// <summary>Drops one of the two.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Forget(int medoid)
        {
            if (First == medoid)
            {
                First = Second;
                FirstDistance = SecondDistance;
            }
            Second = -1;
            SecondDistance = double.PositiveInfinity;
        }
    }
}
