/// K-means as other people write it: correct in many different ways, and wrong in the usual ones.
module internal HybridCluster.Props.Programs

open System
open HybridCluster.Laws
open HybridCluster.Props

type Empty =
    | Stays
    | IsNaN
    | GoesToOrigin
    | GoesToFarthestRow
    | GoesToAnyRow
    | SplitsLargest
    | IsRefused

type Fault =
    | NoFault
    | DotProductForm
    | Manhattan
    | SkipsLastCenter
    | StopsAtSmallShift
    | StopsAfterTen
    | DividesByOneMore
    | StaleCost
    | Overshoots
    | RandomTies
    | IgnoresStart
    | NoFactors

type Style =
    {
        Method: KMeansMethod
        Precision: Precision
        Empty: Empty
        TiesGoLast: bool
        EndsOnAveraging: bool
        /// Whether sums are updated as rows come and go.
        KeepsSums: bool
        Fault: Fault
    }

let plain =
    {
        Method = KMeansMethod.Lloyd
        Precision = Precision.Double
        Empty = Stays
        TiesGoLast = false
        EndsOnAveraging = false
        KeepsSums = false
        Fault = NoFault
    }

type private Run(style: Style, rows: float[][], start: float[][]) =
    let round (v: float) =
        if style.Precision = Precision.Float then
            float (float32 v)
        else
            v

    let sum term (x: float[]) (c: float[]) =
        Array.fold2 (fun total a b -> round (total + round (term a b))) 0.0 x c

    let squared = sum (fun a b -> square (round (a - b)))

    let distance x c =
        match style.Fault with
        | DotProductForm -> round (round (sum (*) x x - 2.0 * sum (*) x c) + sum (*) c c)
        | Manhattan -> sum (fun a b -> abs (a - b)) x c
        | _ -> squared x c

    let k, random = start.Length, Random 1

    let centers =
        if style.Fault = IgnoresStart then
            rows[.. k - 1]
        else
            Array.copy start

    let labels = Array.create rows.Length -1

    let sums, sizes =
        Array.create k (Array.zeroCreate rows[0].Length), Array.zeroCreate<int> k

    let add sign row j =
        sums[j] <- Array.map2 (fun s v -> round (s + float sign * v)) sums[j] rows[row]
        sizes[j] <- sizes[j] + sign

    let move row j =
        if labels[row] >= 0 then
            add -1 row labels[row]

        add 1 row j
        labels[row] <- j

    let mean j =
        let divisor = sizes[j] + (if style.Fault = DividesByOneMore then 1 else 0)
        sums[j] |> Array.map (fun s -> round (s / float divisor))

    let nearest row =
        let candidates =
            if style.Fault = SkipsLastCenter then
                centers[.. max 0 (k - 2)]
            else
                centers

        let distances =
            candidates
            |> Array.map (distance row >> fun d -> if Double.IsNaN d then infinity else d)

        let least = Array.min distances

        let tied =
            Array.init distances.Length id |> Array.filter (fun j -> distances[j] = least)

        if style.Fault = RandomTies then Array.randomChoice tied
        elif style.TiesGoLast then Array.last tied
        else tied[0]

    let refill j =
        match style.Empty with
        | Stays -> ()
        | IsNaN -> centers[j] <- Array.map (fun _ -> nan) centers[j]
        | GoesToOrigin -> centers[j] <- Array.map (fun _ -> 0.0) centers[j]
        | GoesToFarthestRow ->
            centers[j] <-
                Array.zip rows labels
                |> Array.maxBy (fun (row, own) -> squared row centers[own])
                |> fst
        | GoesToAnyRow -> centers[j] <- Array.randomChoiceWith random rows
        | SplitsLargest ->
            let largest = Array.IndexOf(sizes, Array.max sizes)
            centers[j] <- centers[largest] |> Array.map (fun v -> round (v * (1.0 + twoTo -10)))
            centers[largest] <- centers[largest] |> Array.map (fun v -> round (v * (1.0 - twoTo -10)))
        | IsRefused -> failwith "A cluster is empty."

    member _.Cost =
        Array.fold2 (fun total row own -> round (total + squared row centers[own])) 0.0 rows labels

    member _.Reply cost = Reply(labels, centers, cost)

    /// Returns whether a label changed.
    member _.Assign() =
        let before = Array.copy labels

        for row, j in Array.indexed (Array.map nearest rows) do
            if j <> labels[row] then
                move row j

        before <> labels

    /// Returns the squared shift of the centres that have rows.
    member _.Average() =
        if not style.KeepsSums then
            Array.fill sums 0 k (Array.zeroCreate rows[0].Length)
            Array.fill sizes 0 k 0
            Array.iteri (add 1) labels

        let filled, empty = [ 0 .. k - 1 ] |> List.partition (fun j -> sizes[j] > 0)
        let shift = filled |> List.sumBy (fun j -> squared centers[j] (mean j))

        for j in filled do
            let isFar = style.Fault = Overshoots && squared centers[j] (mean j) > 1.0

            centers[j] <-
                if isFar then
                    Array.map2 (fun c m -> m + 1.5 * (m - c)) centers[j] (mean j)
                else
                    mean j

        List.iter refill empty
        shift

    /// One sweep of Hartigan's moves. Returns whether a row moved.
    member _.Sweep() =
        let before = Array.copy labels

        for row in 0 .. rows.Length - 1 do
            let own = labels[row]

            let cost j =
                let factor = float sizes[j] / float (if j = own then sizes[j] - 1 else sizes[j] + 1)

                round (
                    distance rows[row] centers[j]
                    * (if style.Fault = NoFactors then 1.0 else factor)
                )

            let best = [ 0 .. k - 1 ] |> List.filter (fun j -> sizes[j] > 0) |> List.minBy cost

            if sizes[own] > 1 && cost best < cost own then
                move row best
                centers[own] <- mean own
                centers[best] <- mean best

        before <> labels

let private lloyd style (run: Run) limit =
    let rec iterate iteration =
        let stale = run.Cost
        let shift = run.Average()

        let isCutShort =
            iteration = limit
            || (style.Fault = StopsAfterTen && iteration = 10)
            || (style.Fault = StopsAtSmallShift && shift < 1e-12)

        if isCutShort && style.EndsOnAveraging then
            stale
        elif run.Assign() && not isCutShort then
            iterate (iteration + 1)
        else
            stale

    let stale = iterate 1
    if style.Fault = StaleCost then stale else run.Cost

let private hartigan (run: Run) limit =
    run.Average() |> ignore
    Seq.init limit ignore |> Seq.takeWhile run.Sweep |> Seq.iter ignore
    run.Cost

let fit style =
    Fit(fun rows start limit ->
        let run = Run(style, rows, start)
        run.Assign() |> ignore

        run.Reply(
            if style.Method = KMeansMethod.Hartigan then
                hartigan run limit
            else
                lloyd style run limit
        ))
