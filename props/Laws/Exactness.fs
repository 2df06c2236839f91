/// Labels are those of plain double-precision arithmetic, whatever found them, and a result is true to itself.
module HybridCluster.Props.Exactness

open System
open HybridCluster
open HybridCluster.Assignment
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

let private labelsFromStart tuning case =
    use call = Product.openCall tuning case
    NearestSearch.Label(call.Problem, call.Problem.Measure(Product.startOf call case))

[<Law(150)>]
let ``Every instruction set and strategy finds the plain nearest centre`` () =
    forAll (hard large [ Squared; Squared; Manhattan ]) (fun case ->
        let plain = Array.map (Oracle.plainNearest case.Distance case.Start) case.Rows

        for tuning in Product.someTunings 8 case do
            equal $"Labels of {tuning}" plain (labelsFromStart tuning case))

[<Law(100)>]
let ``The m nearest centres are the first m of the plain order`` () =
    forAll (hard large [ Squared; Squared; Manhattan ]) (fun case ->
        let m = 1 + case.Seed % case.K

        let plain =
            case.Rows
            |> Array.collect (Oracle.plainOrder case.Distance case.Start >> Array.take m)

        for tuning in Product.someTunings 4 case do
            use call = Product.openCall tuning case
            let centerDistances = call.Problem.Measure(Product.startOf call case)
            equal $"The {m} nearest of {tuning}" plain (NearestCenters.Find(call.Problem, centerDistances, m)))

[<Law(300)>]
let ``Under every distance no centre is nearer than the one found`` () =
    forAll (hard small Oracle.all) (fun case ->
        let labels = labelsFromStart Tuning.Default case

        let resolution =
            Product.resolution
                { case with
                    Rows = Array.append case.Rows case.Start
                }

        use call = Product.openCall Tuning.Default case

        let centers =
            Product.startOf call case |> Product.table |> Array.map (Array.map exact)

        for point, label in Array.zip case.Points labels do
            let distances =
                centers
                |> Array.map (Oracle.distance case.Distance point.At >> min Oracle.infinite)

            atMost "Distance" (Array.min distances * exact (1.0 + 1e-14) + exact resolution) distances[label]

        for tuning in Product.someTunings 4 case do
            equal $"Labels of {tuning}" labels (labelsFromStart tuning case))

[<Law(200)>]
let ``Each step of Lloyd's method gives plain labels and then exact centres`` () =
    forAll (hard { small with Rows = 30 } [ Squared; Squared; Manhattan ]) (fun case ->
        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        use clustering = new Clustering(call.Problem, Product.startOf call case)
        let points = case.Points

        for _ in 1..4 do
            clustering.Reassign() |> ignore

            let plain =
                Array.map (Oracle.plainNearest case.Distance (Product.table clustering.Centers)) case.Rows

            equal "Labels" plain clustering.Labels
            clustering.Recenter() |> ignore

            for j, found in Array.indexed (Product.table clustering.Centers) do
                let cluster = Oracle.members points plain j

                if Oracle.mass cluster > zero then
                    // A unit in the last place, and what sums of twice the precision lose to the data's largest value.
                    let lost = twoTo -95 * Case.magnitude case

                    for expected, actual in Array.zip (Oracle.center case.Distance cluster) found do
                        near $"Centre {j}" (twoTo -52 * abs actual + lost) expected actual)

[<Law(40)>]
let ``Every strategy gives the labels of a plain Lloyd`` () =
    forAll (generic large [ Squared ]) (fun case ->
        let rec lloyd centers before =
            let labels = Array.map (Oracle.plainNearest Squared centers) case.Rows
            let clusters = Array.zip labels case.Rows |> Array.groupBy fst |> Array.sortBy fst

            if labels = before then
                Some labels
            elif clusters.Length < case.K then
                None
            else
                lloyd
                    (clusters
                     |> Array.map (snd >> Array.map snd >> Array.transpose >> Array.map Array.average))
                    labels

        // What becomes of an empty cluster is no part of the plain method.
        for plain in Option.toList (lloyd case.Start [||]) do
            for tuning in Product.tunings do
                equal $"Labels of {tuning}" plain (Product.refineWith tuning 1 1000 Refinement.Lloyd case).Labels)

[<Law(300)>]
let ``The cost is that of the labels and centres returned, and the model predicts the labels`` () =
    forAll (hard small Oracle.all) (fun case ->
        let refinement = List.randomChoiceWith (Random case.Seed) (Product.refinements case)

        let fit =
            Product.refineWith Tuning.Default 1 (if case.Seed % 3 = 0 then 1 else 100) refinement case

        let cost =
            Oracle.costWith case.Distance case.Points fit.Labels (Product.centers fit)

        let resolution = approximate (Oracle.mass case.Points) * Product.resolution case

        if cost > sqrt Oracle.infinite then
            equal $"Cost of {refinement}" infinity fit.Cost
        else
            near $"Cost of {refinement}" (1e-13 * approximate cost + resolution) cost fit.Cost

        equal $"Predictions of {refinement}" fit.Labels (fit.Model.Predict(Product.dataset case, 1)))
