module internal HybridCluster.Verify.Arguments

open System
open HybridCluster.Laws

type Options =
    {
        Method: KMeansMethod
        Precision: Precision
        Cases: int
        Seed: int64
        Timeout: TimeSpan
        Json: bool
        Command: string list
    }

type Parsed =
    | Verify of Options
    | Help
    | BadUsage of why: string

let usage =
    $"""Checks a k-means program against the laws that every correct one keeps.

Usage: hybridcluster-verify [OPTION...] -- COMMAND [ARGUMENT...]

  --method lloyd|hartigan    What the program claims to be (default lloyd)
  --precision double|float   Its arithmetic, which sets the tolerances (default double)
  --cases N                  Cases for each law (default {Runner.defaultCases})
  --seed N                   Draws other cases (default 0)
  --timeout SECONDS          The longest wait for a reply (default {Subject.defaultTimeout.TotalSeconds})
  --json                     Prints the verdicts as JSON

COMMAND reads one request a line, and prints and flushes one reply a line:

  {{"rows": [[0, 1], [2, 3], [9, 9]], "centers": [[0, 1], [9, 9]], "max_iterations": 1000}}
  {{"labels": [0, 0, 1], "centers": [[1, 2], [9, 9]], "cost": 4}}   or   {{"error": "why"}}

The exit code is 0 if every law holds, 1 if one fails, and 2 for bad usage."""

/// What an option takes, and the options after it has been given a value.
let private setting name (value: string) options =
    let choice (choices: (string * Options) list) =
        Some(String.Join(" or ", List.map fst choices), choices |> List.tryFind (fst >> (=) value) |> Option.map snd)

    let number takes (isParsed, parsed) isValid update =
        Some(
            takes,
            (if isParsed && isValid parsed then
                 Some(update parsed)
             else
                 None)
        )

    match name with
    | "--method" ->
        choice
            [
                "lloyd",
                { options with
                    Method = KMeansMethod.Lloyd
                }
                "hartigan",
                { options with
                    Method = KMeansMethod.Hartigan
                }
            ]
    | "--precision" ->
        choice
            [
                "double",
                { options with
                    Precision = Precision.Double
                }
                "float",
                { options with
                    Precision = Precision.Float
                }
            ]
    | "--cases" -> number "a whole number from 1" (Int32.TryParse value) ((<) 0) (fun n -> { options with Cases = n })
    | "--seed" -> number "a whole number" (Int64.TryParse value) (fun _ -> true) (fun n -> { options with Seed = n })
    | "--timeout" ->
        number "seconds, above 0 and up to a day" (Double.TryParse value) (fun s -> s > 0.0 && s <= 86400.0) (fun s ->
            { options with
                Timeout = TimeSpan.FromSeconds(s: float)
            })
    | _ -> None

let rec private read options (arguments: string list) =
    match arguments with
    | []
    | [ "--" ]
    | "--" :: "" :: _ -> BadUsage "Name the program to check, after --."
    | "--" :: command -> Verify { options with Command = command }
    | ("--help" | "-h") :: _ -> Help
    | "--json" :: rest -> read { options with Json = true } rest
    | joined :: rest when joined.StartsWith "--" && joined.Contains '=' ->
        read options (List.ofArray (joined.Split('=', 2)) @ rest)
    | name :: rest ->
        let value = List.tryHead rest |> Option.defaultValue ""

        match setting name value options with
        | Some(_, Some changed) -> read changed rest.Tail
        | Some(takes, None) -> BadUsage $"{name} takes {takes}, not \"{value}\"."
        | None when name.StartsWith '-' -> BadUsage $"There is no option {name}."
        | None -> BadUsage $"Put -- before the program to check: -- {name}"

let parse (arguments: string[]) =
    read
        {
            Method = KMeansMethod.Lloyd
            Precision = Precision.Double
            Cases = Runner.defaultCases
            Seed = 0L
            Timeout = Subject.defaultTimeout
            Json = false
            Command = []
        }
        (List.ofArray arguments)
