/// Trimmed k-means sets aside the farthest rows, as many as its share allows, and fits the others.
module HybridCluster.Props.Trimming

open System
open HybridCluster
open HybridCluster.Props
open HybridCluster.Props.Generators

[<Law(100, 0.25)>]
let ``Outliers are the farthest rows within the share, and the centres and the cost are those of the rest`` () =
    forAll (hard { small with Rows = 30 } [ Squared; Squared; Manhattan ]) (fun case ->
        let share = 0.05 + 0.3 * Random(case.Seed).NextDouble()

        let options =
            KMeansOptions(
                Metric = Product.metric case,
                Refinement =
                    (if case.Seed % 2 = 0 then
                         Refinement.Lloyd
                     else
                         Refinement.Auto),
                OutlierShare = share,
                Seed = case.Seed,
                Threads = 1
            )

        let fit = KMeans.Fit(Product.dataset case, case.K, options)
        let points, centers = case.Points, Product.centers fit
        let nearest = case.Rows |> Array.map (Oracle.plainNearest case.Distance centers)

        let distance row =
            Oracle.plainDistance case.Distance case.Rows[row] centers[nearest[row]]

        let weight rows = rows |> List.sumBy case.Weight

        let aside, kept =
            [ 0 .. case.Count - 1 ] |> List.partition (fun row -> fit.Labels[row] = -1)

        let allowed = share * weight [ 0 .. case.Count - 1 ]
        countsIf (weight aside > 0.0)
        equal "Labels" (List.map (Array.get nearest) kept) (List.map (Array.get fit.Labels) kept)
        atMost "Weight set aside" (exact (allowed * (1.0 + 1e-9))) (exact (weight aside))

        // Rows that tie for the farthest are kept or set aside together.
        let limit = kept |> List.map distance |> List.max
        let atLimit = kept |> List.filter (fun row -> distance row >= limit * (1.0 - 1e-12))
        atMost "Room for the farthest kept" (exact (weight aside + weight atLimit)) (exact (allowed * (1.0 - 1e-9)))

        for row in aside do
            atMost "Farthest kept" (exact (distance row * (1.0 + 1e-12))) (exact limit)

        let rest = Case.selectRows (Array.ofList kept) { case with Labels = fit.Labels }
        let cost = Oracle.costWith case.Distance rest.Points rest.Labels centers
        near "Cost" (1e-13 * approximate cost + 1e-300) cost fit.Cost
        equal "Predictions" fit.Labels (fit.Model.Predict(Product.dataset case, 1))

        if fit.Converged then
            for j, center in Array.indexed centers do
                let best = Oracle.center case.Distance (Oracle.members points fit.Labels j)

                for expected, actual in Array.zip best center do
                    near $"Centre {j}" (twoTo -50 * Case.magnitude case) expected actual)
