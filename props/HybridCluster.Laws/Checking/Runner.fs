/// Draws cases for a law, and shrinks the first that breaks it.
module internal HybridCluster.Laws.Runner

open System
open System.Collections.Generic
open System.Diagnostics
open FsCheck
open FsCheck.FSharp
open HybridCluster.Props
open HybridCluster.Laws.Owed

type Verdict =
    {
        Law: Law
        /// The cases in which the law asked something and held.
        Reached: int
        Failure: Failure option
        /// Whether the cases were given up, because the program did not answer.
        IsCutShort: bool
    }

let defaultCases = 300

let private shrinkingTime = TimeSpan.FromSeconds 20.0

/// After so many requests without an answer, a law's other cases are given up.
let private mostUnanswered = 20

let private draw (cases: Arbitrary<Case>) count (seed: int64) =
    // In batches, so that a large count takes no memory.
    let batch = 100

    Seq.initInfinite (fun i -> Gen.sampleWithSeed (Rnd(uint64 seed * 1_000_003UL + uint64 i)) 50 batch cases.Generator)
    |> Seq.concat
    |> Seq.take count

let private shrink (cases: Arbitrary<Case>) (fails: Case -> Failure option) case failure =
    let clock = Stopwatch.StartNew()
    let tried = HashSet<Case>(HashIdentity.Structural)

    let rec smallest case failure =
        cases.Shrinker case
        |> Seq.takeWhile (fun _ -> clock.Elapsed < shrinkingTime)
        |> Seq.filter tried.Add
        |> Seq.tryPick (fun smaller -> fails smaller |> Option.map (fun found -> smaller, found))
        |> Option.fold (fun _ (smaller, found) -> smallest smaller found) failure

    smallest case failure

/// The verdicts of the laws, in their order. Whichever law meets a request without an answer, it counts against
/// `answers`, whose verdict is among the results in any case. A hang ends the run.
let check (subject: Subject) canRestart count seed (laws: Law list) =
    let unanswered = ref None
    let hasStopped = ref false

    let noteUnanswered (law: Law) cases case failure hung =
        hasStopped.Value <- hung || not subject.HasAnswered

        if unanswered.Value.IsNone then
            let stillUnanswered smaller =
                match law.Check subject smaller with
                | NoAnswer(found, _) -> Some found
                | _ -> None

            subject.IsImpatient <- hung
            let canShrink = not hung || canRestart

            unanswered.Value <-
                Some(
                    if canShrink then
                        shrink cases stillUnanswered case failure
                    else
                        failure
                )

    let checkLaw (law: Law) =
        let cases = law.Cases subject.Precision
        use remaining = (draw cases count seed).GetEnumerator()
        let mutable reached, missing, found = 0, 0, None

        let stillFails smaller =
            match law.Check subject smaller with
            | Fails failure -> Some failure
            | _ -> None

        while found.IsNone
              && not hasStopped.Value
              && missing < mostUnanswered
              && remaining.MoveNext() do
            match law.Check subject remaining.Current with
            | Holds -> reached <- reached + 1
            | Excused -> ()
            | Fails failure -> found <- Some(shrink cases stillFails remaining.Current failure)
            | NoAnswer(failure, hung) ->
                missing <- missing + 1
                noteUnanswered law cases remaining.Current failure hung

        {
            Law = law
            Reached = reached
            Failure = found
            IsCutShort = hasStopped.Value || missing >= mostUnanswered
        }

    let verdicts = List.map checkLaw laws
    let isAnswers verdict = verdict.Law.Name = answers.Name

    {
        Law = answers
        Reached = verdicts |> List.filter isAnswers |> List.sumBy _.Reached
        Failure = unanswered.Value
        IsCutShort = false
    }
    :: List.filter (isAnswers >> not) verdicts

let describe (law: Law) (failure: Failure) =
    String.Join("\n  ", $"{law.Name}: {law.Statement}" :: failure.Lines)
