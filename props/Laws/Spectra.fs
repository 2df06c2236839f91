/// Principal directions, whichever solver the shape calls for, against a dense singular value decomposition.
module HybridCluster.Props.Spectra

open HybridCluster
open HybridCluster.Execution
open HybridCluster.Spectral
open HybridCluster.Props
open HybridCluster.Props.Generators

/// Hestenes's method: rotate pairs of rows until all are orthogonal.
/// They are then the right singular vectors times the singular values.
let private svd (matrix: float[][]) =
    let rows = Array.map Array.copy matrix
    let floor = 1e-28 * Array.sumBy (fun row -> dot row row) rows
    let mutable rotated = true

    while rotated do
        rotated <- false

        for i in 0 .. rows.Length - 1 do
            for j in 0 .. i - 1 do
                let u, v = rows[i], rows[j]
                let uu, vv, uv = dot u u, dot v v, dot u v

                if abs uv > 1e-14 * sqrt (uu * vv) && min uu vv > floor then
                    let angle = atan (2.0 * uv / (uu - vv)) / 2.0
                    rows[i] <- Array.map2 (fun a b -> cos angle * a + sin angle * b) u v
                    rows[j] <- Array.map2 (fun a b -> cos angle * b - sin angle * a) u v
                    rotated <- true

    rows |> Array.map (fun row -> dot row row, row) |> Array.sortByDescending fst

let private agreesWithSvd (case: Case) =
    let mean = Array.transpose case.Rows |> Array.map Array.average
    let dense = svd (case.Rows |> Array.map (fun row -> Array.map2 (-) row mean))

    let value j =
        if j < dense.Length then fst dense[j] else 0.0

    use call = Product.openCall Tuning.Default case
    let cloud = CenteredPoints.Of(call.Problem, LinearAlgebra.BuiltIn)
    let found = Principal.Directions(cloud, case.K)

    for j, direction in Array.indexed (Product.table found.Directions) do
        near $"Eigenvalue {j}" (1e-10 * value 0) (exact (value j)) found.Values[j]

        // Davis and Kahan: a direction is off by at most its residual over the gap to the other eigenvalues.
        let gap =
            min (value j - value (j + 1)) (if j = 0 then infinity else value (j - 1) - value j)

        if gap > 1e-6 * value 0 then
            let cosine = dot direction (snd dense[j])
            let sine = Array.map2 (fun d v -> d - cosine * v / value j) direction (snd dense[j])
            near $"Length of direction {j}" 1e-12 one (dot direction direction)
            near $"Direction {j}" (1e-9 * value 0 / gap) zero (sqrt (dot sine sine))

    countsIf (value 0 - value 1 > 1e-6 * value 0)
    let leading = List.sumBy value [ 0 .. case.K - 1 ]
    let bound = ScatterBound.LeadingSum(cloud, case.K)
    require (leading * (1.0 - 1e-13) <= bound && bound <= leading * (1.0 + 1e-9)) (fun () -> $"{bound} for {leading}")

[<Law(25)>]
let ``Lanczos agrees with the dense SVD`` () =
    // More than 16 rows and 32 columns, or the library would use a dense solver itself.
    forAll (generic { Rows = 26; Columns = 3; K = 5 } [ Squared ]) (fun case ->
        let random = System.Random case.Seed
        let columns = random.Next(33, 70)

        let row i =
            Array.init columns (fun c -> gaussian random + case.Rows[i % case.Count][c % case.Columns])

        let rows = Array.init (max case.Count 17) row

        agreesWithSvd (
            Case.admit
                { case with
                    Rows = rows
                    Start = rows[.. case.K - 1]
                }
        ))

[<Law(100)>]
let ``The dense solvers agree with it too`` () =
    forAll (generic { Rows = 14; Columns = 20; K = 4 } [ Squared ]) agreesWithSvd
