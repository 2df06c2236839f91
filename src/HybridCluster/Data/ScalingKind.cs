using HybridCluster.Execution;

namespace HybridCluster.Data;

/// <summary>The declaration of each <see cref="Scaling"/>.</summary>
internal sealed class ScalingKind(Scaling scaling, string name, string help) : NamedChoice((int)scaling, name, help)
{
    /// <summary>Finds what to subtract from each column, if anything, and what to divide it by.</summary>
    public delegate (double[]? Offsets, double[] Divisors) ColumnFit(Rows rows, WorkerPool workers, Ranks ranks);

    public static ChoiceTable<ScalingKind> Table { get; } =
        new(
            "scaling",
            "scalings",
            [
                new(Scaling.None, "none", "The data as they are (default)."),
                new(
                    Scaling.ZScore,
                    "zscore",
                    "Each column to mean 0 and deviation 1. Use it when the columns' units differ."
                )
                {
                    FitColumns = ColumnScales.ZScore,
                    Shifts = true,
                },
                new(Scaling.Range, "range", "Each column to between 0 and 1.")
                {
                    FitColumns = ColumnScales.Range,
                    Shifts = true,
                },
                new(Scaling.L1, "l1", "Each row to a sum of 1.") { RowNorm = 1 },
                new(Scaling.L2, "l2", "Each row to a length of 1.") { RowNorm = 2 },
                new(Scaling.TfIdf, "tfidf", "Term weights as in scikit-learn, then l2.")
                {
                    FitColumns = ColumnScales.InverseDocumentFrequency,
                    RowNorm = 2,
                },
            ]
        );

    /// <summary>Null if the columns are left alone.</summary>
    public ColumnFit? FitColumns { get; private init; }

    /// <summary>Whether <see cref="FitColumns"/> gives offsets.</summary>
    public bool Shifts { get; private init; }

    /// <summary>Each row is then divided by its 1-norm or 2-norm; 0 for neither.</summary>
    public int RowNorm { get; private init; }

    /// <summary>A scaling of rows cannot be undone.</summary>
    public bool ScalesRows => RowNorm > 0;

    public static ScalingKind Of(Scaling scaling) => Table[(int)scaling];
}
