/// The library's own hard cases, as any k-means can take them: dense, without weights, and within its precision.
module internal HybridCluster.Laws.Draws

open System
open FsCheck
open FsCheck.FSharp
open HybridCluster.Props
open HybridCluster.Props.Generators

/// Values stay within 2 to the power of plus or minus this, so that no square overflows.
let exponents precision =
    if precision = Precision.Float then 40 else 400

let private within precision (case: Case) =
    let largest =
        Array.append case.Rows case.Start |> Array.concat |> Array.map abs |> Array.max

    let limit = exponents precision
    let exponent = if largest = 0.0 then 0 else Math.ILogB largest
    let factor = twoTo (Math.Clamp(exponent, -limit, limit) - exponent)

    let stored v =
        if abs v < twoTo (-2 * limit) then 0.0
        elif precision = Precision.Float then float (float32 v)
        else v

    { Case.mapValues ((*) factor >> stored) case with
        Storage = Doubles
        Weights = None
    }

let private shrinking (admit: Case -> Case) (cases: Gen<Case>) =
    Arb.fromGenShrink (Gen.map admit cases, fun case -> Case.shrink case |> Seq.map admit |> Seq.filter ((<>) case))

let private hardOf shape = (hard shape [ Squared ]).Generator

/// Data in general position, from any of its rows.
let private genericOf shape =
    (generic shape [ Squared ]).Generator
    |> Gen.map (fun case ->
        { case with
            Start = Array.randomSampleWith (Random case.Seed) case.K case.Rows
        })

/// Most are small and hard. Some are wide, and some are long enough to need many iterations.
let any precision =
    Gen.frequency
        [
            8, hardOf small
            3, hardOf { Rows = 40; Columns = 4; K = 6 }
            1, hardOf { Rows = 24; Columns = 36; K = 18 }
            5, genericOf { Rows = 40; Columns = 4; K = 5 }
            1, genericOf { Rows = 300; Columns = 2; K = 8 }
        ]
    |> shrinking (within precision)

/// Small whole numbers, which can be shifted and scaled without rounding.
let whole precision =
    genericOf { Rows = 10; Columns = 3; K = 3 }
    |> Gen.map (Case.mapValues ((*) 16.0))
    |> shrinking (Case.mapValues Math.Round >> within precision)
