namespace HybridCluster.Laws

open System
open HybridCluster.Props

/// A well-formed reply beside its request. Each search gives the first fault beyond rounding, as what was expected
/// and what came.
type internal Answer(precision: Precision, request: Request, reply: Reply) =
    let rounding = Rounding(precision, request)
    let rows, labels, centers = request.Rows, reply.Labels, reply.Centers
    let clusters = Oracle.clusters centers.Length rows labels
    let sizes = Array.map Array.length clusters
    let used = Array.distinct labels |> Array.sort
    let points = Array.map Oracle.point rows
    let distance = Oracle.plainDistance Squared
    let number = Protocol.number

    let means =
        lazy
            (Oracle.clusters centers.Length points labels
             |> Array.map (fun cluster ->
                 if cluster.Length = 0 then
                     null
                 else
                     Oracle.mean cluster |> Array.map approximate))

    let cost = lazy (approximate (Oracle.costWith Squared points labels centers))

    member _.Request = request

    member _.Reply = reply

    member _.Rounding = rounding

    /// The number of clusters that have rows.
    member _.Clusters = used.Length

    /// Whether a rule for empty clusters has just moved a centre.
    member _.HasMovedEmptyCenter =
        Seq.init centers.Length id
        |> Seq.exists (fun j -> sizes[j] = 0 && centers[j] <> request.Centers[j])

    /// The exact cost of the labels and centres.
    member _.Cost = cost.Value

    member _.CostError =
        let distances =
            Array.map2 (fun row label -> distance row centers[label]) rows labels

        rounding.Cost(distances, Array.map (Array.get sizes) labels)

    /// Centres without rows do not count: a rule for empty clusters may have put them anywhere.
    member _.MisplacedRow =
        Seq.tryHead (
            seq {
                for row, own in Array.indexed labels do
                    let toOwn = distance rows[row] centers[own]
                    let least = fst (rounding.Distance(toOwn, sizes[own]))

                    for j in used do
                        let toOther = distance rows[row] centers[j]

                        if snd (rounding.Distance(toOther, sizes[j])) < least then
                            $"row {row} no farther than centre {j}, at squared distance {number toOther}",
                            $"centre {own}, at {number toOwn}"
            }
        )

    member _.WrongMean =
        Seq.tryHead (
            seq {
                for j in used do
                    let mean = means.Value[j]

                    for column in 0 .. mean.Length - 1 do
                        let error = rounding.Mean(sizes[j], column)

                        if abs (centers[j][column] - mean[column]) > error then
                            $"column {column} of centre {j} within {error:G2} of its rows' mean, {number mean[column]}",
                            number (centers[j][column])
            }
        )

    member this.WrongCost =
        if abs (reply.Cost - this.Cost) > this.CostError then
            Some($"a cost within {this.CostError:G2} of {number this.Cost}", number reply.Cost)
        else
            None

    /// A row at squared distance D saves D m / (m - 1) by leaving m rows, and adds D m / (m + 1) by joining them.
    member this.ImprovingMove =
        let factor j change =
            float sizes[j] / float (sizes[j] + change)

        Seq.tryHead (
            seq {
                for row, own in Array.indexed labels do
                    let toMean j = distance rows[row] means.Value[j]

                    for j in used do
                        if j <> own && sizes[own] > 1 then
                            let leaving = fst (rounding.Distance(toMean own, sizes[own])) * factor own -1
                            let joining = snd (rounding.Distance(toMean j, sizes[j])) * factor j 1

                            if leaving - joining > rounding.Margin * this.Cost then
                                let gain = toMean own * factor own -1 - toMean j * factor j 1

                                "no row whose move lowers the cost",
                                $"row {row} saves {gain:G6} by moving from cluster {own} to {j}"
            }
        )

    /// The first difference from another answer, whose rows were those of this one before x became factor x + offset.
    member this.DifferenceFrom(other: Answer, factor: float, offset: float) =
        // Clusters may be numbered in any way.
        let byFirstRow (labels: int[]) =
            let order = Array.distinct labels
            labels |> Array.map (fun label -> Array.IndexOf(order, label))

        let theirs = other.Reply

        Seq.tryHead (
            seq {
                if byFirstRow labels <> byFirstRow theirs.Labels then
                    $"the clusters {Protocol.labels theirs.Labels}", Protocol.labels labels

                for j, before in Array.zip labels theirs.Labels |> Array.distinct do
                    let expected = theirs.Centers[before] |> Array.map (fun v -> factor * v + offset)

                    for column in 0 .. expected.Length - 1 do
                        let error =
                            rounding.Mean(sizes[j], column) + factor * other.Rounding.Mean(sizes[j], column)

                        if abs (centers[j][column] - expected[column]) > error then
                            $"centre {j} at {Protocol.vector expected}", Protocol.vector centers[j]

                let expected = square factor * theirs.Cost

                if abs (reply.Cost - expected) > this.CostError + square factor * other.CostError then
                    $"the cost {number expected}", number reply.Cost
            }
        )
