module internal HybridCluster.Verify.Report

open System
open System.Text.Encodings.Web
open System.Text.Json
open HybridCluster.Laws
open HybridCluster.Laws.Runner

let text (verdicts: Verdict list) =
    for verdict in verdicts do
        let word, cases =
            match verdict.Failure with
            | Some _ -> "FAILED", ""
            | None when verdict.IsCutShort -> "unknown", " (given up for want of answers)"
            | None when verdict.Reached = 0 -> "unknown", " (no case reached it)"
            | None -> "held", $" ({verdict.Reached} cases)"

        Console.WriteLine $"{word, -8}{verdict.Law.Name, -10}{verdict.Law.Statement}{cases}"

    for verdict in verdicts do
        for failure in Option.toList verdict.Failure do
            Console.WriteLine("\n" + describe verdict.Law failure)

let json (verdicts: Verdict list) =
    let options =
        JsonWriterOptions(Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping)

    use output = Console.OpenStandardOutput()
    use writer = new Utf8JsonWriter(output, options)

    let writeRequest (name: string) request =
        writer.WritePropertyName name
        writer.WriteRawValue(Protocol.requestLine request)

    writer.WriteStartObject()
    writer.WriteStartArray "laws"

    for verdict in verdicts do
        writer.WriteStartObject()
        writer.WriteString("name", verdict.Law.Name)
        writer.WriteString("statement", verdict.Law.Statement)
        writer.WriteBoolean("held", verdict.Failure.IsNone)
        writer.WriteNumber("cases", verdict.Reached)
        writer.WriteBoolean("cut_short", verdict.IsCutShort)

        for failure in Option.toList verdict.Failure do
            writer.WriteString("expected", failure.Expected)
            writer.WriteString("got", failure.Came)
            writeRequest "request" failure.Request
            failure.Compared |> Option.iter (writeRequest "compared")

        writer.WriteEndObject()

    writer.WriteEndArray()
    writer.WriteEndObject()
    writer.Flush()
    output.WriteByte '\n'B
