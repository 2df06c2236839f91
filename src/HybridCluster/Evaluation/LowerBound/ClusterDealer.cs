using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// Deals one cluster's rows to the parts like cards, so that every part gets the cluster's shape and its mean. The rows
/// are first sorted into strata: runs of neighbours, with one for each part. Swaps within strata then level the means.
/// </summary>
internal sealed class ClusterDealer
{
    // Wider rows are folded into this many columns with random signs (a count sketch), which keeps the long axes.
    private const int MostColumns = 64;
    private const int PowerSteps = 3;
    private const int Sweeps = 3;
    private const int MostPartners = 48;

    private readonly int[] rows;
    private readonly int parts;
    private readonly CancellationToken cancellation;
    private readonly Rng rng = new(0);

    // For each row, (point - mean) / radius and then a 1. Once the strata are made they are multiplied by the weights.
    // They then add up to the same in two parts that have the same weight of the cluster, with the same mean.
    private readonly double[][] moments;
    private readonly double[] weights;

    // The place in rows of each card of the deck.
    private readonly int[] deck;

    public ClusterDealer(Problem problem, int[] rows, Func<int, double> weight, int parts)
    {
        this.rows = rows;
        this.parts = parts;
        cancellation = problem.Workers.Cancellation;
        deck = [.. Enumerable.Range(0, rows.Length)];
        weights = Array.ConvertAll(rows, row => weight(row));
        DenseKernels.Divide(weights, Compensated.Sum(weights));
        moments = Array.ConvertAll(rows, row => Sketch(problem, row));
    }

    /// <summary>
    /// The rows in an order in which those at the same place modulo the number of parts belong together.
    /// </summary>
    public int[] Deal()
    {
        if (parts == 1 || rows.Length <= parts)
            return rows;
        Standardize();
        Stratify(deck);
        for (int i = 0; i < rows.Length; i++)
            VectorKernels.Scale(moments[i], weights[i]);
        LevelMeans();
        return Array.ConvertAll(deck, card => rows[card]);
    }

    private double[] Sketch(Problem problem, int number)
    {
        cancellation.ThrowIfCancellationRequested();
        var row = problem.Rows[number];
        double factor = problem.Distance.RowFactor(row);
        double[] point = new double[Math.Min(problem.Rows.Columns, MostColumns) + 1];
        for (int entry = 0; entry < row.Length; entry++)
        {
            int column = row.Column(entry);
            double sign = Rng.Mix((ulong)column) % 2 == 0 ? 1 : -1;
            point[column % MostColumns] += sign * factor * row.Value(entry);
        }
        return point;
    }

    // Gives the points the mean 0 and the radius 1, and sets their last column to that radius.
    private void Standardize()
    {
        double[] mean = new double[moments[0].Length];
        for (int i = 0; i < rows.Length; i++)
            DenseKernels.AddScaled(moments[i], weights[i], mean);
        double square = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            DenseKernels.AddScaled(mean, -1, moments[i]);
            square += weights[i] * DenseKernels.Dot(moments[i], moments[i]);
        }
        foreach (double[] point in moments)
        {
            if (square > 0)
                DenseKernels.Divide(point, Math.Sqrt(square));
            point[^1] = 1;
        }
    }

    // Halves the cards along their principal direction, at a whole number of strata, until one stratum is left.
    private void Stratify(Span<int> cards)
    {
        if (cards.Length <= parts)
        {
            rng.Shuffle(cards);
            return;
        }
        double[] mean = new double[moments[0].Length];
        foreach (int card in cards)
            DenseKernels.AddScaled(moments[card], 1.0 / cards.Length, mean);
        double[] direction = Array.ConvertAll(mean, _ => rng.NextDouble() - 0.5);
        double[] places = new double[cards.Length];
        for (int step = 0; step <= PowerSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            VectorKernels.Normalize(direction);
            double offset = DenseKernels.Dot(mean, direction);
            double[] next = new double[mean.Length];
            for (int i = 0; i < cards.Length; i++)
            {
                places[i] = DenseKernels.Dot(moments[cards[i]], direction) - offset;
                DenseKernels.AddScaled(moments[cards[i]], places[i], next);
            }
            direction = next;
        }
        places.AsSpan().Sort(cards);
        int strata = (cards.Length + parts - 1) / parts;
        int half = strata / 2 * parts;
        Stratify(cards[..half]);
        Stratify(cards[half..]);
    }

    // Lowers the sum over the parts of |the part's sum of moments|^2. Each card takes its best swap within its stratum.
    private void LevelMeans()
    {
        var sums = new Centers(parts, moments[0].Length);
        for (int place = 0; place < deck.Length; place++)
            DenseKernels.AddScaled(moments[deck[place]], 1, sums[place % parts]);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int place = 0; place < deck.Length; place++)
            {
                cancellation.ThrowIfCancellationRequested();
                Swap(place, BestPartner(place, sums), sums);
            }
        }
    }

    private int BestPartner(int place, Centers sums)
    {
        int first = place - place % parts;
        int stratum = Math.Min(parts, deck.Length - first);
        int start = rng.Next(stratum);
        int best = place;
        double bestChange = 0;
        for (int tried = 0; tried < Math.Min(stratum, MostPartners); tried++)
        {
            int other = first + (start + tried) % stratum;
            double change = Change(
                moments[deck[place]],
                moments[deck[other]],
                sums[place - first],
                sums[other - first]
            );
            if (change < bestChange)
            {
                best = other;
                bestChange = change;
            }
        }
        return best;
    }

    // With e = b - a, half of |S + e|^2 + |T - e|^2 - |S|^2 - |T|^2 is e . (S - T + e).
    [MethodImpl(Hot.Code)]
    private static double Change(double[] a, double[] b, ReadOnlySpan<double> sumWithA, ReadOnlySpan<double> sumWithB)
    {
        double change = 0;
        for (int column = 0; column < a.Length; column++)
        {
            double difference = b[column] - a[column];
            change += difference * (sumWithA[column] - sumWithB[column] + difference);
        }
        return change;
    }

    private void Swap(int place, int other, Centers sums)
    {
        if (place == other)
            return;
        DenseKernels.AddScaled(moments[deck[place]], -1, sums[place % parts]);
        DenseKernels.AddScaled(moments[deck[other]], -1, sums[other % parts]);
        (deck[place], deck[other]) = (deck[other], deck[place]);
        DenseKernels.AddScaled(moments[deck[place]], 1, sums[place % parts]);
        DenseKernels.AddScaled(moments[deck[other]], 1, sums[other % parts]);
    }
}
