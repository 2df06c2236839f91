namespace HybridCluster.Hybrid;

/// <summary>How much work the search for better centres may do.</summary>
/// <param name="JudgedShare">A descent is judged once less than this share of the rows moves.</param>
/// <param name="UsualPasses">The passes that the search gets on data of middling size.</param>
/// <param name="LeastPasses">The passes that it gets on data of any size.</param>
/// <param name="MostWork">On large data it takes no more work than this, unless the least passes do.</param>
/// <param name="Work">Buys more passes on small data.</param>
/// <param name="PassesPerMember">
/// What each member of the population needs of the passes that the breaths leave.
/// </param>
/// <param name="MostMembers">The largest population.</param>
/// <param name="Patience">How many children for each member may bring no gain.</param>
internal sealed record SearchBudget(
    double JudgedShare,
    long UsualPasses,
    long LeastPasses,
    double MostWork,
    double Work,
    long PassesPerMember,
    int MostMembers,
    int Patience
)
{
    /// <summary>The passes for data on which one takes so much work.</summary>
    public long Passes(double passWork) =>
        Math.Max((long)(Work / passWork), Math.Clamp((long)(MostWork / passWork), LeastPasses, UsualPasses));
}
