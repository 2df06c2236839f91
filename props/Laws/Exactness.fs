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
            let before = Product.table clustering.Centers
            clustering.Recenter() |> ignore

            for j, found in Array.indexed (Product.table clustering.Centers) do
                let cluster = Oracle.members points plain j

                if Oracle.mass cluster > zero then
                    // A unit in the last place, and what sums of twice the precision lose to the data's largest value.
                    let lost = twoTo -95 * Case.magnitude case

                    for expected, actual in Array.zip (Oracle.center case.Distance cluster) found do
                        near $"Centre {j}" (twoTo -52 * abs actual + lost) expected actual
                else
                    equal $"Centre {j}, which has no rows" before[j] found)

[<Law(100)>]
let ``Rows that have left a cluster leave no trace in its centre, however large they were`` () =
    forAll (hard small [ Squared ]) (fun stored ->
        let stored = stored |> Case.mapValues (fun value -> Math.Clamp(value, -1e60, 1e60))

        // Two giants of very different size fill both words of a sum, so the other rows' digits drop out of it.
        let giants =
            [|
                for power in [ 70; 140 ] -> Array.create stored.Columns (Math.PI * twoTo power * Case.magnitude stored)
            |]

        let case =
            { stored with
                Storage = Doubles
                Rows = Array.append stored.Rows giants
                Weights =
                    stored.Weights
                    |> Option.map (fun weights -> Array.append weights [| 1.0; 1.0 |])
                Start = [| stored.Start[0]; giants[0] |]
            }

        use call = Product.openCall Tuning.Default case
        use clustering = new Clustering(call.Problem, Product.startOf call case)

        for giantsCluster in [ 0; 1 ] do
            let labels =
                Array.append (Array.zeroCreate stored.Count) (Array.create 2 giantsCluster)

            clustering.Adopt(ReadOnlySpan labels)
            clustering.Recenter() |> ignore

        let found = Array.head (Product.table clustering.Centers)

        for expected, actual in Array.zip (Oracle.center Squared stored.Points) found do
            near "Centre" (twoTo -52 * abs actual + twoTo -95 * Case.magnitude stored) expected actual)

/// Lloyd's method as docs/library.md gives it: its labels, and whether a cluster was ever empty. Empty clusters take,
/// in order, the farthest rows of different clusters. None if rounding could decide which those are.
let private plainLloyd (case: Case) =
    let rec iterate (centers: float[][]) before hasEmptied =
        let labels = Array.map (Oracle.plainNearest Squared centers) case.Rows
        let clusters = Oracle.clusters case.K case.Rows labels
        let empty = [| 0 .. case.K - 1 |] |> Array.filter (fun j -> clusters[j].Length = 0)

        let means =
            Array.map2
                (fun center rows -> if Array.isEmpty rows then center else Oracle.plainMean rows)
                centers
                clusters

        let farthestFirst =
            Array.map2 (fun mean -> Array.map (fun row -> Oracle.plainDistance Squared row mean, row)) means clusters
            |> Array.filter (fun rows -> rows.Length > 1)
            |> Array.map (Array.sortByDescending fst)
            |> Array.sortByDescending (Array.head >> fst)
            |> Array.truncate empty.Length

        if labels = before then
            Some(labels, hasEmptied)
        elif farthestFirst |> Array.exists (fun rows -> rows.Length = 2) then
            None
        else
            farthestFirst |> Array.iteri (fun i rows -> means[empty[i]] <- snd rows[0])
            iterate means labels (hasEmptied || empty.Length > 0)

    iterate case.Start [||] false

let private agreesWithPlainLloyd tunings (case: Case) =
    let plain = plainLloyd case

    for labels, _ in Option.toList plain do
        for tuning in tunings do
            equal $"Labels of {tuning}" labels (Product.refineWith tuning 1 1000 Refinement.Lloyd case).Labels

    plain |> Option.exists snd

[<Law(40)>]
let ``Every strategy gives the labels of a plain Lloyd`` () =
    forAll (generic large [ Squared ]) (agreesWithPlainLloyd Product.tunings >> ignore)

[<Law(60, 0.4)>]
let ``So it does when clusters empty`` () =
    forAll (generic { large with Columns = 8; K = 12 } [ Squared ]) (fun case ->
        let astray j (center: float[]) =
            match (case.Seed >>> j) % 4 with
            | _ when j = 0 -> center
            | 0 -> case.Start[0]
            | 1 -> Array.map ((+) 100.0) center
            | _ -> center

        { case with
            Start = Array.mapi astray case.Start
        }
        |> agreesWithPlainLloyd (Product.someTunings 4 case)
        |> countsIf)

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
