namespace HybridCluster.Laws

/// What a program claims to be.
type KMeansMethod =
    /// It ends where every row is at a nearest centre, and every centre is a mean.
    | Lloyd = 0
    /// It also leaves no row whose move would lower the cost.
    | Hartigan = 1

/// The arithmetic of a program. It sets the tolerances, and the range and digits of the values that are sent.
type Precision =
    /// 53 bits.
    | Double = 0
    /// 24 bits.
    | Float = 1

/// <summary>The result of a fit.</summary>
/// <param name="labels">For each row the number of its centre, from 0.</param>
/// <param name="centers">The centres. One that has no rows may be anything, or be left out.</param>
/// <param name="cost">The sum of the rows' squared distances to their centres.</param>
[<Sealed>]
type Reply(labels: int[], centers: float[][], cost: float) =
    /// For each row the number of its centre, from 0.
    member _.Labels = labels

    /// The centres.
    member _.Centers = centers

    /// The sum of the rows' squared distances to their centres.
    member _.Cost = cost

/// A k-means: from rows, starting centres and the most iterations to a result. An exception counts as a refusal.
type Fit = delegate of rows: float[][] * centers: float[][] * maxIterations: int -> Reply

/// A law does not hold. The message has the shrunk counterexample.
[<Sealed>]
type LawBrokenException internal (message: string) =
    inherit System.Exception(message)
