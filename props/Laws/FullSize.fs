/// Work so large that the library picks its strategies by itself, against plain double-precision arithmetic.
module HybridCluster.Props.FullSize

open System
open HybridCluster
open HybridCluster.Assignment
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

let private requireNearest what (case: Case) centers (labels: int[]) =
    for row, label in Array.indexed labels do
        let plain = Oracle.plainNearest Squared centers case.Rows[row]
        require (label = plain) (fun () -> $"{what}: row {row} has centre {label}, not {plain}")

/// A plain sum of m rows is off by up to m 2^-53 of their magnitudes.
let private requireMeans (case: Case) (centers: float[][]) labels =
    for center, rows in Array.zip centers (Oracle.clusters centers.Length case.Rows labels) do
        if rows.Length > 0 then
            for column, mean in Array.indexed (Oracle.plainMean rows) do
                let error = twoTo -52 * (rows |> Array.sumBy (fun row -> abs row[column]))
                require (abs (center[column] - mean) <= error) (fun () -> $"A centre has {center[column]}, not {mean}")

/// Lloyd's steps, each of which is checked. The action comes between them.
let private iterate steps (tuning: Tuning) (between: Clustering -> unit) (case: Case) =
    use call = Product.openCall tuning case
    use clustering = new Clustering(call.Problem, Product.startOf call case)

    for step in 1..steps do
        clustering.Reassign() |> ignore
        requireNearest $"Step {step}" case (Product.table clustering.Centers) clustering.Labels
        clustering.Recenter() |> ignore
        clustering.Repair() |> ignore
        between clustering

    requireMeans case (Product.table clustering.Centers) clustering.Labels

let private filterOf (clustering: Clustering) =
    clustering.Search.Filter :?> DenseFilter

[<Law(10)>]
let ``With thousands of rows and hundreds of centres, every step gives plain labels, at any memory limit`` () =
    forSeeds (fun seed ->
        let random = Random seed

        let size =
            {
                Rows = random.Next(1000, 3000)
                Columns = Array.randomChoiceWith random [| 2; 17; 48; 100 |]
                K = random.Next(42, 300)
            }

        let limit =
            Array.randomChoiceWith random [| Nullable(); Nullable 0L; Nullable(1L <<< 30) |]

        iterate 10 (Tuning(SpareBytes = limit)) ignore (ofSize size true seed))

/// In two groups far apart, the rows of each round to nearly the same integers.
[<Law(4, 0.3)>]
let ``Where counting shows a coarse product to be useless, the one that replaces it gives plain labels`` () =
    forSeeds (fun seed ->
        let case = ofSize { Rows = 1000; Columns = 128; K = 200 } false seed

        let apart i (row: float[]) =
            row |> Array.map ((+) (if i % 2 = 0 then 200.0 else -200.0))

        let productFor case =
            let chosen = ResizeArray()
            iterate 3 Tuning.Default (fun clustering -> chosen.Add (filterOf clustering).Kind) case
            Seq.last chosen

        let hostile =
            Case.admit
                { case with
                    Rows = Array.mapi apart case.Rows
                    Start = Array.mapi apart case.Start
                }

        countsIf (productFor case <> productFor hostile))

[<Law(30)>]
let ``The product may change between any two steps`` () =
    forSeeds (fun seed ->
        let random = Random seed

        let change clustering =
            let filter = filterOf clustering

            let integers =
                if filter.Kernels.HasIntegers then
                    [| ProductKind.Pairs; ProductKind.Bytes |]
                else
                    [||]

            filter.Use(Array.randomChoiceWith random [| ProductKind.Floats; ProductKind.Projected; yield! integers |])

        let tuning =
            Tuning(KeepRows = (seed % 2 = 0), MovedCenters = (seed % 3 = 0), Bounds = (seed % 5 > 0))

        iterate
            12
            tuning
            change
            (ofSize
                {
                    Rows = 400
                    Columns = random.Next(20, 70)
                    K = 50
                }
                true
                seed))

/// A sample with many pairs understates the distinct rows, so that the join begins and must give up.
[<Law(4)>]
let ``Repeated rows give the plain result, whether joining them succeeds or is given up`` () =
    forSeeds (fun seed ->
        let random = Random seed
        let distinct = ofSize { Rows = 36_000; Columns = 2; K = 8 } false seed

        for loneShare, isJoined in [ 0.1, true; 0.3, false ] do
            let source row =
                match random.NextDouble() with
                | share when share < loneShare -> row
                | share when share < 0.5 -> random.Next 100
                | _ -> random.Next 10

            let case = Case.selectRows (Array.init distinct.Count source) distinct
            use call = Product.openCall Tuning.Default case
            use joined = RepeatedRows.Of(call.Problem, case.K)
            countsIf (isJoined = not (isNull joined))
            let fit = Product.refineWith Tuning.Default 2 1000 Refinement.Lloyd case
            requireNearest "Lloyd" case (Product.centers fit) fit.Labels
            requireMeans case (Product.centers fit) fit.Labels)

[<Law(1)>]
let ``On work large enough for candidate lists, the default ends at a Hartigan minimum and a draft is consistent`` () =
    forSeeds (fun seed ->
        let case = ofSize { Rows = 5200; Columns = 128; K = 320 } false seed

        let fitAt effort =
            let options = KMeansOptions(Effort = effort, Seed = seed, Threads = 2)
            let fit = KMeans.Fit(Product.dataset case, case.K, options)
            let centers = Product.centers fit
            requireNearest (string effort) case centers fit.Labels

            let cost =
                Array.map2 (fun row label -> Oracle.plainDistance Squared row centers[label]) case.Rows fit.Labels

            near $"Cost of {effort}" (1e-12 * fit.Cost) (exact (Array.sum cost)) fit.Cost
            fit

        fitAt Effort.Draft |> ignore
        let fit = fitAt Effort.Fast
        let centers, sizes = Product.centers fit, Array.ofSeq fit.Sizes |> Array.map float
        requireMeans case centers fit.Labels

        for row, own in Array.indexed fit.Labels |> Array.filter (fun (_, own) -> sizes[own] > 1.0) do
            let cost j change =
                Oracle.plainDistance Squared case.Rows[row] centers[j] * sizes[j]
                / (sizes[j] + change)

            let joining =
                Array.init case.K (fun j -> if j = own then infinity else cost j 1.0)
                |> Array.min

            require (joining >= cost own -1.0 * (1.0 - 1e-10)) (fun () -> $"Row {row} gains by leaving {own}"))
