/// What must not change a result, and what must change it only in the obvious way.
module HybridCluster.Props.Invariance

open System
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Props
open HybridCluster.Props.Generators

let private medium = { Rows = 100; Columns = 30; K = 14 }

/// A seeding and a refinement, which differ from case to case.
let private someMethod (case: Case) =
    let random = Random case.Seed

    Array.randomChoiceWith random (Enum.GetValues<Seeding>()), List.randomChoiceWith random (Product.refinements case)

[<Law(120)>]
let ``Threads, instruction sets and strategies change no bit`` () =
    forAll (hard medium (Squared :: Squared :: Oracle.all)) (fun case ->
        let seeding, refinement = someMethod case

        let alone =
            Product.fitWith Tuning.Default 1 seeding refinement case |> Product.outcome

        for threads, tuning in Array.zip [| 1; 1; 2 + case.Seed % 3 |] (Product.someTunings 3 case) do
            Product.fitWith tuning threads seeding refinement case
            |> Product.outcome
            |> equal $"{seeding} and {refinement} on {threads} threads with {tuning}" alone)

[<Law(200)>]
let ``Scaling by a power of two scales the centres and the cost exactly`` () =
    forAll (generic medium [ Squared; Squared; Manhattan ]) (fun case ->
        let seeding, refinement = someMethod case

        let factor =
            twoTo (
                if case.IsSingle then
                    case.Seed % 161 - 80
                else
                    case.Seed % 401 - 200
            )

        let fit = Product.fitWith Tuning.Default 1 seeding refinement >> Product.outcome
        let labels, centers, cost, iterations = fit case
        let scaledCost = cost * (if case.Distance = Squared then square factor else factor)

        fit (Case.mapValues ((*) factor) case)
        |> equal
            $"{seeding} and {refinement}"
            (labels, Array.map (Array.map ((*) factor)) centers, scaledCost, iterations))

let private sameClustering what (expected: KMeansResult) shift tolerance (actual: KMeansResult) =
    near $"Cost of {what}" (tolerance * (1.0 + expected.Cost)) (exact expected.Cost) actual.Cost

    for a, b in Array.zip (expected.Model.Centers.ToArray()) (actual.Model.Centers.ToArray()) do
        near $"Centres of {what}" tolerance (exact a + exact shift) b

let private singleRuns (case: Case) =
    Product.refinements case
    |> List.filter (fun r -> r = Refinement.Lloyd || r = Refinement.Online || r = Refinement.Hartigan)

[<Law(60)>]
let ``Translation moves the centres and keeps the labels`` () =
    forAll (generic medium [ Squared; Squared; Manhattan; Mahalanobis ]) (fun case ->
        // On a grid, so that adding the offset rounds nothing.
        let storage =
            if case.IsSparse && case.Distance <> Mahalanobis then
                SparseDoubles
            else
                Doubles

        let case =
            Case.mapValues (fun v -> Math.Round(v * twoTo 24) * twoTo -24) { case with Storage = storage }

        let offset = twoTo (case.Seed % 20) * 3.0

        for refinement in singleRuns case do
            let here, there =
                Product.refine refinement case, Product.refine refinement (Case.mapValues ((+) offset) case)

            equal $"Labels of {refinement}" here.Labels there.Labels
            sameClustering refinement here offset (twoTo -50 * (offset + 100.0)) there)

let private stored (case: Case) =
    if case.IsSingle then
        [ Floats; SparseFloats; SparseDoubles ]
    else
        [ SparseDoubles ]

[<Law(150)>]
let ``Sparse rows and floats give Lloyd's method the bits of dense doubles, ties and all`` () =
    forAll (hard medium [ Squared; Squared; Manhattan ]) (fun case ->
        let run storage =
            let fit = Product.refine Refinement.Lloyd { case with Storage = storage }
            fit.Labels, Product.centers fit

        for storage in stored case do
            equal $"Result for {storage}" (run Doubles) (run storage))

[<Law(100)>]
let ``Sparse equals dense for every distance and refinement`` () =
    forAll (generic { medium with Rows = 50; K = 6 } Oracle.all) (fun case ->
        let thin =
            Array.map (Array.mapi (fun column v -> if column > 1 && abs v < 2.5 then 0.0 else v))

        let case = Case.admit { case with Rows = thin case.Rows }

        for refinement in singleRuns case do
            let dense = Product.refine refinement { case with Storage = Doubles }

            for storage in stored case do
                let sparse = Product.refine refinement { case with Storage = storage }
                equal $"Labels of {refinement} for {storage}" dense.Labels sparse.Labels
                sameClustering refinement dense 0.0 1e-10 sparse)

/// Hartigan's method moves a weighted row whole, but copies one by one, so only its prices are the same.
[<Law(150)>]
let ``A weight of n is n copies, and a weight of 0 is none`` () =
    forAll
        (generic
            { medium with
                Rows = 50
                Columns = 8
                K = 6
            }
            Oracle.all)
        (fun case ->
            let random = Random case.Seed

            let counts =
                Array.init case.Count (fun i -> random.Next((if i < case.K then 1 else 0), 4))

            let copies =
                counts |> Array.mapi (fun i count -> Array.create count i) |> Array.concat

            let weighted =
                Product.refine
                    Refinement.Lloyd
                    { case with
                        Weights = Some(Array.map float counts)
                    }

            let copied = Product.refine Refinement.Lloyd (Case.selectRows copies case)
            equal "Labels" copied.Labels (Array.map (Array.get weighted.Labels) copies)
            sameClustering "Lloyd" copied 0.0 1e-10 weighted)

[<Law(150)>]
let ``Where a row of weight 0 lies has no influence`` () =
    forAll
        (generic
            { medium with
                Rows = 40
                Columns = 6
                K = 5
            }
            Oracle.all)
        (fun case ->
            let seeding, refinement = someMethod case

            let weights =
                Array.init case.Count (fun i -> if i >= case.K && i % 3 = 0 then 0.0 else float (1 + i % 2))

            let fit factor =
                let rows =
                    Array.map2 (fun w -> Array.map ((*) (if w = 0.0 then factor else 1.0))) weights case.Rows

                Product.fitWith
                    Tuning.Default
                    1
                    seeding
                    refinement
                    { case with
                        Rows = rows
                        Weights = Some weights
                    }

            sameClustering $"{seeding} and {refinement}" (fit 1.0) 0.0 1e-10 (fit 1024.0))
