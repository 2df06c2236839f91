namespace HybridCluster.Laws

open System
open System.Globalization
open System.Text.Json
open System.Text.RegularExpressions

type internal Request =
    {
        Rows: float[][]
        Centers: float[][]
        MaxIterations: int
    }

/// What came of a request.
type internal Outcome =
    | Replied of Reply
    | Refused of why: string
    /// The program died, or printed what is no reply.
    | Broke of how: string
    | Hung of how: string

/// Requests and replies as lines of JSON.
module internal Protocol =
    /// With every digit, and never as an integer, which some readers would keep as one.
    let number (value: float) =
        let text = value.ToString CultureInfo.InvariantCulture

        if Double.IsFinite value && not (text.Contains '.' || text.Contains 'E') then
            text + ".0"
        else
            text.Replace('E', 'e')

    let private list show (values: 'a[]) =
        if isNull values then
            "null"
        else
            "[" + (values |> Array.map show |> String.concat ", ") + "]"

    let labels (values: int[]) = list string values

    let vector = list number

    let requestLine (request: Request) =
        $"""{{"rows": {list vector request.Rows}, "centers": {list vector request.Centers}, """
        + $"\"max_iterations\": {request.MaxIterations}}}"

    let replyLine (reply: Reply) =
        $"""{{"labels": {labels reply.Labels}, "centers": {list vector reply.Centers}, "cost": {number reply.Cost}}}"""

    /// The start of a text from a program, fit to print on one line.
    let excerpt (text: string) =
        let line = Regex.Replace(text.Trim(), @"\p{C}+", " ")
        if line.Length > 300 then line[..299] + "..." else line

    /// Python and R write NaN for the centre of an empty cluster, though JSON has no such word.
    let private notFinite =
        Regex @"(?<=[\[,:]\s*)""?-?(NaN|nan|NA|Infinity|Inf|inf)""?(?=\s*[\],}])"

    let private readReply (reply: JsonElement) =
        let field (name: string) =
            match reply.TryGetProperty name with
            | true, value -> value
            | _ -> raise (FormatException $"it has no \"{name}\"")

        let items what read (value: JsonElement) =
            match value.ValueKind with
            | JsonValueKind.Array -> [| for item in value.EnumerateArray() -> read item |]
            | _ -> raise (FormatException $"{what} is not a list")

        let real (value: JsonElement) =
            match value.ValueKind with
            | JsonValueKind.Number -> value.GetDouble()
            | JsonValueKind.Null -> nan
            | _ -> raise (FormatException $"{excerpt (value.GetRawText())} is not a number")

        let label value =
            match real value with
            | whole when whole = float (int whole) -> int whole
            | other -> raise (FormatException $"the label {number other} is not a whole number")

        let center (value: JsonElement) =
            if value.ValueKind = JsonValueKind.Null then
                null
            else
                items "a centre" real value

        match reply.TryGetProperty "error" with
        | true, why when why.ValueKind <> JsonValueKind.Null -> Refused(excerpt (string why))
        | _ ->
            let labels = items "\"labels\"" label (field "labels")
            let centers = items "\"centers\"" center (field "centers")
            Replied(Reply(labels, centers, real (field "cost")))

    let read (line: string) =
        let nonsense why =
            Broke $"a line that is no reply, as {why}: {excerpt line}"

        try
            use document = JsonDocument.Parse(notFinite.Replace(line, "null"))

            if document.RootElement.ValueKind = JsonValueKind.Object then
                readReply document.RootElement
            else
                nonsense "it is not a JSON object"
        with
        | :? JsonException
        | :? InvalidOperationException -> nonsense "it is not JSON"
        | :? FormatException as error -> nonsense error.Message
