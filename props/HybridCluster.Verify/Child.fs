namespace HybridCluster.Verify

open System
open System.ComponentModel
open System.Diagnostics
open System.IO
open System.Text
open System.Threading.Tasks
open HybridCluster.Laws

/// One run of the program. Nothing that it does or fails to do with its pipes can block the caller.
type internal Child(command: string list) =
    /// Far more than any reply needs.
    let longestLine = 1 <<< 22

    let grace = TimeSpan.FromSeconds 1.0

    let child =
        Process.Start(
            ProcessStartInfo(
                command.Head,
                command.Tail,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardInputEncoding = UTF8Encoding false
            )
        )

    let inBackground (work: unit -> 'a) =
        Task.Factory.StartNew(work, TaskCreationOptions.LongRunning)

    /// The end of its standard error.
    let errors = StringBuilder()

    let draining =
        inBackground (fun () ->
            let buffer = Array.zeroCreate<char> 4096
            let mutable count = 1

            while count > 0 do
                count <- child.StandardError.Read(buffer, 0, buffer.Length)
                let read = count
                lock errors (fun () -> errors.Append(buffer, 0, read).Remove(0, max 0 (errors.Length - 280)) |> ignore))

    let lastWords () =
        match Protocol.excerpt (lock errors errors.ToString) with
        | "" -> ""
        | text -> $"; its standard error ends: {text}"

    /// The next line that is not blank, or None at the end of the output.
    let readLine () =
        let line = StringBuilder()
        let mutable next = child.StandardOutput.Read()

        while next >= 0 && (next <> int '\n' || line.Length = 0) && line.Length < longestLine do
            if line.Length > 0 || not (Char.IsWhiteSpace(char next)) then
                line.Append(char next) |> ignore

            next <- child.StandardOutput.Read()

        if line.Length = 0 then None else Some(line.ToString())

    let send (line: string) =
        try
            child.StandardInput.Write(line + "\n")
            child.StandardInput.Flush()
        with :? IOException ->
            // It has closed its input. Its output says what became of it.
            ()

    member _.HasEndedWell = child.HasExited && child.ExitCode = 0

    member _.Ask(patience: TimeSpan, request) =
        let exchange =
            inBackground (fun () ->
                send (Protocol.requestLine request)
                readLine ())

        if not (exchange.Wait patience) then
            Hung $"none within {patience.TotalSeconds:G3} s (is each reply one line, and flushed?){lastWords ()}"
        else
            match exchange.Result with
            | Some line -> Protocol.read line
            | None when child.WaitForExit grace ->
                draining.Wait grace |> ignore
                Broke $"none: the program ended with exit code {child.ExitCode}{lastWords ()}"
            | None -> Broke $"none: the program closed its standard output{lastWords ()}"

    /// A line that it prints without being asked.
    member _.Surplus() =
        let reading = inBackground readLine
        if reading.Wait grace then reading.Result else None

    /// Ends it, and all that it has started.
    member _.Kill() =
        try
            child.Kill(entireProcessTree = true)
        with
        | :? Win32Exception
        | :? AggregateException -> ()

    /// Lets it end by itself at the end of its input, if it is quick.
    member this.Close() =
        inBackground child.StandardInput.Close |> ignore
        child.WaitForExit grace |> ignore
        this.Kill()

/// The program, started again whenever it has died, hung or lost step with the requests.
type internal Command(command: string list) =
    let mutable current = Some(Child command)
    let mutable isFresh = true

    /// The first request at which it did not hang.
    let mutable harmless = None

    member _.Kill() =
        current |> Option.iter _.Kill()
        current <- None

    member this.Ask (patience: TimeSpan) (request: Request) =
        if current.IsNone then
            current <- Some(Child command)
            isFresh <- true

        let child, wasFresh = current.Value, isFresh
        isFresh <- false

        let outcome = child.Ask(patience, request)

        if harmless.IsNone && not outcome.IsHung then
            harmless <- Some request

        match outcome with
        | Broke _ when not wasFresh && child.HasEndedWell ->
            // A program may answer one request and end.
            this.Kill()
            this.Ask patience request
        | Broke _
        | Hung _ ->
            this.Kill()
            outcome
        | _ -> outcome

    /// The second line that a fresh start prints for one request. Such a line is taken for the next request's reply.
    member this.SecondLine(patience: TimeSpan) =
        harmless
        |> Option.bind (fun request ->
            this.Kill()
            let child = Child command
            current <- Some child

            if child.Ask(patience, request).IsHung then
                None
            else
                child.Surplus())

    interface IDisposable with
        member _.Dispose() = current |> Option.iter _.Close()
