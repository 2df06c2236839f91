namespace HybridCluster.Laws

open HybridCluster.Props

/// How far a correct program of some precision can be off on one request. u is its unit roundoff. Each bound is at
/// least twice the first-order one, so it also covers the plain double-precision arithmetic of the checks.
type internal Rounding(precision: Precision, request: Request) =
    let isFloat = precision = Precision.Float
    let u = twoTo (if isFloat then -24 else -53)
    let n, d = float request.Rows.Length, float request.Rows[0].Length

    /// Squares below the least normal number may be flushed to zero.
    let underflow = 2.0 * d * twoTo (if isFloat then -126 else -1022)

    /// A reply printed with 15 digits is off by up to 45 u.
    let printing = 64.0

    let magnitudes =
        Array.append request.Rows request.Centers
        |> Array.transpose
        |> Array.map (Array.map abs >> Array.max)

    let magnitude = sqrt (dot magnitudes magnitudes)

    /// A running sum may have held all n rows. Each of about 2 n additions and removals then costs u n M.
    let shareOfMean (size: int) =
        (4.0 * n * n / float (max size 1) + printing) * u

    /// In one column of the mean of so many rows.
    member _.Mean(size, column) = shareOfMean size * magnitudes[column]

    /// The least and the most that a program may take a squared distance to be, to the mean of so many rows.
    member _.Distance(squared: float, size) =
        let shift = shareOfMean size * magnitude
        let share = 2.0 * (d + 4.0) * u
        let least = square (max 0.0 (sqrt squared - shift)) * (1.0 - share) - underflow
        let most = square (sqrt squared + shift) * (1.0 + share) + underflow
        least, most

    /// In a cost: each distance's error, and that of adding up n d terms.
    member this.Cost(distances: float[], sizes: int[]) =
        let error squared size =
            snd (this.Distance(squared, size)) - squared

        Array.sum (Array.map2 error distances sizes)
        + (2.0 * n * d + printing) * u * Array.sum distances

    /// The share of the cost that Hartigan's method may leave ungained by a move, so that ties do not cycle.
    member _.Margin = sqrt u
