/// The methods for many rows and centres, forced on cases that are small enough to check.
module HybridCluster.Props.LargeWork

open System
open HybridCluster
open HybridCluster.Assignment
open HybridCluster.Distances
open HybridCluster.Execution
open HybridCluster.Kernels
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

let private dense (case: Case) =
    { case with
        Storage = (if case.IsSingle then Floats else Doubles)
    }

/// The same strategies, with a method forced on or off.
let private forcing lists (join: Nullable<bool>) (tuning: Tuning) =
    Tuning(
        InstructionSet = tuning.InstructionSet,
        Product = tuning.Product,
        Bounds = tuning.Bounds,
        MovedCenters = tuning.MovedCenters,
        KeepRows = tuning.KeepRows,
        EagerThreads = tuning.EagerThreads,
        Lists = lists,
        JoinRows = join
    )

let private withLists = forcing true (Nullable())

[<Law(50, 0.2)>]
let ``Candidate lists hold the exact nearest, and their bounds hide no listed move`` () =
    forAll (hard large [ Squared; Squared; Cosine ]) (fun case ->
        // More centres than a list holds, some of them equal.
        let case =
            { dense case with
                Start = Array.init (case.K + CandidateLists.Length) (fun j -> case.Start[j % case.K])
            }

        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        use clustering = new Clustering(call.Problem, Product.startOf call case)
        Lloyd.Run(clustering, StopRules 1) |> ignore
        use lists = new CandidateLists(clustering.Search.Filter)
        let nearest = Array.zeroCreate case.Count
        lists.Build nearest

        let listed =
            Array.init case.Count (fun row -> lists[row].ToArray() |> Array.map _.Center)

        if case.Distance = Squared then
            let order = Oracle.plainOrder Squared (Product.table clustering.Centers)
            equal "Lists" (Array.map (order >> Array.take CandidateLists.Length >> Array.sort) case.Rows) listed

        clustering.Adopt(ReadOnlySpan nearest)
        clustering.Recenter() |> ignore
        let sums, labels = clustering.Rule :?> ClusterSums, clustering.Labels
        let costs = SingleMoves.HartiganCosts clustering

        let finder, evaluator =
            ListedMoveFinder(clustering, costs, lists), costs.NewEvaluator()

        let target row =
            let mutable best = BestMove(evaluator, row, labels[row])

            for j in listed[row] do
                best.Consider j

            best.Target()

        for pass in 1..6 do
            costs.Restart call.Problem.Workers
            let found = finder.Find()
            countsIf (pass > 1 || not (Seq.isEmpty found))

            let expected =
                [ 0 .. case.Count - 1 ]
                |> List.filter (fun row -> call.Problem.Influence row > 0.0 && sums.Members labels[row] > 1L)
                |> List.map (fun row -> row, target row)
                |> List.filter (fun (_, cluster) -> cluster >= 0)

            equal "Moves" expected [ for move in found -> move.Row, move.To ]

            SingleMoves.MoveAll(clustering, costs, found, false, (fun row -> lists.Forget row))
            |> ignore

            clustering.Recenter() |> ignore)

[<Law(40)>]
let ``With candidate lists, no strategy changes a bit, and a draft's labels are those that its model predicts`` () =
    forAll (hard { large with Rows = 120; Columns = 30 } [ Squared; Squared; Cosine ]) (fun case ->
        let case = dense case
        let effort = if case.Seed % 2 = 0 then Effort.Draft else Effort.Fast

        let fit threads tuning =
            let options =
                KMeansOptions(
                    Metric = Product.metric case,
                    Effort = effort,
                    Seed = case.Seed,
                    Threads = threads,
                    Tuning = withLists tuning
                )

            KMeans.Fit(Product.dataset case, case.K, options)

        let alone = fit 1 Tuning.Default
        equal $"Predictions of {effort}" alone.Labels (alone.Model.Predict(Product.dataset case, 1))

        for tuning in Product.someTunings 2 case do
            fit (1 + case.Seed % 3) tuning
            |> Product.outcome
            |> equal $"{effort} with {tuning}" (Product.outcome alone))

[<Law(150)>]
let ``Joining repeated rows changes no label and no centre of Lloyd's method`` () =
    forAll (hard { small with Rows = 30 } Oracle.all) (fun case ->
        let random = Random case.Seed

        let case =
            { dense case with
                Rows = Array.append case.Rows (Array.randomChoicesWith random (3 * case.Count) case.Rows)
                Weights = None
            }

        let fit (join: bool) =
            let tuning = forcing false (Nullable join) (Array.head (Product.someTunings 1 case))
            let fit = Product.refineWith tuning (1 + case.Seed % 3) 20 Refinement.Lloyd case
            fit.Labels, Product.centers fit, fit.Iterations

        equal "The fit" (fit false) (fit true))

[<Law(150)>]
let ``One row alone gets the centre that it gets among many`` () =
    forAll (hard large [ Squared; Squared; Cosine ]) (fun case ->
        let case = dense case
        use call = Product.openCall Tuning.Default case
        let centerDistances = call.Problem.Measure(Product.startOf call case)
        let together = NearestSearch.Label(call.Problem, centerDistances)

        for set in Product.instructionSets do
            let search =
                SingleRowSearch(call.Problem.Distance, centerDistances, TileKernels.For set)

            let alone =
                Array.init case.Count (fun i ->
                    let row = call.Problem.Rows[i]
                    search.Nearest &row)

            equal $"Labels on {set}" together alone)
