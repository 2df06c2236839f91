/// The laws that every correct k-means owes.
module internal HybridCluster.Laws.Owed

open FsCheck
open HybridCluster.Props

type Law =
    {
        Name: string
        Statement: string
        Cases: Precision -> Arbitrary<Case>
        Check: Subject -> Case -> Finding
    }

/// Far more iterations than any of the cases needs.
let private toTheEnd = 1000

let private requestOf iterations (case: Case) =
    {
        Rows = case.Rows
        Centers = case.Start
        MaxIterations = iterations
    }

let private onReply (subject: Subject) request result (check: Answer -> Finding) =
    match result with
    | Ok reply -> check (Answer(subject.Precision, request, reply))
    | Error finding -> finding

let private ask (subject: Subject) request =
    onReply subject request (subject.Ask request)

let private compared (other: Answer option) (answer: Answer) fault =
    match fault with
    | None -> Holds
    | Some(expected, came) ->
        Fails
            {
                Request = answer.Request
                Expected = expected
                Came = came
                Reply = Some answer.Reply
                Compared = other |> Option.map _.Request
            }

let private verdict = compared None

/// The first finding that is a fault. Otherwise the law holds if it held anywhere.
let private all (findings: Finding seq) =
    let findings = Seq.cache findings

    findings
    |> Seq.tryFind (fun finding -> finding.IsFails || finding.IsNoAnswer)
    |> Option.defaultWith (fun () ->
        if Seq.exists (fun (f: Finding) -> f.IsHolds) findings then
            Holds
        else
            Excused)

let private someLimits = [ 1; 2; 3; 4 ]

/// The limits that a program reaches before any tie or empty cluster, even if it assigns once more at the end.
let private sureLimits (subject: Subject) case =
    let request = requestOf toTheEnd case

    match Paths.sureSteps (Rounding(subject.Precision, request)) request with
    | Some steps -> someLimits |> List.filter (fun limit -> limit < steps)
    | None -> someLimits

/// A law of a finished fit. A rule for empty clusters may never come to rest, and then the limit ends it on either
/// step; so where one may be at work, the law is broken only if the other step's law is too.
let private atRest (fault: Answer -> _ option) (otherStep: Answer -> _ option) subject case =
    ask subject (requestOf toTheEnd case) (fun answer ->
        let isRestless () =
            (answer.HasMovedEmptyCenter || (Array.distinct case.Rows).Length < case.K)
            && Paths.mayEmpty answer.Rounding answer.Request

        match fault answer with
        | Some _ when isRestless () && (otherStep answer).IsNone -> Excused
        | found -> verdict answer found)

let private atEachLimit check subject case =
    all (seq { for limit in [ toTheEnd; 1; 2 ] -> ask subject (requestOf limit case) check })

let private eitherStep subject case =
    let check (answer: Answer) =
        match answer.MisplacedRow, answer.WrongMean with
        | Some(nearest, label), Some(mean, center) ->
            verdict answer (Some($"{nearest}; or {mean}", $"{label}; and {center}"))
        | _ -> Holds

    all (seq { for limit in sureLimits subject case -> ask subject (requestOf limit case) check })

let private costsAtMost (ceiling: Answer) what other (answer: Answer) =
    if answer.Cost > ceiling.Cost + ceiling.CostError + answer.CostError then
        compared
            other
            answer
            (Some($"a cost of at most {Protocol.number ceiling.Cost}, {what}", Protocol.number answer.Cost))
    else
        Holds

let private fromTheStart (subject: Subject) (case: Case) =
    let request = requestOf toTheEnd case
    let labels = case.Rows |> Array.map (Oracle.plainNearest Squared case.Start)
    let start = Answer(subject.Precision, request, Reply(labels, case.Start, nan))

    let keepsAll (answer: Answer) =
        if answer.Clusters < case.K then
            verdict answer (Some($"{case.K} clusters with rows, as none empties from this start", $"{answer.Clusters}"))
        else
            Holds

    all (
        seq {
            if not (sureLimits subject case).IsEmpty then
                ask subject (requestOf 1 case) (costsAtMost start "that of the starting centres" None)

            if not (Paths.mayEmpty start.Rounding request) then
                ask subject request keepsAll
        }
    )

let private descent (subject: Subject) case =
    let limits = sureLimits subject case
    let request = requestOf toTheEnd case
    let endsSurely = not (Paths.mayEmpty (Rounding(subject.Precision, request)) request)

    all (
        seq {
            for fewer, more in List.pairwise (if endsSurely then limits @ [ toTheEnd ] else limits) do
                ask subject (requestOf fewer case) (fun before ->
                    costsAtMost before $"as with max_iterations {fewer}" (Some before)
                    |> ask subject (requestOf more case))
        }
    )

let private repeat (subject: Subject) case =
    let request = requestOf toTheEnd case

    ask subject request (fun first ->
        onReply subject request (subject.AskAgain request) (fun second ->
            second.DifferenceFrom(first, 1.0, 0.0)
            |> Option.map (fun (expected, came) -> $"{expected}, as the first time", came)
            |> verdict second))

/// Rounding may send two correct runs down different paths, so only cases that have one end are compared.
let private follows (change: Precision -> Case -> float * float) (subject: Subject) case =
    let factor, offset = change subject.Precision case
    let here = requestOf toTheEnd case
    let there = requestOf toTheEnd (Case.mapValues (fun v -> factor * v + offset) case)

    let hasOneEnd request =
        Paths.hasOneEnd (Rounding(subject.Precision, request)) request

    if hasOneEnd here && hasOneEnd there then
        ask subject here (fun before ->
            ask subject there (fun after ->
                compared (Some before) after (after.DifferenceFrom(before, factor, offset))))
    else
        Excused

/// Up to where the squares of the values have no digits left for the squares of their differences.
let private shift precision (case: Case) =
    let least, most = if precision = Precision.Float then 13, 17 else 26, 40

    1.0,
    twoTo (least + case.Seed / 2 % (most - least + 1))
    * (if case.Seed % 2 = 0 then 1.0 else -1.0)

let private scale precision (case: Case) =
    let most = Draws.exponents precision - 10
    twoTo (case.Seed % (2 * most + 1) - most), 0.0

let private law name statement check =
    {
        Name = name
        Statement = statement
        Cases = Draws.any
        Check = check
    }

let answers =
    law "answers" "A well-formed reply comes in time" (atEachLimit (fun _ -> Holds))

let laws (method: KMeansMethod) =
    [
        answers
        law "nearest" "In the end each row is at a nearest centre" (atRest _.MisplacedRow _.WrongMean)
        law "means" "In the end each centre is the mean of its rows" (atRest _.WrongMean _.MisplacedRow)
        law "cost" "The cost is that of the labels and centres returned" (atEachLimit (fun a -> verdict a a.WrongCost))
        law "limit" "At the iteration limit the labels are nearest or the centres are means" eitherStep
        law "start" "The fit goes downhill from the given centres" fromTheStart
        law "descent" "One more iteration never raises the cost" descent
        law "repeat" "The same request gets the same result" repeat
        { law "shift" "Rows far from the origin give the same clusters" (follows shift) with
            Cases = Draws.whole
        }
        { law "scale" "Rows scaled by a power of two give the same clusters" (follows scale) with
            Cases = Draws.whole
        }
        if method = KMeansMethod.Hartigan then
            law "hartigan" "In the end no move of one row lowers the cost" (atRest _.ImprovingMove (fun _ -> None))
    ]
