[<AutoOpen>]
module HybridCluster.Props.Law

open System
open FsCheck
open FsCheck.FSharp
open FsCheck.Xunit

let private setting name fallback =
    match Environment.GetEnvironmentVariable name with
    | null
    | "" -> fallback
    | text -> int text

/// A law that is checked on this many seeded cases, times HYBRIDCLUSTER_PROPS_TIMES.
/// HYBRIDCLUSTER_PROPS_SEED draws other cases.
type LawAttribute(cases: int) as this =
    inherit PropertyAttribute()

    do
        this.MaxTest <- cases * setting "HYBRIDCLUSTER_PROPS_TIMES" 1
        this.Replay <- $"""({setting "HYBRIDCLUSTER_PROPS_SEED" 1},11400714819323198485)"""

/// Fails with the reason, which is only put into words then.
let inline require holds ([<InlineIfLambda>] reason: unit -> string) =
    if not holds then
        failwith (reason ())

let equal what expected actual =
    require (expected = actual) (fun () -> $"{what}: expected %A{expected}, but got %A{actual}")

let atMost what (limit: Rational) (value: Rational) =
    require (value <= limit) (fun () -> $"{what}: {value} exceeds {limit} by {value - limit}")

let near what (tolerance: float) (expected: Rational) (actual: float) =
    require (Double.IsFinite actual && abs (exact actual - expected) <= exact tolerance) (fun () ->
        $"{what}: expected {expected} within {tolerance}, but got {actual}")

/// States a law, and counts the hard features among the cases that it meets.
let forAll (cases: Arbitrary<Case>) (law: Case -> unit) =
    Prop.forAll cases (fun case ->
        law case

        Case.features
        |> List.fold (fun counted (name, occurs) -> Prop.classify (occurs case) name counted) (Prop.ofTestable true))
