/// Medoids are rows, and no swap improves them, whether their distances are worked out or given.
module HybridCluster.Props.MedoidLaws

open System
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Props
open HybridCluster.Props.Generators

let private requireNoSwapGains (case: Case) (table: Rational[][]) (medoids: int[]) slack =
    let cost (chosen: int[]) =
        table
        |> Array.mapi (fun i row -> exact (case.Weight i) * (chosen |> Array.map (Array.get row) |> Array.min))
        |> Array.sum

    let found = cost medoids

    for place in 0 .. medoids.Length - 1 do
        for row in 0 .. case.Count - 1 do
            if case.Weight row > 0.0 then
                let swapped = cost (Array.updateAt place row medoids)
                atMost $"Cost against row {row} for medoid {place}" (swapped * exact (1.0 + 1e-9) + exact slack) found

    found

[<Law(150)>]
let ``Medoids lie on the rows that the result names, and no swap improves them`` () =
    forAll (hard small [ Squared; Manhattan; Mahalanobis; ItakuraSaito ]) (fun case ->
        let fit = Product.refine Refinement.Medoids case
        let medoids = Array.ofSeq fit.MedoidRows
        equal "Centres" (Array.map (Array.get case.Rows) medoids) (Product.centers fit)

        let table =
            case.Points
            |> Array.map (fun x -> case.Points |> Array.map (fun c -> Oracle.distance case.Distance x.At c.At))

        let slack = approximate (Oracle.mass case.Points) * Product.resolution case
        requireNoSwapGains case table medoids slack |> ignore)

[<Law(200)>]
let ``Precomputed distances are used as given, even if they are no metric`` () =
    forAll (hard { small with Rows = 20 } [ Squared ]) (fun case ->
        // The case's values, with their ties and zeros, in an order without symmetry or the triangle inequality.
        let values = Array.concat case.Rows
        let random = Random case.Seed

        let entry i j =
            if i = j then 0.0 else abs values[random.Next values.Length]

        let matrix = Array.init case.Count (fun i -> Array.init case.Count (entry i))
        let storage = if case.IsSingle then Floats else Doubles

        let data =
            Product.dataset
                { case with
                    Rows = matrix
                    Storage = storage
                }

        let fit =
            KMeans.Fit(data, case.K, KMeansOptions(Metric = Metric.Precomputed, Seed = case.Seed))

        let medoids = Array.ofSeq fit.MedoidRows

        let nearest (row: float[]) =
            [| 0 .. medoids.Length - 1 |] |> Array.minBy (fun j -> row[medoids[j]], j)

        equal "Labels" (Array.map nearest matrix) fit.Labels
        equal "Predictions" fit.Labels (fit.Model.Predict(data, 1))
        let cost = requireNoSwapGains case (Array.map (Array.map exact) matrix) medoids 0.0
        near "Cost" (1e-13 * approximate cost) cost fit.Cost)

[<Law(20)>]
let ``Medoids have the same bits with any threads, instruction set and strategy`` () =
    forAll (hard { large with Rows = 120; K = 12 } Oracle.all) (fun case ->
        let run tuning threads =
            Product.outcome (Product.refineWith tuning threads 100 Refinement.Medoids case)

        let expected = run Tuning.Default 1

        for tuning in Product.someTunings 2 case do
            equal $"Result of {tuning}" expected (run tuning 3))
