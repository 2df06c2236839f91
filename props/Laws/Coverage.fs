/// The laws are only as good as their cases and their oracle.
module HybridCluster.Props.Coverage

open System
open Xunit
open FsCheck
open FsCheck.FSharp
open HybridCluster.Props
open HybridCluster.Props.Generators

[<Fact>]
let ``Each hard feature occurs in at least one case of forty`` () =
    let cases = Gen.sampleWithSeed (Rnd 1UL) 50 2000 (hard small Oracle.all).Generator

    for name, occurs in Case.features do
        let count = cases |> Array.filter occurs |> Array.length
        require (40 * count >= cases.Length) (fun () -> $"{name}: {count} of {cases.Length}")

[<Fact>]
let ``The oracle's arithmetic is right`` () =
    let third, tolerance = one / exact 3.0, exact (twoTo -190)
    equal "Thirds" one (third + third + third)
    equal "Tenths as doubles" (exact (twoTo -55)) (exact 0.1 + exact 0.2 - exact 0.3)
    atMost "Square root" tolerance (abs (square (sqrt third) - third))
    atMost "Logarithm" tolerance (abs (log (exact 21.0 * third) - log (exact 1.75) - log (exact 4.0)))
    near "ln 10" 4e-16 (log (exact 10.0)) (Math.Log 10.0)
    equal "Partitions" 203 (Oracle.partitions 6 6).Length
