/// What every correct program must do with a request, whatever its rounding and its rules for ties and empty clusters.
module internal HybridCluster.Laws.Paths

open System.Collections.Generic
open HybridCluster.Props

/// Clusters that all have rows, with the range in which each row's squared distance to each centre may be seen.
type private View =
    {
        Sizes: int[]
        Ranges: (float * float)[][]
    }

let private view (rounding: Rounding) (rows: float[][]) sizes centers =
    let ranges row =
        Array.map2 (fun center size -> rounding.Distance(Oracle.plainDistance Squared row center, size)) centers sizes

    {
        Sizes = sizes
        Ranges = Array.map ranges rows
    }

let private atStart rounding (request: Request) =
    view rounding request.Rows (request.Centers |> Array.map (fun _ -> request.Rows.Length)) request.Centers

let private atMeans rounding (request: Request) labels =
    let clusters = Oracle.clusters request.Centers.Length request.Rows labels
    view rounding request.Rows (Array.map Array.length clusters) (Array.map Oracle.plainMean clusters)

/// The labels of an assignment, unless a row is near a tie or a cluster is left empty.
let private assign (view: View) =
    let contenders (ranges: (float * float)[]) =
        let ceiling = ranges |> Array.map snd |> Array.min
        [| 0 .. ranges.Length - 1 |] |> Array.filter (fun j -> fst ranges[j] <= ceiling)

    let labels = Array.collect contenders view.Ranges

    if
        labels.Length = view.Ranges.Length
        && (Array.distinct labels).Length = view.Sizes.Length
    then
        Some labels
    else
        None

/// How many of Lloyd's assignments are sure, with no near tie and no empty cluster. None if all are, to the end.
let sureSteps rounding request =
    let rec follow steps before view =
        match assign view with
        | Some labels when labels = before -> None
        | Some labels when steps < 500 -> follow (steps + 1) labels (atMeans rounding request labels)
        | _ -> Some steps

    follow 0 [||] (atStart rounding request)

/// Whether some cluster may be left empty, as far as can be told.
let mayEmpty rounding request = (sureSteps rounding request).IsSome

/// The partitions after each move of one row that may seem to gain.
let private moves (view: View) (labels: int[]) =
    [
        for row, own in Array.indexed labels do
            let size j = float view.Sizes[j]

            if size own > 1.0 then
                let leaving = snd (view.Ranges[row][own]) * size own / (size own - 1.0)

                for j in 0 .. view.Sizes.Length - 1 do
                    if j <> own && fst (view.Ranges[row][j]) * size j / (size j + 1.0) <= leaving then
                        Array.updateAt row j labels
    ]

/// Whether Lloyd's steps and single moves, in any order, can come to rest at one partition only.
let hasOneEnd rounding request =
    let mostPartitions = 200
    let seen = HashSet<int[]>(HashIdentity.Structural)

    let rec explore ends pending =
        match pending with
        | [] -> ends = 1
        | labels :: rest when not (seen.Add labels) -> explore ends rest
        | labels :: rest ->
            let here = atMeans rounding request labels

            match assign here with
            | Some next when seen.Count <= mostPartitions ->
                explore (if next = labels then ends + 1 else ends) (next :: moves here labels @ rest)
            | _ -> false

    assign (atStart rounding request)
    |> Option.exists (fun first -> explore 0 [ first ])
