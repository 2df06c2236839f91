/// A model of given centres answers as plain double-precision arithmetic does, by every way of asking.
module HybridCluster.Props.Serving

open HybridCluster
open HybridCluster.Props
open HybridCluster.Props.Generators

[<Law(100)>]
let ``A model of given centres gives the nearest in the plain order, with their distances and cost`` () =
    forAll (hard { large with Rows = 60; Columns = 12 } [ Squared; Squared; Manhattan ]) (fun case ->
        let model = KMeansModel.FromCenters(Dataset.Dense case.Start, Product.metric case)
        let data = Product.dataset case
        let m = 1 + case.Seed % case.K
        let orders = case.Rows |> Array.map (Oracle.plainOrder case.Distance case.Start)
        let struct (clusters, distances) = model.Nearest(data, m, 1)
        equal "Nearest" (Array.collect (Array.take m) orders) clusters
        equal "Labels" (Array.map Array.head orders) (model.Predict(data, 1))
        let labels = Array.zeroCreate<int> case.Rows.Length
        model.Predict(System.ReadOnlySpan(Array.concat case.Rows), System.Span labels)
        equal "Labels of a batch" (Array.map Array.head orders) labels
        let points = case.Points

        for v in 0 .. clusters.Length - 1 do
            let expected =
                Oracle.distance case.Distance points[v / m].At (Array.map exact case.Start[clusters[v]])

            near "Distance" (1e-13 * approximate expected + 1e-300) expected distances[v]

        let cost =
            Oracle.costWith case.Distance points (Array.map Array.head orders) case.Start

        near "Cost" (1e-13 * approximate cost + 1e-290) cost (model.Cost(data, 1)))
