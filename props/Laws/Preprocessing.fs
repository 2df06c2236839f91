/// Scalings, and the Mahalanobis distance of the data's own covariance, against their definitions.
module HybridCluster.Props.PreprocessingLaws

open System
open HybridCluster
open HybridCluster.Props
open HybridCluster.Props.Generators

let private shape = { Rows = 24; Columns = 4; K = 4 }

/// Columns in very different units, off centre, with zeros; and for half of the cases weights, some of them 0.
let private uneven (case: Case) =
    let random = Random case.Seed
    let units = Array.init case.Columns (fun _ -> 10.0 ** float (random.Next(-3, 4)))
    let offset = float (random.Next 20)

    let value column v =
        if column > 1 && abs v < 1.5 then
            0.0
        else
            (v + offset) * units[column]

    let weights = Array.init case.Count (fun _ -> float (random.Next 4))

    Case.admit
        { case with
            Rows = Array.map (Array.mapi value) case.Rows
            Weights = if case.Seed % 2 = 0 then Some weights else None
        }

let private fit metric scaling refinement (case: Case) =
    let options =
        KMeansOptions(Metric = metric, Scaling = scaling, Refinement = refinement, Seed = case.Seed, Threads = 1)

    KMeans.Fit(Product.dataset case, case.K, options)

let private someRefinement (case: Case) =
    [| Refinement.Lloyd; Refinement.Hartigan; Refinement.Auto |].[case.Seed % 3]

/// The labels are nearest, the cost is theirs, and the model predicts them, all by the given distance between points.
let private requireMinimum (case: Case) (points: Point[]) distance (fit: KMeansResult) =
    let means = Array.init fit.Model.K (Oracle.members points fit.Labels >> Oracle.mean)
    let table = points |> Array.map (fun p -> means |> Array.map (distance p.At))

    let cost =
        Array.map3 (fun (p: Point) row label -> p.Weight * Array.get row label) points table fit.Labels
        |> Array.sum

    for row, label in Array.zip table fit.Labels do
        atMost "Distance" (Array.min row * exact (1.0 + 1e-9) + exact 1e-9) row[label]

    near "Cost" (1e-9 * (approximate cost + 1.0)) cost fit.Cost
    equal "Predictions" fit.Labels (fit.Model.Predict(Product.dataset case, 1))

let private requireCenters (points: Point[]) (fit: KMeansResult) =
    for j, center in Array.indexed (Product.centers fit) do
        for column, mean in Array.indexed (Oracle.mean (Oracle.members points fit.Labels j)) do
            let size =
                points |> Array.map (fun p -> abs (approximate p.At[column])) |> Array.max

            near $"Centre {j}" (1e-14 * size) mean center[column]

/// The weighted mean of the products of two columns' deviations.
let private covariance (points: Point[]) =
    let mean = Oracle.mean points

    let entry a b =
        points
        |> Array.sumBy (fun p -> p.Weight * (p.At[a] - mean[a]) * (p.At[b] - mean[b]))

    Array.init mean.Length (fun a -> Array.init mean.Length (fun b -> entry a b / Oracle.mass points))

/// The scaled rows, but for the shifts of columns, which change no squared distance.
let private scaled scaling (points: Point[]) =
    let counted = points |> Array.filter (fun p -> p.Weight > zero)
    let columns = counted |> Array.map _.At |> Array.transpose

    let over v divisor =
        if divisor = zero then v else v / divisor

    let divisors =
        match scaling with
        | Scaling.ZScore -> covariance points |> Array.mapi (fun column row -> sqrt row[column])
        | Scaling.Range -> columns |> Array.map (fun values -> Array.max values - Array.min values)
        | Scaling.TfIdf ->
            Array.init columns.Length (fun column ->
                let present = Oracle.mass (points |> Array.filter (fun p -> p.At[column] <> zero))
                one / (one + log ((one + Oracle.mass points) / (one + present))))
        | _ -> columns |> Array.map (fun _ -> one)

    let norm (row: Rational[]) =
        match scaling with
        | Scaling.L1 -> Array.sumBy abs row
        | Scaling.L2
        | Scaling.TfIdf -> sqrt (dot row row)
        | _ -> one

    // Rounded to doubles, which keeps the fractions short.
    points
    |> Array.map (fun p ->
        let row = Array.map2 over p.At divisors
        let length = norm row

        { p with
            At = row |> Array.map (fun v -> exact (approximate (over v length)))
        })

[<Law(200)>]
let ``A fit with a scaling is a fit of the scaled rows, with its centres in the documented units`` () =
    forAll (generic shape [ Squared ]) (fun case ->
        let case = uneven case

        let scaling =
            Array.randomChoiceWith (Random(case.Seed + 1)) (Enum.GetValues<Scaling>()[1..])

        let result = fit Metric.Euclidean scaling (someRefinement case) case
        let points = scaled scaling case.Points
        requireMinimum case points (Oracle.distance Squared) result

        result
        |> requireCenters (
            if scaling = Scaling.ZScore || scaling = Scaling.Range then
                case.Points
            else
                points
        ))

/// By Gauss and Jordan. A column that is constant, or a combination of earlier ones, has no pivot and is left out.
let private pseudoInverse (matrix: Rational[][]) =
    let d = matrix.Length

    let rows =
        matrix
        |> Array.mapi (fun i row -> Array.append row (Array.init d (fun j -> if i = j then one else zero)))

    for pivot in 0 .. d - 1 do
        let divisor = rows[pivot][pivot]
        rows[pivot] <- rows[pivot] |> Array.map (fun v -> if divisor = zero then zero else v / divisor)

        for other in [ 0 .. d - 1 ] |> List.except [ pivot ] do
            let factor = rows[other][pivot]
            rows[other] <- Array.map2 (fun v p -> v - factor * p) rows[other] rows[pivot]

    rows |> Array.map (fun row -> row[d..])

[<Law(60, 0.5)>]
let ``Mahalanobis by default uses the inverse of the data's covariance, less the columns that add nothing`` () =
    forAll (generic { shape with Rows = 40; Columns = 3 } [ Squared ]) (fun case ->
        // On a grid, so that the combination is exact.
        let widen (row: float[]) =
            let row = row |> Array.map (fun v -> Math.Round(v * twoTo 16) * twoTo -16)
            [| yield! row; 7.0; row[0] - 2.0 * row[0] * float (case.Seed % 2) |]

        let case =
            { uneven case with
                Storage = (if case.IsSparse then SparseDoubles else Doubles)
                Rows = Array.map widen (uneven case).Rows
            }

        // With fewer rows the covariance is singular by chance, or nearly so.
        if case.Count >= 20 then
            let matrix =
                pseudoInverse (covariance case.Points)
                |> Array.map (Array.map (approximate >> exact))

            let distance x c =
                let v = Array.map2 (-) x c
                dot v (Array.map (dot v) matrix)

            let result = fit Metric.Mahalanobis Scaling.None (someRefinement case) case
            requireMinimum case case.Points distance result
            requireCenters case.Points result)
