/// hybridcluster-verify end to end, on programs that misbehave.
module HybridCluster.Props.Tool

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open Xunit
open HybridCluster.Laws

let private verify (arguments: string list) =
    let tool = Path.Combine(AppContext.BaseDirectory, "hybridcluster-verify.dll")

    use run =
        Process.Start(
            ProcessStartInfo("dotnet", tool :: arguments, RedirectStandardOutput = true, RedirectStandardError = true)
        )

    let errors = run.StandardError.ReadToEndAsync()
    let output = run.StandardOutput.ReadToEnd()
    run.WaitForExit()
    run.ExitCode, output, errors.Result

let private onScript (script: string) (options: string list) =
    Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.")
    verify (options @ [ "--"; "sh"; "-c"; script ])

[<Theory>]
[<InlineData("", "Name the program")>]
[<InlineData("--method elkan -- cat", "--method takes lloyd or hartigan")>]
[<InlineData("--cases 0 -- cat", "--cases takes")>]
[<InlineData("--colour -- cat", "no option --colour")>]
[<InlineData("-- no-such-program", "Cannot start no-such-program")>]
let ``Bad usage has exit code 2`` (arguments: string) (message: string) =
    let code, output, errors =
        verify (List.ofArray (arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)))

    Assert.Equal((2, ""), (code, output))
    Assert.Contains(message, errors)

[<Theory>]
[<InlineData("echo out of memory >&2; exit 3", "exit code 3; its standard error ends: out of memory")>]
[<InlineData("yes hello", "it is not JSON: hello")>]
[<InlineData("cat", "it has no \"labels\"")>]
[<InlineData("tr '\\0' x </dev/zero", "it is not JSON: xxx")>]
[<InlineData("while read -r line; do echo '{\"error\": \"never\"}'; done", "the error \"never\"")>]
[<InlineData("read -r line; echo '{\"labels\": [], \"centers\": [], \"cost\": 0}'", " labels")>]
let ``A program that gives no answer is reported, with a request that replays it`` (script: string) (message: string) =
    let code, output, _ = onScript script [ "--json"; "--cases"; "5" ]
    let answers = JsonElement.Parse(output).GetProperty("laws").[0]
    Assert.Equal(1, code)
    Assert.False(answers.GetProperty("held").GetBoolean())
    Assert.Contains(message, $"""{answers.GetProperty "expected"} {answers.GetProperty "got"}""")
    Assert.InRange(answers.GetProperty("request").GetProperty("rows").GetArrayLength(), 1, 12)

[<Fact>]
let ``A program that hangs is ended and reported`` () =
    let code, output, _ = onScript "sleep 600; true" [ "--timeout"; "0.1" ]
    Assert.Equal(1, code)
    Assert.Contains("none within 0.1 s", output)

[<Theory>]
[<InlineData("echo '{}'; echo done", true)>]
[<InlineData("echo '{}'; echo done >&2", false)>]
let ``A second line for one request is pointed out`` (reply: string) (isSurplus: bool) =
    let code, _, errors =
        onScript $"while read -r line; do {reply}; done" [ "--cases"; "1" ]

    Assert.Equal((1, isSurplus), (code, errors.Contains "The second line is: done"))

[<Fact>]
let ``A centre without rows may be written in any of the usual ways`` () =
    for center in [ "[NaN, nan]"; "[\"NaN\", \"NA\"]"; "[null, -Infinity]"; "null" ] do
        match Protocol.read $"""{{"labels": [0.0], "centers": [[1, 2e0], {center}], "cost": 0, "error": null}}""" with
        | Replied reply -> Assert.Equal<float>([| 1.0; 2.0 |], reply.Centers[0])
        | other -> Assert.Fail $"{center}: {other}"
