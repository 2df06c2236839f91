module internal HybridCluster.Verify.Program

open System
open System.ComponentModel
open System.IO
open System.Runtime.InteropServices
open HybridCluster.Laws
open HybridCluster.Verify.Arguments

let private verify (options: Options) =
    use command = new Command(options.Command)
    use _ = PosixSignalRegistration.Create(PosixSignal.SIGTERM, fun _ -> command.Kill())
    use _ = PosixSignalRegistration.Create(PosixSignal.SIGINT, fun _ -> command.Kill())
    let subject = Subject(command.Ask, options.Precision, options.Timeout)

    let verdicts =
        Runner.check subject true options.Cases options.Seed (Owed.laws options.Method)

    if options.Json then
        Report.json verdicts
    else
        Report.text verdicts

    if verdicts |> List.forall _.Failure.IsNone then
        0
    else
        for line in Option.toList (command.SecondLine options.Timeout) do
            Console.Error.WriteLine(
                "hybridcluster-verify: Mend this first: the program prints more than one line for a request. "
                + $"Logs belong on standard error. The second line is: {Protocol.excerpt line}"
            )

        1

let private refuse (why: string) =
    Console.Error.WriteLine $"hybridcluster-verify: {why}"
    2

[<EntryPoint>]
let main arguments =
    match parse arguments with
    | Help ->
        Console.WriteLine usage
        0
    | BadUsage why -> refuse $"{why} See --help."
    | Verify options ->
        try
            verify options
        with
        | :? Win32Exception as error ->
            refuse $"Cannot start {options.Command.Head}: {Win32Exception(error.NativeErrorCode).Message}."
        | :? IOException as error ->
            Console.Error.WriteLine $"hybridcluster-verify: {error.Message}"
            1
