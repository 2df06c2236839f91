/// Slonim, Aharoni and Crammer, "Hartigan's K-Means Versus Lloyd's K-Means: Is It Time for a Change?"
module HybridCluster.Props.Minima

open System
open System.Collections.Generic
open Xunit
open HybridCluster
open HybridCluster.Api
open HybridCluster.Assignment
open HybridCluster.Data
open HybridCluster.Distances
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

/// The exact gains that each row could make in a partition. Each subset of the rows is worked out once.
type private Landscape(case: Case) =
    let points = case.Points

    let subsets =
        Dictionary<int list, Rational * Lazy<Rational[]>>(HashIdentity.Structural)

    let rowsOf (labels: int[]) cluster =
        [ 0 .. case.Count - 1 ] |> List.filter (fun i -> labels[i] = cluster)

    let subset rows =
        if not (subsets.ContainsKey rows) then
            let cluster = [| for i in rows -> points[i] |]

            subsets[rows] <-
                Oracle.clusterCost case.Distance cluster,
                lazy
                    (let center = Oracle.center case.Distance cluster
                     points |> Array.map (fun p -> Oracle.distance case.Distance p.At center))

        subsets[rows]

    member _.Cost labels =
        Array.distinct labels |> Array.sumBy (rowsOf labels >> subset >> fst)

    /// Observation 2.1: how much nearer than its own the row's nearest centre is.
    member _.LloydGains(labels: int[]) =
        let distances cluster =
            (snd (subset (rowsOf labels cluster))).Value

        let all = Array.distinct labels |> Array.map distances

        labels
        |> Array.mapi (fun i own -> (distances own)[i] - (all |> Array.map (Array.item i) |> Array.min))

    /// Section 3: how much the row's best move to one of these clusters lowers the cost.
    member this.HartiganGains(labels: int[], clusters: int[]) =
        let cost = this.Cost labels

        let gain i cluster =
            cost - this.Cost(Array.updateAt i cluster labels)

        labels |> Array.mapi (fun i _ -> clusters |> Array.map (gain i) |> Array.max)

let private weighted (case: Case) =
    { case with
        Weights = case.Weights |> Option.map (Array.map (fun w -> if w = 0.0 then 1.0 else w))
    }

/// What the oracle's own logarithms may be off by.
let private unresolved case =
    exact (twoTo -100 * Product.resolution case)

let private noneAbove limit =
    Array.forall (fun gain -> gain <= limit)

/// What a gain must exceed for double precision to be sure of it: the centres themselves are rounded.
let private doubt (case: Case) (cost: Rational) =
    let weights = Array.init case.Count case.Weight |> Array.filter ((<) 0.0)
    let mass, cost = Array.sum weights, approximate cost
    let error = twoTo -50 * Case.magnitude case * sqrt (float case.Columns * mass)

    let rounding =
        if case.Distance = Squared || case.Distance = Mahalanobis then
            error * (2.0 * sqrt (abs cost) + error)
        else
            0.0

    exact (
        1e-12 * cost
        + mass / Array.min weights * (rounding + mass * Product.resolution case)
    )

[<Law(50, 0.5)>]
let ``Theorem 5.1: every Hartigan minimum is a Lloyd minimum, and the audit tells which is which`` () =
    forAll
        (hard tiny Oracle.divergences)
        (weighted
         >> fun case ->
             let landscape = Landscape case
             countsIf (case.K > 1)

             for labels in Oracle.partitions case.Count case.K do
                 let lloyd, hartigan =
                     landscape.LloydGains labels, landscape.HartiganGains(labels, Array.distinct labels)

                 let doubt = doubt case (landscape.Cost labels)

                 if noneAbove zero hartigan then
                     require (noneAbove (unresolved case) lloyd) (fun () -> $"%A{labels} is only a Hartigan minimum")

                 let report = Product.audit case labels

                 let above limit gains =
                     gains |> Array.filter (fun gain -> gain > limit) |> Array.length

                 let between what (least, most) count =
                     require (least <= count && count <= most) (fun () ->
                         $"%A{labels}: {count} {what}, not {least} to {most}")

                 let lightest = exact (Array.init case.Count case.Weight |> Array.min)
                 between "misassigned" (above (doubt / lightest) lloyd, above zero lloyd) report.MisassignedRows
                 between "moves" (above doubt hartigan, above zero hartigan) report.ImprovingMoves.Value)

[<Fact>]
let ``Corollary 5.2: the subset can be strict`` () =
    let case =
        {
            Distance = Squared
            Storage = Doubles
            Rows = [| for v in [ -5; 0; 0; 0; 0; 0; 1 ] -> [| float v |] |]
            Weights = None
            Start = [| [| -5.0 / 6.0 |]; [| 1.0 |] |]
            Labels = [| 0; 0; 0; 0; 0; 0; 1 |]
            Seed = 0
        }

    Assert.True(Landscape(case).LloydGains case.Labels |> noneAbove zero)
    Assert.False(Landscape(case).HartiganGains(case.Labels, [| 0; 1 |]) |> noneAbove zero)
    equal "Lloyd" case.Labels (Product.refine Refinement.Lloyd case).Labels
    near "Hartigan" 1e-15 (exact 5.0 / exact 6.0) (Product.refine Refinement.Hartigan case).Cost

/// Whether the library's method, started from a partition, leaves it as it is.
let private stays run (call: CallContext) (labels: int[]) =
    use clustering =
        Clustering.FromLabels(call.Problem, ReadOnlySpan labels, Array.max labels + 1)

    run clustering |> ignore
    clustering.Labels = labels

[<Law(30)>]
let ``Corollary 2.2: batch and online Lloyd stop at the same partitions, and Hartigan's method at some of them`` () =
    forAll (generic tiny Oracle.divergences) (fun case ->
        use call = Product.openCall Tuning.Default case
        let landscape, rules = Landscape case, StopRules 100

        for labels in Oracle.partitions case.Count case.K do
            let isLloyd = landscape.LloydGains labels |> noneAbove zero

            let isHartigan =
                landscape.HartiganGains(labels, Array.distinct labels) |> noneAbove zero

            equal $"Batch at %A{labels}" isLloyd (stays (fun c -> Lloyd.Run(c, rules)) call labels)
            equal $"Online at %A{labels}" isLloyd (stays (fun c -> SingleMoves.Online(c, rules)) call labels)
            equal $"Hartigan at %A{labels}" isHartigan (stays (fun c -> SingleMoves.Hartigan(c, rules)) call labels))

[<Law(30, 0.5)>]
let ``Proposition 5.5: at most 1 / K of all partitions are Hartigan minima`` () =
    forAll (generic { tiny with Rows = 7 } Oracle.divergences) (fun case ->
        use call = Product.openCall Tuning.Default case
        let all = Oracle.partitions case.Count case.K
        countsIf (case.K > 1)

        // With fewer than K clusters a row can always gain by starting its own.
        let minima =
            all
            |> List.filter (fun labels -> Array.max labels + 1 = case.K)
            |> List.filter (stays (fun c -> SingleMoves.Hartigan(c, StopRules 100)) call)

        require (minima.Length > 0 && minima.Length * case.K <= all.Length) (fun () ->
            $"{minima.Length} of {all.Length} partitions are minima"))

/// What double precision cannot resolve in the cost of a row's joining some others, or of its leaving them.
let private moveError (case: Case) (others: Point[]) (row: Point) isLeaving (cost: Rational) =
    let w, m, cost =
        approximate row.Weight, approximate (Oracle.mass others), abs (approximate cost)

    let lost =
        match case.Distance with
        | Squared
        | Mahalanobis ->
            // The cost is f D^2, with f at most this. Rounding the centre moves sqrt(f) D by up to e,
            // even where the Mahalanobis matrix stretches that twofold.
            let f = if isLeaving then w * (m + w) / m else w
            let e = twoTo -51 * Case.magnitude case * sqrt (float case.Columns * f)
            e * (2.0 * sqrt cost + e) + f * Product.resolution case
        | Cosine ->
            // The length of the sum after the move is the root of a square that is off by this.
            let error = w * (m + w) * Product.resolution case
            let after = if isLeaving then others else Array.append others [| row |]
            let directed = after |> Array.filter (fun p -> Array.exists ((<>) zero) p.At)
            let length = approximate (Oracle.mass directed - Oracle.clusterCost Cosine directed)
            w * Product.resolution case + error / max length (sqrt error)
        | _ -> (m + w) * Product.resolution case

    1e-13 * cost + lost + 1e-300

let private checkMoveCosts (case: Case) =
    use call = Product.openCall Tuning.Default case

    use clustering =
        Clustering.FromLabels(call.Problem, ReadOnlySpan case.Labels, case.K)

    let sums = clustering.Rule :?> ClusterSums

    let prices =
        call.Problem.Distance.MoveCosts(call.Problem.Rows, sums, clustering.CenterDistances)

    prices.Restart call.Problem.Workers

    let evaluator, points, labels =
        prices.NewEvaluator(), case.Points, Array.copy case.Labels

    let random = Random case.Seed

    // The prices must stay right as rows move.
    for row in Array.init 3 (fun _ -> random.Next case.Count) do
        let own, target = labels[row], random.Next case.K

        let direct cluster =
            let others = Oracle.members points (Array.updateAt row -1 labels) cluster
            let cost = Oracle.joining case.Distance others points[row]
            cost, fun case -> moveError case others points[row] (cluster = own) cost

        if call.Problem.Influence row > 0.0 && sums.Members own > 1L && target <> own then
            evaluator.Load(row, own)
            let leaving, joining = evaluator.Leaving(), evaluator.Joining target

            let noise =
                evaluator.Noise(leaving, own) + evaluator.Noise(abs joining, target) + 1e-300

            let (saved, savedError), (added, addedError) = direct own, direct target
            let move = $"Row {row} leaving {own} for {target}"
            near move (savedError case + addedError case) (saved - added) (leaving - joining)

            // Too little noise lets ties cycle, and too much hides moves. Its estimate may measure rows from zero.
            near $"{move}, by its own noise" noise (saved - added) (leaving - joining)
            let fromZero = { case with Storage = SparseDoubles }
            atMost $"{move}, noise" (exact (16.0 * (savedError fromZero + addedError fromZero))) (exact noise)
            labels[row] <- target
            prices.Move(row, own, target, labels)

[<Law(4000, 0.25)>]
let ``Proposition 4.2: the closed form (6) equals the direct form (2), and states its noise truly`` () =
    forAll (hard { small with Rows = 8 } Oracle.priced) checkMoveCosts

[<Xunit.Fact>]
let ``A heavy row's joining a light cluster has the noise of the light one`` () =
    checkMoveCosts
        {
            Distance = Squared
            Storage = Doubles
            Rows = [| [| 2e8 |]; [| 7e8 |]; [| -2e11 |] |]
            Weights = Some [| 0.08137047161218552; 102.59123818412965; 0.0031099821750091503 |]
            Start = [| [| 3000.0 |]; [| 3000.0 |] |]
            Labels = [| 1; 1; 0 |]
            Seed = 75217515
        }

[<Xunit.Fact>]
let ``A row's own term adds no noise where it does not cancel`` () =
    checkMoveCosts
        {
            Distance = Mahalanobis
            Storage = Doubles
            Rows = [| [| -6.0 |]; [| 6.0 |]; [| 6.0 |] |]
            Weights = Some [| 10.026247421273917; 0.34753255907555086; 1.2212577396026152 |]
            Start = [| [| -6.0 |]; [| -20.0 |]; [| 6.0 |] |]
            Labels = [| 1; 1; 0 |]
            Seed = 53269015
        }

[<Law(200)>]
let ``Hartigan's method and the default end at a Hartigan minimum`` () =
    forAll (hard small Oracle.priced) (fun case ->
        let refinement =
            if case.Seed % 3 = 0 then
                Refinement.Auto
            else
                Refinement.Hartigan

        let fit, landscape = Product.refine refinement case, Landscape case
        require fit.Converged (fun () -> $"{refinement} did not end")
        let gain = landscape.HartiganGains(fit.Labels, [| 0 .. case.K - 1 |]) |> Array.max
        atMost $"Gain after {refinement}" (doubt case (landscape.Cost fit.Labels)) gain)

[<Law(60)>]
let ``So does the default with candidate lists, and on rows that it has joined`` () =
    forAll (hard { small with Rows = 24; K = 10 } [ Squared; Squared; Cosine ]) (fun case ->
        let case =
            { case with
                Rows = Array.append case.Rows case.Rows[.. case.Count / 2]
                Storage = (if case.IsSingle then Floats else Doubles)
                Weights = None
            }

        let tuning = Tuning(Lists = true, JoinRows = (case.Seed % 2 = 0))

        let fit, landscape =
            Product.refineWith tuning 1 1000 Refinement.Auto case, Landscape case

        require fit.Converged (fun () -> "It did not end")
        let gain = landscape.HartiganGains(fit.Labels, [| 0 .. case.K - 1 |]) |> Array.max
        atMost "Gain" (doubt case (landscape.Cost fit.Labels)) gain)

[<Law(100, 0.15)>]
let ``The filter and the bounds hide no move from Hartigan's method`` () =
    forAll (hard large [ Squared; Squared; Cosine ]) (fun case ->
        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        use clustering = new Clustering(call.Problem, Product.startOf call case)
        Lloyd.Run(clustering, StopRules 2) |> ignore
        clustering.Recenter() |> ignore
        let sums, labels = clustering.Rule :?> ClusterSums, clustering.Labels

        let prices =
            call.Problem.Distance.MoveCosts(call.Problem.Rows, sums, clustering.CenterDistances)

        let finder, evaluator = MoveFinder(clustering, prices), prices.NewEvaluator()

        let gains row =
            call.Problem.Influence row > 0.0
            && sums.Members labels[row] > 1L
            && (let mutable choice = BestMove(evaluator, row, labels[row])

                for j in 0 .. case.K - 1 do
                    choice.Consider j

                choice.Target() >= 0)

        for pass in 1..6 do
            prices.Restart call.Problem.Workers
            let found = List.ofSeq (finder.Find())
            countsIf (pass > 1 || not found.IsEmpty)
            equal "Rows that gain" (List.filter gains [ 0 .. case.Count - 1 ]) (found |> List.map _.Row)

            for move in found do
                if sums.Members move.From > 1L then
                    labels[move.Row] <- move.To
                    prices.Move(move.Row, move.From, move.To, labels)
                    finder.Forget move.Row

            clustering.Recenter() |> ignore)
