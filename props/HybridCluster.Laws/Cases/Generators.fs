/// Cases that are hard on purpose: a base of values, then twists, then starting centres that provoke ties.
module internal HybridCluster.Props.Generators

open System
open FsCheck
open FsCheck.FSharp

/// The most rows, columns and centres.
type Shape = { Rows: int; Columns: int; K: int }

/// Small enough to enumerate every partition.
let tiny = { Rows = 6; Columns = 3; K = 3 }

/// Small enough to price every move exactly.
let small = { Rows = 12; Columns = 5; K = 4 }

/// Enough columns for the integer kernel, the projection and the float refinement.
let wide = { Rows = 10; Columns = 70; K = 8 }

/// Several tiles of rows, several panels of centres, and many iterations.
let large = { Rows = 300; Columns = 40; K = 30 }

let gaussian (random: Random) =
    sqrt (-2.0 * log (1.0 - random.NextDouble()))
    * cos (2.0 * Math.PI * random.NextDouble())

let private pick (random: Random) (choices: 'a list) = choices[random.Next choices.Length]

let private blobs (random: Random) n d =
    let centers =
        Array.init (random.Next(1, 6)) (fun _ -> Array.init d (fun _ -> 3.0 * gaussian random))

    Array.init n (fun i -> centers[i % centers.Length] |> Array.map (fun v -> v + gaussian random))

let private values (random: Random) n d =
    let table value =
        Array.init n (fun _ -> Array.init d (fun _ -> value ()))

    match random.Next 7 with
    | 0
    | 1 -> table (fun () -> float (random.Next(-2, 3)))
    | 2 -> table (fun () -> if random.Next 3 = 0 then float (random.Next(1, 9)) else 0.0)
    | 3 -> table (fun () -> gaussian random * exp (6.0 * gaussian random))
    // Equal entries round alike, so that their errors add up instead of cancelling.
    | 4 -> Array.init n (fun _ -> Array.create d (gaussian random))
    | _ -> blobs random n d

let private twists: (Random -> float[][] -> float[][]) list =
    let inColumn (random: Random) f (rows: float[][]) =
        let column = random.Next rows[0].Length
        rows |> Array.map (fun row -> Array.updateAt column (f row[column]) row)

    [
        fun random rows -> rows |> Array.map (fun _ -> rows[random.Next(1 + rows.Length / 2)])
        fun random -> inColumn random (let value = pick random [ 0.0; 0.1; 1e9 ] in fun _ -> value)
        fun random -> inColumn random ((*) (pick random [ 1e-9; 1e6 ]))
        fun random -> Array.map (Array.map ((+) (pick random [ 4e4; 1e6; -1e9; 1e13 ])))
        fun random rows ->
            let outlier = random.Next rows.Length
            Array.updateAt outlier (Array.map ((*) (pick random [ 1e4; 1e12; 1e25 ])) rows[outlier]) rows
        fun random -> Array.map (Array.map ((*) (twoTo (pick random [ -400; -130; -80; 80; 110; 350 ]))))
    ]

let private twisted (random: Random) rows =
    List.fold (fun rows twist -> if random.Next 5 = 0 then twist random rows else rows) rows twists

let private start (random: Random) k (rows: float[][]) =
    let row () = rows[random.Next rows.Length]

    let next (earlier: float[] list) =
        match random.Next 8, earlier with
        // The mirror image of another centre through a row, which ties for that row; or nearly so.
        | 0, last :: _ -> Array.map2 (fun x c -> x + x - c) (row ()) last
        | 1, last :: _ ->
            let nearly = 1.0 + twoTo -(random.Next(8, 52))
            Array.map2 (fun x c -> x + (x - c) * nearly) (row ()) last
        | 2, _ -> Array.map2 (fun a b -> (a + b) / 2.0) (row ()) (row ())
        | 3, _ when random.Next 4 = 0 -> Array.map ((*) (pick random [ 0.0; 3.0; 1e7 ])) (row ())
        | _ -> row ()

    List.fold (fun earlier _ -> next earlier :: earlier) [] [ 1..k ] |> Array.ofList

let private cases (build: Random -> Case -> Case) (shape: Shape) distances =
    gen {
        let! distance = Gen.elements distances

        let! storage =
            Gen.elements [ Doubles; Doubles; Doubles; Floats; Floats; SparseDoubles; SparseFloats ]

        let! n =
            Gen.frequency [ 1, Gen.choose (1, 4); 5, Gen.choose (shape.Rows / 2, shape.Rows) ]

        let! d = Gen.frequency [ 1, Gen.choose (1, 3); 2, Gen.choose (1, shape.Columns) ]
        let! k = Gen.frequency [ 1, Gen.constant 1; 9, Gen.choose (2, shape.K) ]
        let! seed = Gen.choose (0, 1_000_000_000)
        let random = Random seed

        let blank =
            {
                Distance = distance
                Storage = storage
                Rows = Array.create n (Array.zeroCreate d)
                Weights = None
                Start = Array.create (min k n) (Array.zeroCreate d)
                Labels = Array.init n (fun _ -> random.Next k)
                Seed = seed
            }

        return Case.admit (build random blank)
    }

let private weights (random: Random) n =
    match random.Next 8 with
    | 0
    | 1 -> Some(Array.init n (fun _ -> float (random.Next 4)))
    | 2 -> Some(Array.init n (fun _ -> exp (3.0 * gaussian random)))
    | _ -> None

/// Duplicates, ties, offsets, outliers, extreme scales and weights, in any combination.
let hard shape distances =
    let build (random: Random) (case: Case) =
        let rows = twisted random (values random case.Count case.Columns)

        { case with
            Rows = rows
            Weights = weights random case.Count
            Start = start random case.K rows
        }

    Arb.fromGenShrink (cases build shape distances, Case.shrink)

/// Data in general position, for the laws that ties would break. They shrink by whole rows only.
let generic shape distances =
    let build (random: Random) (case: Case) =
        let columns = max case.Columns 2
        let rows = blobs random case.Count columns

        { case with
            Rows = rows
            Start = rows[.. case.K - 1]
        }

    let shrink (case: Case) =
        [
            for i in case.K .. case.Count - 1 -> Case.selectRows (Array.removeAt i [| 0 .. case.Count - 1 |]) case
        ]

    Arb.fromGenShrink (cases build shape distances, shrink >> Seq.ofList)

/// One case of just this size, too large to shrink. Like embeddings, its rows lie near a subspace of few dimensions.
let ofSize (size: Shape) isTwisted seed =
    let random = Random seed

    let direction _ =
        Array.init size.Columns (fun _ -> gaussian random)

    let axes = Array.init (random.Next(2, 12)) direction |> Array.transpose
    let noise = pick random [ 0.01; 0.3; 2.0 ]

    let plain =
        blobs random size.Rows axes[0].Length
        |> Array.map (fun point -> axes |> Array.map (fun axis -> dot point axis + noise * gaussian random))

    let rows = if isTwisted then twisted random plain else plain

    Case.admit
        {
            Distance = Squared
            Storage = pick random [ Doubles; Floats ]
            Rows = rows
            Weights = None
            Start = start random size.K rows
            Labels = Array.zeroCreate size.Rows
            Seed = seed
        }
