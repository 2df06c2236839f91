using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// The few cuts that the solver works with, out of the order^3 / 2 that there are, and their multipliers.
/// </summary>
internal sealed class CutPool(Relaxation relaxation)
{
    private const int NewCutsPerRow = 20;

    // As a share of p_aa.
    private const double LeastViolation = 0.005;

    // A lighter row counts for nothing, and the square of its cuts' coefficients could overflow.
    private const double LeastRoot = 1e-30;

    private readonly double[] roots = relaxation.Roots;
    private readonly List<Active> cuts = [];

    /// <summary>C plus every cut's left side times its multiplier.</summary>
    public Centers Costs { get; } = relaxation.Costs.Clone();

    /// <summary>The cuts whose multipliers are above 0.</summary>
    public Cut[] ToArray() =>
        [.. from cut in cuts where cut.Multiplier > 0 select cut.Cut with { Multiplier = cut.Multiplier }];

    /// <summary>
    /// One sweep of Hildreth's method: each multiplier in turn moves so that Y = max(0, raised - costs) / penalty meets
    /// its cut.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public void Enforce(Centers raised)
    {
        double[] costs = Costs.Values;
        double[] values = raised.Values;
        foreach (ref var cut in CollectionsMarshal.AsSpan(cuts))
        {
            double violation = 0;
            foreach (ref readonly var term in cut.Terms)
                violation += term.Coefficient * double.MaxNative(values[term.Entry] - costs[term.Entry], 0);
            double change = double.MaxNative(violation * cut.StepSize, -cut.Multiplier);
            cut.Multiplier += change;
            foreach (ref readonly var term in cut.Terms)
                costs[term.Entry] += change * term.Coefficient * term.Share;
        }
    }

    /// <summary>Drops the cuts that are idle, and adds for each row those that Y violates most.</summary>
    public void Renew(Centers y, CancellationToken cancellation)
    {
        cuts.RemoveAll(cut => cut.Multiplier == 0);
        var known = cuts.Select(cut => cut.Cut).ToHashSet();

        // The p of Y.
        var together = new Centers(roots.Length, roots.Length);
        for (int i = 0; i < roots.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                bool counts = Math.Min(roots[i], roots[j]) >= LeastRoot;
                together[i][j] = counts ? y[i][j] / roots[i] / roots[j] : 0;
                together[j][i] = together[i][j];
            }
        }
        for (int apex = 0; apex < roots.Length; apex++)
        {
            cancellation.ThrowIfCancellationRequested();
            var fresh = Violated(together, apex)
                .Where(found => !known.Contains(found.Cut))
                .OrderByDescending(found => found.Violation)
                .Select(found => found.Cut)
                .Distinct();
            foreach (var cut in fresh.Take(NewCutsPerRow))
                cuts.Add(new(cut, roots));
        }
    }

    // For each row that is partly with the apex, the cut with those two that is most violated.
    [MethodImpl(Hot.Code)]
    private static List<(Cut Cut, double Violation)> Violated(Centers together, int apex)
    {
        var found = new List<(Cut, double)>();
        ReadOnlySpan<double> withApex = together[apex];
        double least = LeastViolation * withApex[apex];
        var near = new List<int>();
        for (int j = 0; j < withApex.Length; j++)
        {
            if (j != apex && withApex[j] > least)
                near.Add(j);
        }
        foreach (int first in near)
        {
            ReadOnlySpan<double> withFirst = together[first];
            int second = Cut.None;
            double most = 0;
            foreach (int other in CollectionsMarshal.AsSpan(near))
            {
                if (withApex[other] - withFirst[other] > most && other != first)
                {
                    second = other;
                    most = withApex[other] - withFirst[other];
                }
            }
            double violation = withApex[first] - withApex[apex] + most;
            if (violation > least)
                found.Add((new(apex, Math.Max(first, second), Math.Min(first, second), 0), violation));
        }
        return found;
    }

    private struct Active
    {
        public readonly Cut Cut;
        public readonly Cut.Terms Terms;

        // One over the squared length of the left side, as a symmetric matrix.
        public readonly double StepSize;
        public double Multiplier;

        public Active(Cut cut, double[] roots)
        {
            Cut = cut;
            Terms = cut.Expand(roots);
            double square = 0;
            foreach (var term in Terms)
                square += term.Coefficient * term.Coefficient * term.Share;
            StepSize = 1 / square;
        }
    }
}
