[<AutoOpen>]
module internal HybridCluster.Props.Law

open System
open System.Threading
open FsCheck
open FsCheck.FSharp
open FsCheck.Xunit

let private setting name fallback =
    match Environment.GetEnvironmentVariable name with
    | null
    | "" -> fallback
    | text -> int text

/// A law that is checked on this many seeded cases, times HYBRIDCLUSTER_PROPS_TIMES.
/// HYBRIDCLUSTER_PROPS_SEED draws other cases. Only cases that reach the law's assertions count, and the law fails as
/// exhausted if they are less than the given share of all.
type LawAttribute(cases: int, share: float) as this =
    inherit PropertyAttribute()

    do
        this.MaxTest <- cases * setting "HYBRIDCLUSTER_PROPS_TIMES" 1
        this.MaxRejected <- int (ceil (float this.MaxTest * (1.0 - share) / share))
        this.Replay <- $"""({setting "HYBRIDCLUSTER_PROPS_SEED" 1},11400714819323198485)"""

    new(cases: int) = LawAttribute(cases, 0.75)

/// Whether the case that this thread is checking has reached an assertion, and whether it lacks what its law is about.
let private hasAsserted, private isIdle =
    new ThreadLocal<bool>(), new ThreadLocal<bool>()

/// Fails with the reason, which is only put into words then.
let require holds (reason: unit -> string) =
    hasAsserted.Value <- true

    if not holds then
        failwith (reason ())

/// The case is still checked, but counts only if this is so.
let countsIf condition =
    if not condition then
        isIdle.Value <- true

let equal what expected actual =
    require (expected = actual) (fun () -> $"{what}: expected %A{expected}, but got %A{actual}")

let atMost what (limit: Rational) (value: Rational) =
    require (value <= limit) (fun () -> $"{what}: {value} exceeds {limit} by {value - limit}")

let near what (tolerance: float) (expected: Rational) (actual: float) =
    require (Double.IsFinite actual && abs (exact actual - expected) <= exact tolerance) (fun () ->
        $"{what}: expected {expected} within {tolerance}, but got {actual}")

let private counted (law: unit -> unit) =
    hasAsserted.Value <- false
    isIdle.Value <- false
    law ()
    (hasAsserted.Value && not isIdle.Value) ==> true

/// States a law, and counts the hard features among the cases that it meets.
let forAll (cases: Arbitrary<Case>) (law: Case -> unit) =
    Prop.forAll cases (fun case ->
        Case.features
        |> List.fold (fun held (name, occurs) -> Prop.classify (occurs case) name held) (counted (fun () -> law case)))

/// States a law that makes its own case from a seed.
let forSeeds (law: int -> unit) =
    Prop.forAll (Arb.fromGen (Gen.choose (0, 1_000_000_000))) (fun seed -> counted (fun () -> law seed))
