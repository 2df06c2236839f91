using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Looks for a valley between two pieces, among the points in a tube about the line through their centres. The tube
/// takes points of every piece, because it must be convex: a log-concave density, such as a Gaussian or a uniform body,
/// then has one peak along it (Prekopa's theorem). The two pieces' own points would not do, since their union has a
/// waist.
/// </summary>
internal sealed unsafe class Tubes
{
    private const int Lanes = Axis.Lanes;
    private const int MostGauged = 48;

    private readonly DensitySample sample;
    private readonly Dictionary<long, Valley> known = [];

    // The points in blocks that lie in known balls, so that a tube skips most of them. Within a block they are in
    // packs; a place that fills up a pack holds NaN.
    private readonly Centers balls;
    private readonly double[] radii;
    private readonly double[] packs;
    private readonly int[] starts;
    private readonly int[] points;

    public Tubes(DensitySample sample, Pieces blocks)
    {
        this.sample = sample;
        balls = blocks.Centers;
        radii = new double[blocks.Count];
        starts = new int[blocks.Count + 1];
        for (int j = 0; j < blocks.Count; j++)
            starts[j + 1] = starts[j] + (blocks.Members[j].Length + Lanes - 1) / Lanes * Lanes;
        points = new int[starts[^1]];
        packs = new double[starts[^1] * balls.Columns];
        Array.Fill(packs, double.NaN);
        for (int j = 0; j < blocks.Count; j++)
        {
            int place = starts[j];
            foreach (int i in blocks.Members[j])
            {
                var point = sample.Points[i];
                radii[j] = Math.Max(radii[j], DenseKernels.SquaredDistance(point, balls[j]));
                for (int c = 0; c < point.Length; c++)
                    packs[(place / Lanes * point.Length + c) * Lanes + place % Lanes] = point[c];
                points[place++] = i;
            }
        }
    }

    /// <summary>
    /// The most significant valley between each pair of pieces. A pair that was met before is not measured again.
    /// </summary>
    public Valley[] Between(Pieces pieces, List<Pair> pairs)
    {
        var valleys = new Valley[pairs.Count];
        long Key(Pair pair) => (pieces.Keys[pair.A] | 1) * (pieces.Keys[pair.B] | 1);
        sample.Problem.Workers.For(pairs.Count, (long)pairs.Count * packs.Length, (p, _) =>
            valleys[p] = known.TryGetValue(Key(pairs[p]), out var valley) ? valley : Measure(pieces, pairs[p])
        );
        for (int p = 0; p < valleys.Length; p++)
            known[Key(pairs[p])] = valleys[p];
        return valleys;
    }

    private Valley Measure(Pieces pieces, Pair pair)
    {
        var (a, b) = pair;
        var axis = new Axis(pieces.Centers[a], pieces.Centers[b], sample.SphereCenter);
        if (!(axis.Square > 1e-280))
            return default;

        // A narrow tube follows the peaks and suits the tighter piece; a wide one has more points and suits the looser.
        var first = Gauge(axis, pieces.Members[a]);
        var second = Gauge(axis, pieces.Members[b]);
        double narrow = Math.Min(first.Narrow, second.Narrow);
        double wide = Math.Max(first.Wide, second.Wide);
        Profile inner = new();
        Profile outer = new();
        fixed (double* values = packs)
        {
            for (int block = 0; block < balls.Count; block++)
            {
                if (!Reaches(axis, wide, block))
                    continue;
                for (int place = starts[block]; place < starts[block + 1]; place += Lanes)
                {
                    Debug.Assert((place + Lanes) * balls.Columns <= packs.Length, "Blocks hold whole packs.");
                    var (along, across, rise) = axis.PlacePack(values + place * balls.Columns);
                    uint inside = Vector256
                        .LessThanOrEqual(across, Vector256.Create(wide))
                        .ExtractMostSignificantBits();
                    for (; inside != 0; inside &= inside - 1)
                    {
                        int lane = BitOperations.TrailingZeroCount(inside);
                        int point = points[place + lane];
                        double position = axis.Position(along[lane], rise[lane]);
                        position += Pull(pieces, pair, point) * across[lane] / axis.Square;
                        outer.Add(position, sample.Weights[point]);
                        if (across[lane] <= narrow)
                            inner.Add(position, sample.Weights[point]);
                    }
                }
            }
        }
        return inner.Deepest(outer.Deepest(default));
    }

    // A point pulls its own centre, and so turns the line to put itself farther from the middle. In many dimensions
    // that would open a gap, so it is placed as if the centre had been found without it. This is its share of the
    // centre, with the sign that moves it back towards the middle.
    private double Pull(Pieces pieces, Pair pair, int point)
    {
        int piece = pieces.Labels[point];
        if (piece != pair.A && piece != pair.B)
            return 0;
        double weight = sample.Weights[point];
        double share = weight / Math.Max(pieces.Masses[piece] - weight, weight);
        return piece == pair.A ? share : -share;
    }

    private bool Reaches(Axis axis, double squaredRadius, int block)
    {
        var (along, across) = axis.Place(balls[block]);
        double beyond = axis.IsCurved ? 0 : Math.Max(0, Math.Abs(along - 0.5) - 0.5 - Profile.Reach);
        double aside = Math.Max(0, Math.Sqrt(across) - Math.Sqrt(squaredRadius));
        return beyond * beyond * axis.Square + aside * aside <= radii[block];
    }

    // The squared radii of tubes that hold half and four fifths of a piece, with room for rounding.
    private (double Narrow, double Wide) Gauge(Axis axis, ReadOnlySpan<int> members)
    {
        Span<double> offsets = stackalloc double[Math.Min(members.Length, MostGauged)];
        for (int i = 0; i < offsets.Length; i++)
        {
            int member = members[(int)((long)i * members.Length / offsets.Length)];
            offsets[i] = axis.Place(sample.Points[member]).Across + 1e-12 * axis.Square;
        }
        offsets.Sort();
        return (offsets[offsets.Length / 2], offsets[offsets.Length * 4 / 5]);
    }
}
