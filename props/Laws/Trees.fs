/// Kovaleva and Mirkin, "Bisecting K-Means and 1D Projection Divisive Clustering:
/// A Unified Framework and Experimental Comparison".
module HybridCluster.Props.Trees

open System
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Api
open HybridCluster.Divisive
open HybridCluster.Spectral
open HybridCluster.Props
open HybridCluster.Props.Generators

/// A tree of any choice of leaf, split and stop.
let private growWith (tuning: Tuning) threads (case: Case) =
    let random = Random case.Seed
    let any (choices: 'a[]) = Array.randomChoiceWith random choices

    let options =
        DivisiveOptions(
            Choice = any (Enum.GetValues<LeafChoice>()),
            Split = any (Enum.GetValues<SplitRule>()),
            Start = any (Enum.GetValues<SplitStart>()),
            Stop =
                (if random.Next 3 = 0 then
                     any (Enum.GetValues<SplitStop>())
                 else
                     SplitStop.Limits),
            K = Nullable case.K,
            Seed = case.Seed,
            Threads = threads,
            Tuning = tuning
        )

    DivisiveClustering.Fit(Product.dataset case, options)

let private grow = growWith Tuning.Default 1

let private cases = hard { Rows = 24; Columns = 6; K = 7 } [ Squared ]

/// The rows on the two sides of each split, found from the tree's shape and the labels alone.
let private sides (case: Case) (tree: DivisiveResult) =
    let rec under child =
        if child < 0 then
            Oracle.members case.Points tree.Labels (~~~child)
        else
            Array.append (under tree.Splits[child].First) (under tree.Splits[child].Second)

    [| for split in tree.Splits -> under split.First, under split.Second |]

/// The length by which rounding the means can change a vector of loadings.
let private rounding (case: Case) =
    twoTo -50
    * Case.magnitude case
    * sqrt (float case.Columns * approximate (Oracle.mass case.Points))

[<Law(150, 0.4)>]
let ``Split base vectors are centred and orthonormal`` () =
    forAll cases (fun case ->
        let tree, weights = grow case, Array.init case.Count case.Weight
        countsIf (tree.Splits.Count > 0)
        let product u v = dot (Array.map2 (*) weights u) v
        let constant = Array.create case.Count (1.0 / sqrt (Array.sum weights))

        let vectors =
            Array.append [| constant |] (Array.init tree.Splits.Count tree.BaseVector)

        for (i, u), (j, v) in Array.allPairs (Array.indexed vectors) (Array.indexed vectors) do
            near $"Product of vectors {i} and {j}" 1e-13 (if i = j then one else zero) (product u v))

[<Law(150, 0.4)>]
let ``Loadings are equation (5), and the products of the data with the base vectors`` () =
    forAll cases (fun case ->
        let tree = grow case

        for split, (first, second) in Array.indexed (sides case tree) do
            let n1, n2 = Oracle.mass first, Oracle.mass second
            let shares = tree.BaseVector split |> Array.mapi (fun i phi -> case.Weight i * phi)

            for column, c1, c2 in Array.zip3 [| 0 .. case.Columns - 1 |] (Oracle.mean first) (Oracle.mean second) do
                let loading = sqrt (n1 * n2 / (n1 + n2)) * (c1 - c2)
                near "Equation (5)" (rounding case + 1e-300) loading (tree.Loadings split).[column]

                near
                    "Equation (3)"
                    (8.0 * rounding case + 1e-300)
                    loading
                    (dot shares (Array.map (Array.item column) case.Rows)))

[<Law(150)>]
let ``Equation (7): the scatter is the sum of the Ward distances and the leaves' cost`` () =
    forAll cases (fun case ->
        let tree = grow case

        let close what (expected: Rational) =
            let size = approximate expected
            near what (1e-13 * size + rounding case * (2.0 * sqrt size + rounding case) + 1e-300) expected

        for split, (first, second) in Array.indexed (sides case tree) do
            let n1, n2 = Oracle.mass first, Oracle.mass second

            let ward =
                n1 * n2 / (n1 + n2)
                * Oracle.distance Squared (Oracle.mean first) (Oracle.mean second)

            close "Equation (6)" ward tree.Splits[split].Gain

        close "Cost" (Oracle.cost Squared case.Points tree.Labels) tree.Cost

        close
            "Scatter"
            (Oracle.clusterCost Squared case.Points)
            (tree.Cost + Seq.sumBy (fun (s: TreeSplit) -> s.Gain) tree.Splits)

        equal "Predictions" tree.Labels (tree.Model.Predict(Product.dataset case, 1)))

[<Law(60)>]
let ``Threads and instruction sets change no bit of a tree`` () =
    forAll (hard { large with K = 8 } [ Squared ]) (fun case ->
        let outcome (tree: DivisiveResult) =
            tree.Labels, tree.Model.Centers.ToArray(), tree.Cost

        let other =
            growWith (Array.head (Product.someTunings 1 case)) (2 + case.Seed % 3) case

        equal "Tree" (outcome (grow case)) (outcome other))

[<Law(100)>]
let ``A tree follows translation and scaling by a power of two`` () =
    forAll (generic { Rows = 80; Columns = 12; K = 5 } [ Squared ]) (fun case ->
        let case =
            Case.mapValues (fun v -> Math.Round(v * twoTo 30) * twoTo -30) { case with Storage = Doubles }

        let labels f = (grow (Case.mapValues f case)).Labels
        equal "Scaled" (labels id) (labels ((*) (twoTo (case.Seed % 401 - 200))))
        equal "Translated" (labels id) (labels ((+) (twoTo (case.Seed % 12)))))

/// Parzen's density by its definition, at the distinct values, with h = sigma (4 / 3n)^(1/5).
let private parzen (values: float[]) =
    let n, mean = float values.Length, Array.average values

    let h =
        sqrt (Array.averageBy (fun v -> square (v - mean)) values)
        * (4.0 / (3.0 * n)) ** 0.2

    let density x =
        Array.averageBy (fun v -> exp (-square((x - v) / h) / 2.0)) values
        / (h * sqrt (2.0 * Math.PI))

    values |> Array.distinct |> Array.sort |> Array.map (fun x -> x, density x)

[<Law(200, 0.3)>]
let ``The fast density minimum is the deepest minimum of the exact density`` () =
    forAll (generic { Rows = 200; Columns = 2; K = 2 } [ Squared ]) (fun case ->
        let values =
            case.Rows
            |> Array.map (fun row ->
                if case.Seed % 3 = 0 then
                    Math.Round(row[0] + row[1], 1)
                else
                    row[0])

        let values =
            if case.Seed % 5 = 0 then
                Array.append values [| 300.0; 301.0 |]
            else
                values

        use call =
            CallContext.ToFit(Dataset.Dense(values, 1), Metric.Euclidean, Scaling.None, RunSettings())

        let found =
            DensityMinimum.Deepest(
                SortedProjection.Along(CenteredPoints.Of call.Problem, [| 1.0 |]),
                1,
                Threading.CancellationToken.None
            )

        let minima =
            Array.windowed 3 (parzen values)
            |> Array.filter (fun w -> snd w[1] < snd w[0] && snd w[1] < snd w[2])

        equal "Has a minimum" (minima.Length > 0) (not (isNull found))

        countsIf (minima.Length > 0)

        if minima.Length > 0 then
            let deepest = minima |> Array.minBy (fun w -> snd w[1])
            let before, at, after = fst deepest[0], fst deepest[1], fst deepest[2]
            near "Density" (1e-11 * found.Density) (exact (snd deepest[1])) found.Density

            // The row at the minimum stays with its nearer neighbour.
            let gap = if found.Threshold < at then at - before else after - at

            require (before < found.Threshold && found.Threshold < after) (fun () ->
                $"The cut is at {found.Threshold}, not beside {at}")

            require (gap * (1.0 + 1e-8) >= max (at - before) (after - at)) (fun () ->
                $"The cut is on the narrower side of {at}"))
