using System.Runtime.CompilerServices;

namespace HybridCluster.Evaluation;

/// <summary>
/// An inequality that every clustering meets, with its multiplier. Let p_ij = Z_ij / (u_i u_j), which is 0 for rows
/// that are apart, and the same positive number for all pairs in a cluster. If two rows are both with a third, the
/// apex, they are with each other: p_aj + p_ah - p_jh - p_aa &lt;= 0. A cut without a second row says p_aj - p_aa &lt;=
/// 0.
/// </summary>
/// <param name="Apex">a.</param>
/// <param name="First">j, another row.</param>
/// <param name="Second">h, a third row, or <see cref="None"/>.</param>
/// <param name="Multiplier">How many times the left side is added to the cost, which can only lower that.</param>
internal readonly record struct Cut(int Apex, int First, int Second, double Multiplier)
{
    public const int None = -1;

    /// <summary>The left side as a sum over entries of Z's lower triangle, which is stored by rows.</summary>
    public Terms Expand(double[] roots)
    {
        Term Of(int i, int j, double sign) =>
            new(Math.Max(i, j) * roots.Length + Math.Min(i, j), sign / roots[i] / roots[j], i == j ? 1 : 0.5);

        var terms = default(Terms);
        terms[0] = Of(Apex, Apex, -1);
        terms[1] = Of(Apex, First, 1);
        if (Second != None)
        {
            terms[2] = Of(Apex, Second, 1);
            terms[3] = Of(First, Second, -1);
        }
        return terms;
    }

    /// <param name="Entry">The place in the matrix.</param>
    /// <param name="Coefficient">What that entry of Z is multiplied by; 0 for a term that is not used.</param>
    /// <param name="Share">The entry's share of it in a symmetric matrix: half, off the diagonal.</param>
    internal readonly record struct Term(int Entry, double Coefficient, double Share);

    [InlineArray(4)]
    internal struct Terms
    {
        private Term first;
    }
}
