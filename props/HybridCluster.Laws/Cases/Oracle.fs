namespace HybridCluster.Props

type internal Distance =
    | Squared
    | Manhattan
    | Cosine
    | KullbackLeibler
    | ItakuraSaito
    /// With the matrix that has 2 on its diagonal and -1 beside it.
    | Mahalanobis
    /// A divergence that the user supplies, from F(x) = sum of x^4 + x^2.
    | Quartic

/// A row and its weight.
type internal Point = { At: Rational[]; Weight: Rational }

/// The definitions of the papers, word for word and in exact arithmetic. Nothing here uses the library.
module internal Oracle =
    let divergences = [ Squared; KullbackLeibler; ItakuraSaito; Mahalanobis; Quartic ]

    /// The distances that Hartigan's method works with.
    let priced = Cosine :: divergences

    let all = Manhattan :: priced

    /// Stands for an infinite distance: it exceeds any sum of doubles.
    let infinite = square (square (exact 1e300))

    /// A medoid can be infinitely far from a row. All such costs count as the same.
    let extended (cost: float) =
        if cost = infinity then infinite else exact cost

    let stiffness i j =
        if i = j then 2.0
        elif abs (i - j) = 1 then -1.0
        else 0.0

    let private direction (x: Rational[]) =
        let length = sqrt (dot x x)

        if length = zero then
            x
        else
            x |> Array.map (fun v -> v / length)

    /// From a row x to a centre c. A divergence is F(x) - F(c) - grad F(c) . (x - c).
    let distance kind (x: Rational[]) (c: Rational[]) =
        let total term = Array.map2 term x c |> Array.sum

        match kind with
        | Squared -> total (fun x c -> square (x - c))
        | Manhattan -> total (fun x c -> abs (x - c))
        | Cosine -> one - dot (direction x) (direction c)
        | KullbackLeibler ->
            total (fun x c ->
                if x = zero then c
                elif c = zero then infinite
                else x * log (x / c) - x + c)
        | ItakuraSaito -> total (fun x c -> x / c - log (x / c) - one)
        | Mahalanobis ->
            let v = Array.map2 (-) x c
            exact 2.0 * (dot v v - (Array.pairwise v |> Array.sumBy (fun (a, b) -> a * b)))
        | Quartic ->
            let f v = square (square v) + square v
            total (fun x c -> f x - f c - (exact 4.0 * c * c * c + c + c) * (x - c))

    let point (row: float[]) =
        {
            At = Array.map exact row
            Weight = one
        }

    let mass (points: Point[]) = points |> Array.sumBy _.Weight

    let mean (points: Point[]) =
        points
        |> Array.map (fun p -> p.At |> Array.map ((*) p.Weight))
        |> Array.reduce (Array.map2 (+))
        |> Array.map (fun sum -> sum / mass points)

    let private median (points: Point[]) column =
        let sorted =
            points |> Array.filter (fun p -> p.Weight > zero) |> Array.sortBy _.At[column]

        let reached =
            sorted |> Array.scan (fun sum p -> sum + p.Weight + p.Weight) zero |> Array.tail

        let first holds =
            sorted[Array.findIndex holds reached].At[column]

        (first (fun twice -> twice >= mass points)
         + first (fun twice -> twice > mass points))
        / exact 2.0

    /// The point of least cost for a cluster that has weight.
    let center kind (points: Point[]) =
        match kind with
        | Manhattan -> Array.init points[0].At.Length (median points)
        | Cosine ->
            points
            |> Array.map (fun p -> { p with At = direction p.At })
            |> mean
            |> direction
        | _ -> mean points

    let costAt kind (points: Point[]) c =
        points |> Array.sumBy (fun p -> p.Weight * distance kind p.At c)

    let clusterCost kind (points: Point[]) =
        if mass points = zero then
            zero
        else
            costAt kind points (center kind points)

    let members (points: Point[]) (labels: int[]) cluster =
        points
        |> Array.indexed
        |> Array.filter (fun (i, _) -> labels[i] = cluster)
        |> Array.map snd

    /// Equation (1) of Slonim, Aharoni and Crammer, not divided by n.
    let cost kind points (labels: int[]) =
        labels
        |> Array.distinct
        |> Array.sumBy (members points labels >> clusterCost kind)

    let costWith kind (points: Point[]) (labels: int[]) (centers: float[][]) =
        Array.map2 (fun p label -> costAt kind [| p |] (Array.map exact centers[label])) points labels
        |> Array.sum

    /// Their equation (2): what a row adds to the cost by joining a cluster.
    let joining kind (cluster: Point[]) point =
        clusterCost kind (Array.append cluster [| point |]) - clusterCost kind cluster

    /// Every partition of n rows into at most k clusters, once.
    let partitions n k =
        let extend (labels: int list) =
            [ for label in 0 .. min (k - 1) (List.max labels + 1) -> label :: labels ]

        List.fold (fun found _ -> List.collect extend found) [ [ 0 ] ] [ 2..n ]
        |> List.map (List.rev >> Array.ofList)

    /// A plain double-precision sum of squared differences, or under Manhattan of absolute ones.
    let plainDistance kind (x: float[]) (c: float[]) =
        let isSquared = kind <> Manhattan
        let mutable sum = 0.0

        for column in 0 .. x.Length - 1 do
            let difference = x[column] - c[column]

            sum <-
                sum
                + (if isSquared then
                       difference * difference
                   else
                       abs difference)

        sum

    /// The centres by that sum, nearest first, and of equals the lowest. This defines "exact".
    let plainOrder kind (centers: float[][]) (x: float[]) =
        let distances = Array.map (plainDistance kind x) centers
        Array.init centers.Length id |> Array.sortBy (fun j -> distances[j], j)

    let plainNearest kind (centers: float[][]) x =
        let distances = Array.map (plainDistance kind x) centers
        System.Array.IndexOf(distances, Array.min distances)

    /// The rows of each of k clusters.
    let clusters k (rows: 'a[]) (labels: int[]) =
        let found = Array.init k (fun _ -> ResizeArray())
        Array.iter2 (fun row label -> found[label].Add row) rows labels
        found |> Array.map _.ToArray()

    /// The mean of m rows in double precision, off by at most m 2^-53 times their largest magnitude.
    let plainMean (rows: float[][]) =
        Array.init rows[0].Length (fun column -> rows |> Array.averageBy (fun row -> row[column]))
