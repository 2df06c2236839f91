/// What an audit states is true, and one column is solved exactly.
module HybridCluster.Props.Audits

open System
open System.Threading
open HybridCluster
open HybridCluster.Data
open HybridCluster.Evaluation
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Spectral
open HybridCluster.Props
open HybridCluster.Props.Generators

let private optimum (case: Case) k =
    let points = case.Points

    let costs =
        Array.init (1 <<< case.Count) (fun subset ->
            Oracle.clusterCost
                case.Distance
                (Oracle.members points (Array.init case.Count (fun i -> subset >>> i &&& 1)) 1))

    let subset labels cluster =
        labels
        |> Array.mapi (fun i label -> if label = cluster then 1 <<< i else 0)
        |> Array.sum

    Oracle.partitions case.Count k
    |> List.map (fun labels -> List.sumBy (fun cluster -> costs[subset labels cluster]) [ 0 .. k - 1 ])
    |> List.min

/// The most that an audited cost may be off by, after "The error of an audited cost" in docs/guarantees.md.
let private costError (case: Case) (cost: Rational) =
    let u, d = twoTo -53, float case.Columns
    let mass, cost = approximate (Oracle.mass case.Points), abs (approximate cost)

    // What rounding the means can add to the sum, before it is taken off again.
    let excess = mass * d * square (2.0 * u * Case.magnitude case)

    match case.Distance with
    | Cosine -> 5.0 * (d + 10.0) * u * mass
    | _ ->
        let share = (if case.IsSparse then 65.0 * (d + 8.0) else d + 11.0) * u
        share * cost + 1e-11 * excess + 1e-300

[<Law(400)>]
let ``The audited cost is within its error bound of the exact cost, and that bound is as tight as documented`` () =
    forAll (hard { small with Columns = 20 } [ Squared; Squared; Manhattan; Cosine ]) (fun case ->
        let report = Product.audit case case.Labels
        let cost = Oracle.cost case.Distance case.Points case.Labels
        near "Cost" report.CostError.Value cost report.Cost
        atMost "Error bound" (exact (costError case cost)) (exact report.CostError.Value)
        let polished = Oracle.cost case.Distance case.Points report.PolishedLabels
        near "Polished cost" (costError case polished) polished report.PolishedCost.Value)

[<Law(100, 0.15)>]
let ``No partition costs less than the lower bound`` () =
    forAll (hard { tiny with Columns = 8 } [ Squared ]) (fun case ->
        let report = Product.audit case case.Labels
        countsIf (report.LowerBound.Value > 0.0)
        atMost "Lower bound" (optimum case report.K) (exact report.LowerBound.Value))

[<Law(200)>]
let ``No partition costs less than the tight bound, which is never below the spectral one`` () =
    forAll (hard { Rows = 7; Columns = 4; K = 3 } [ Squared; Squared; Cosine ]) (fun case ->
        let options =
            AuditOptions(Metric = Product.metric case, Bound = BoundMethod.Tight, Threads = 1)

        let report = Audit.Run(Product.dataset case, ReadOnlySpan case.Labels, options)

        // The oracle's square roots can leave a cosine cost of 0 a little below that.
        atMost "Tight bound" (max zero (optimum case report.K)) (exact report.LowerBound.Value)
        let spectral = (Product.audit case case.Labels).LowerBound.GetValueOrDefault()
        atMost "Spectral bound" (exact report.LowerBound.Value) (exact spectral))

/// The parts' bounds may be added only because together they hold each row once.
[<Law(100, 0.3)>]
let ``The parts of the tight bound share out each row's weight`` () =
    forAll (hard { small with Rows = 60 } [ Squared ]) (fun case ->
        use call = Product.openCall Tuning.Default case
        let parts = Anticlustering.Cut(call.Problem, case.Labels, 4)

        let pieces = parts |> Array.collect (fun part -> Array.zip part.Rows part.Weights)

        countsIf (Array.distinctBy fst pieces <> pieces)

        for row in 0 .. case.Count - 1 do
            let shared =
                pieces
                |> Array.sumBy (fun (i, weight) -> if i = row then exact weight else zero)

            near $"Weight of row {row}" (twoTo -52 * case.Weight row) shared (case.Weight row))

/// The solver's best answer is nearly tight, so a change to it that the proof let through would show.
[<Law(120, 0.5)>]
let ``No partition costs less than a part's bound, whatever the solver hands in`` () =
    forAll (hard { Rows = 7; Columns = 4; K = 3 } [ Squared ]) (fun case ->
        use call = Product.openCall Tuning.Default case
        let rows = [| 0 .. case.Count - 1 |] |> Array.filter (fun i -> case.Weight i > 0.0)

        let part =
            Part(rows, Array.map case.Weight rows, Array.map (Array.get case.Labels) rows)

        let relaxation = Relaxation(call.Problem, part, case.K)

        if relaxation.Unit > 0.0 then
            let best = optimum case case.K
            let random = Random case.Seed
            use solver = new Admm(relaxation, LinearAlgebra.BuiltIn, CancellationToken.None)
            let found = solver.Rounds 1e-10 |> Seq.last

            let changes: (float -> float) list =
                [
                    id
                    fun v -> v + 1e-3
                    fun v -> 3.0 * v
                    fun v -> -v
                    fun v -> v + gaussian random
                    fun v -> v * 1e17 * gaussian random
                    fun v -> [| v; v; nan; infinity; -infinity; 1e300 |].[random.Next 6]
                ]

            let anyCut _ =
                let row () = random.Next rows.Length
                Cut(row (), row (), random.Next(-1, rows.Length), 1e-3 * gaussian random)

            for changeM, changeCuts in List.allPairs changes changes do
                let m = Centers(Array.map changeM found.LoweredCosts.Values, rows.Length)

                let cuts =
                    Array.append found.Cuts (Array.init (random.Next 3) anyCut)
                    |> Array.map (fun cut -> Cut(cut.Apex, cut.First, cut.Second, changeCuts cut.Multiplier))

                let proof = relaxation.Prove(m, cuts, LinearAlgebra.BuiltIn, CancellationToken.None)
                atMost "Bound" best (exact proof.Share * exact relaxation.Unit))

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

/// On evenly spaced values many numbers of clusters are best at the same price,
/// so the programme must splice two answers.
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

[<Law(20, 0.04)>]
let ``Float32 dot products flip no more rows than the audit calls fragile`` () =
    forAll (generic { small with Rows = 100 } [ Squared ]) (fun case ->
        let case = Case.mapValues ((+) (twoTo (8 + case.Seed % 4))) case |> Case.admit
        let fit = Product.refine Refinement.Lloyd case
        let centers = Product.centers fit |> Array.map (Array.map float32)

        let inFloats row =
            let x = Array.map float32 row
            let distances = centers |> Array.map (fun c -> dot x x - 2f * dot x c + dot c c)
            Array.findIndex ((=) (Array.min distances)) distances

        let flipped =
            Array.map2 (fun row label -> if inFloats row = label then 0 else 1) case.Rows fit.Labels

        let fragile = (Product.audit case fit.Labels).FragileRows.Value
        countsIf (Array.sum flipped > 0 && fragile < case.Count)
        require (Array.sum flipped <= fragile) (fun () -> $"{Array.sum flipped} rows flip, but {fragile} are fragile"))
