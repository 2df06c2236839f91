/// What holds of a fit that finds its own k.
module HybridCluster.Props.FindingK

open System
open FsCheck.FSharp
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Props
open HybridCluster.Props.Generators

let private medium = { Rows = 150; Columns = 8; K = 5 }

let private findWith (tuning: Tuning) (threads: int) (case: Case) =
    let options =
        KMeansOptions(Metric = Product.metric case, Seed = int64 case.Seed, Threads = threads, Tuning = tuning)

    KMeans.Fit(Product.dataset case, options)

[<Law(200)>]
let ``The evidence agrees with the fit and with itself`` () =
    forAll (hard medium (Squared :: Squared :: Oracle.all)) (fun case ->
        let fit = findWith Tuning.Default 1 case
        let evidence = fit.Evidence
        let tried = [ for candidate in evidence.Candidates -> candidate.K ]
        equal "Has structure" (fit.Model.K > 1) evidence.HasStructure
        equal "Has a valley" (evidence.SeparatedGroups > 1) (evidence.Significance > 0.0)
        equal "Has a depth" (evidence.SeparatedGroups > 1) (evidence.Depth > 0.0)
        equal "The candidates, in order" (List.sort (List.distinct tried)) tried

        if evidence.HasStructure then
            equal "The suggested k" fit.Model.K evidence.SuggestedK

        for k in evidence.RunnersUp do
            require (k <> evidence.SuggestedK && List.contains k tried) (fun () -> $"{k} is no runner-up")

        for candidate in evidence.Candidates do
            require (abs candidate.Score <= 1.0) (fun () -> $"{candidate} is no silhouette"))

[<Law(40)>]
let ``Threads and instruction sets change neither k nor its evidence`` () =
    forAll (generic medium [ Squared; Squared; Manhattan ]) (fun case ->
        let alone = findWith Tuning.Default 1 case

        for tuning in Product.someTunings 2 case do
            let fit = findWith tuning 3 case
            equal $"Evidence with {tuning}" alone.Evidence fit.Evidence
            equal $"Labels with {tuning}" alone.Labels fit.Labels)

[<Law(40)>]
let ``A row far from all others changes no other row's cluster`` () =
    let cases =
        Gen.zip3 (Gen.choose (2, 5)) (Gen.choose (3, 12)) (Gen.choose (0, 1_000_000))

    Prop.forAll (Arb.fromGen cases) (fun (k, magnitude, seed) ->
        let random = Random seed

        let rows =
            Array.init (40 * k) (fun i -> [| 15.0 * float (i % k) + gaussian random; gaussian random |])

        let angle = 2.0 * Math.PI * random.NextDouble()
        let far = [| cos angle; sin angle |] |> Array.map ((*) (10.0 ** float magnitude))
        let without = KMeans.Fit(Dataset.Dense rows)
        let fit = KMeans.Fit(Dataset.Dense(Array.append rows [| far |]))
        equal "The other rows' labels" without.Labels fit.Labels[.. rows.Length - 1]
        equal "Clusters" (without.Model.K + 1) fit.Model.K)
