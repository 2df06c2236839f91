namespace HybridCluster.Laws

open System
open System.Collections.Generic
open System.Diagnostics
open System.Threading

/// A counterexample.
type internal Failure =
    {
        Request: Request
        Expected: string
        Came: string
        Reply: Reply option
        /// The request whose reply this one's was compared with.
        Compared: Request option
    }

    member f.Lines =
        [
            $"expected: {f.Expected}"
            $"got:      {f.Came}"
            $"request:  {Protocol.requestLine f.Request}"
            for reply in Option.toList f.Reply do
                $"reply:    {Protocol.replyLine reply}"
            for other in Option.toList f.Compared do
                $"compared: {Protocol.requestLine other}"
        ]

/// What one case shows of one law.
type internal Finding =
    | Holds
    /// The law asks nothing here, as where the result depends on a tie.
    | Excused
    | Fails of Failure
    | NoAnswer of Failure * hung: bool

/// The program under test. Its replies are checked for their form, and remembered, since the laws share cases.
type internal Subject(run: TimeSpan -> Request -> Outcome, precision: Precision, timeout: TimeSpan) =
    let known = Dictionary<Request, Result<Reply, Finding>>(HashIdentity.Structural)
    let mutable slowest = TimeSpan.Zero

    /// What the reply should have had, and what it has.
    let malformed (request: Request) (reply: Reply) =
        let n, k, d = request.Rows.Length, request.Centers.Length, request.Rows[0].Length

        let isPoint (center: float[]) =
            not (isNull center) && center.Length = d && Array.forall Double.IsFinite center

        seq {
            if isNull reply.Labels || isNull reply.Centers then
                "labels and centres", "null"
            elif reply.Labels.Length <> n then
                $"{n} labels", $"{reply.Labels.Length}"
            elif reply.Centers.Length > k then
                $"at most {k} centres", $"{reply.Centers.Length}"
            else
                for label in Array.distinct reply.Labels do
                    if label < 0 || label >= reply.Centers.Length then
                        $"labels that count the centres from 0, so below {reply.Centers.Length}", $"the label {label}"
                    elif not (isPoint reply.Centers[label]) then
                        $"{d} finite numbers for centre {label}, which has rows", Protocol.vector reply.Centers[label]

                if not (Double.IsFinite reply.Cost) then
                    "a finite cost", Protocol.number reply.Cost
        }
        |> Seq.tryHead

    let judge (request: Request) outcome =
        let unanswered reply hung (expected, came) =
            let failure =
                {
                    Request = request
                    Expected = expected
                    Came = came
                    Reply = reply
                    Compared = None
                }

            Error(NoAnswer(failure, hung))

        // To refuse is one rule for empty clusters. With a centre for each row there is nothing to cluster.
        let mayRefuse () =
            request.Centers.Length = request.Rows.Length
            || Paths.mayEmpty (Rounding(precision, request)) request

        match outcome with
        | Replied reply ->
            match malformed request reply with
            | Some flaw -> unanswered (Some reply) false flaw
            | None -> Ok reply
        | Refused _ when mayRefuse () -> Error Excused
        | Refused why -> unanswered None false ("a result, as no cluster empties", $"the error \"{why}\"")
        | Broke how -> unanswered None false ("a reply", how)
        | Hung how -> unanswered None true ("a reply", how)

    member _.Precision = precision

    /// While a hang is being shrunk, the wait is only three times the slowest reply so far.
    member val IsImpatient = false with get, set

    member _.HasAnswered = slowest > TimeSpan.Zero

    member this.AskAgain request =
        let patience =
            if this.IsImpatient then
                min timeout (max (TimeSpan.FromSeconds 1.0) (slowest * 3.0))
            else
                timeout

        let clock = Stopwatch.StartNew()
        let outcome = run patience request

        if outcome.IsReplied || outcome.IsRefused then
            slowest <- max slowest clock.Elapsed

        match outcome with
        | Hung how when patience < timeout ->
            judge
                request
                (Hung $"{how}; the case that this was shrunk from had none within {timeout.TotalSeconds:G3} s")
        | _ -> judge request outcome

    member this.Ask request =
        if not (known.ContainsKey request) then
            known[request] <- this.AskAgain request

        known[request]

module internal Subject =
    let defaultTimeout = TimeSpan.FromSeconds 20.0

    /// Calls a function on copies of the request, and on a thread that can be left behind if it hangs.
    let call (fit: Fit) (patience: TimeSpan) (request: Request) =
        let outcome = ref (Broke "null")

        let work () =
            try
                let copy = Array.map Array.copy

                let reply =
                    fit.Invoke(copy request.Rows, copy request.Centers, request.MaxIterations)

                // A function may use its arrays again.
                let keep (values: 'a[]) =
                    if isNull values then null else Array.copy values

                if not (isNull (box reply)) then
                    let centers =
                        if isNull reply.Centers then
                            null
                        else
                            Array.map keep reply.Centers

                    outcome.Value <- Replied(Reply(keep reply.Labels, centers, reply.Cost))
            with error ->
                outcome.Value <- Refused(Protocol.excerpt $"{error.GetType().Name}: {error.Message}")

        let thread = Thread(work, IsBackground = true)
        thread.Start()

        if thread.Join patience then
            outcome.Value
        else
            Hung $"none within {patience.TotalSeconds:G3} s"
