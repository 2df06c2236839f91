/// What an audit states is true, and one column is solved exactly.
module HybridCluster.Props.Audits

open HybridCluster
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

let private optimum (case: Case) k =
    let points = case.Points

    let costs =
        Array.init (1 <<< case.Count) (fun subset ->
            Oracle.clusterCost Squared (Oracle.members points (Array.init case.Count (fun i -> subset >>> i &&& 1)) 1))

    let subset labels cluster =
        labels
        |> Array.mapi (fun i label -> if label = cluster then 1 <<< i else 0)
        |> Array.sum

    Oracle.partitions case.Count k
    |> List.map (fun labels -> List.sumBy (fun cluster -> costs[subset labels cluster]) [ 0 .. k - 1 ])
    |> List.min

[<Law(400)>]
let ``The audited cost is within its error bound of the exact cost`` () =
    forAll (hard { small with Columns = 20 } [ Squared; Squared; Manhattan; Cosine ]) (fun case ->
        let report = Product.audit case case.Labels
        near "Cost" report.CostError.Value (Oracle.cost case.Distance case.Points case.Labels) report.Cost
        let polished = Product.audit case report.PolishedLabels
        near "Polished cost" (2.0 * polished.CostError.Value) (exact polished.Cost) report.PolishedCost.Value)

[<Law(150)>]
let ``No partition costs less than the lower bound`` () =
    forAll (hard { tiny with Columns = 8 } [ Squared ]) (fun case ->
        let report = Product.audit case case.Labels
        atMost "Lower bound" (optimum case report.K) (exact report.LowerBound.Value))

[<Law(200)>]
let ``For one column the programme finds the best of all partitions`` () =
    forAll (hard { Rows = 7; Columns = 1; K = 4 } [ Squared ]) (fun case ->
        let case =
            { case with
                Rows = case.Rows |> Array.map (Array.take 1)
            }

        use call = Product.openCall Tuning.Default case
        let mutable cost = 0.0
        OptimalLine.Solve(call.Problem, case.K, &cost) |> ignore
        let best = optimum case case.K
        near "Cost" (1e-13 * approximate best + 1e-300) best cost)

/// On evenly spaced values many numbers of clusters are best at the same price, so the programme must splice two answers.
[<Law(60)>]
let ``The programme is exact where many clusterings tie`` () =
    forAll (generic { Rows = 60; Columns = 1; K = 40 } [ Squared ]) (fun case ->
        use call =
            Product.openCall
                Tuning.Default
                { case with
                    Rows = Array.init case.Count (fun i -> [| float i |])
                }

        let mutable cost = 0.0
        let centers = OptimalLine.Solve(call.Problem, case.K, &cost)

        // A run of m whole numbers costs m (m^2 - 1) / 12. That is convex, so the best runs are as equal as can be.
        let runs =
            List.splitInto case.K [ 1 .. case.Count ] |> List.map (List.length >> float)

        equal "Centres" case.K centers.Count
        near "Cost" 1e-10 (runs |> List.sumBy (fun m -> exact (m * (m * m - 1.0) / 12.0))) cost)

[<Law(200)>]
let ``Float32 dot products flip no more rows than the audit calls fragile`` () =
    forAll (generic { small with Rows = 100 } [ Squared ]) (fun case ->
        let case = Case.mapValues ((+) (twoTo (case.Seed % 16))) case |> Case.admit
        let fit = Product.refine Refinement.Lloyd case
        let centers = Product.centers fit |> Array.map (Array.map float32)

        let inFloats row =
            let x = Array.map float32 row
            let distances = centers |> Array.map (fun c -> dot x x - 2f * dot x c + dot c c)
            Array.findIndex ((=) (Array.min distances)) distances

        let flipped =
            Array.map2 (fun row label -> if inFloats row = label then 0 else 1) case.Rows fit.Labels

        let fragile = (Product.audit case fit.Labels).FragileRows.Value
        require (Array.sum flipped <= fragile) (fun () -> $"{Array.sum flipped} rows flip, but {fragile} are fragile"))
