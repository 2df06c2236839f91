/// The cost never rises. Mini-batches make no such promise.
module HybridCluster.Props.Descent

open System
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Props
open HybridCluster.Props.Generators

let private descending (case: Case) =
    Product.refinements case
    |> List.except [ Refinement.MiniBatch; Refinement.Auto ]

/// Rounding a mean by a share 2^-53 adds at most this to the cost.
let private slack (case: Case) =
    let rounding =
        if case.Distance = Squared || case.Distance = Mahalanobis then
            4.0
        else
            0.0

    let perWeight =
        Product.resolution case
        + rounding * float case.Columns * square (twoTo -53 * Case.magnitude case)

    Oracle.mass case.Points * exact perWeight

let private neverRises what case (costs: Rational list) =
    for before, after in List.pairwise (List.map (min (sqrt Oracle.infinite)) costs) do
        atMost $"Cost of {what}" (before * exact (1.0 + 1e-13) + slack case) after

[<Law(200)>]
let ``One more iteration never raises the exact cost`` () =
    forAll (hard small Oracle.all) (fun case ->
        let refinement = List.randomChoiceWith (Random case.Seed) (descending case)

        [
            for iterations in 1..4 do
                let fit = Product.refineWith Tuning.Default 1 iterations refinement case
                Oracle.costWith case.Distance case.Points fit.Labels (Product.centers fit)
        ]
        |> neverRises refinement case)

[<Law(150)>]
let ``The reported cost falls step by step, and the fit ends`` () =
    forAll
        (hard
            { large with
                Rows = 120
                Columns = 8
                K = 10
            }
            Oracle.all)
        (fun case ->
            for refinement in descending case do
                let costs = ResizeArray()

                let options =
                    KMeansOptions(
                        Metric = Product.metric case,
                        Refinement = refinement,
                        Seed = case.Seed,
                        Threads = 1,
                        Progress =
                            { new IProgress<IterationStatistics> with
                                member _.Report step = costs.Add step.Cost
                            }
                    )

                let fit = KMeans.Fit(Product.dataset case, case.K, options)
                require fit.Converged (fun () -> $"{refinement} did not end")

                // Reports are worked out by a shortcut that keeps ten digits.
                for before, after in Seq.pairwise (Seq.append costs [ fit.Cost ]) do
                    atMost
                        $"Cost of {refinement}"
                        (Oracle.extended (before * (1.0 + 1e-9)) + slack case)
                        (Oracle.extended after))

[<Law(150)>]
let ``The default is never worse than Lloyd's method from the same start`` () =
    forAll (hard { small with Rows = 60; K = 8 } Oracle.all) (fun case ->
        let listed = Product.refineWith (Tuning(Lists = true)) 1 1000 Refinement.Auto case
        let plain = exact (Product.refine Refinement.Lloyd case).Cost
        neverRises "the default" case [ plain; exact (Product.refine Refinement.Auto case).Cost ]
        neverRises "the default with candidate lists" case [ plain; exact listed.Cost ])
