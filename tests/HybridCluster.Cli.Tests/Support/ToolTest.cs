using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using HybridCluster.IO;

namespace HybridCluster.Cli.Tests;

/// <summary>What a run of a program left behind.</summary>
public sealed record Outcome(int Code, string Output, string Error);

/// <summary>
/// Runs the real tool, as a process of its own, in a scratch folder that holds the sample as shops.csv.
/// </summary>
public abstract class ToolTest : IDisposable
{
    protected static readonly string Launcher = Path.Combine(
        AppContext.BaseDirectory,
        OperatingSystem.IsWindows() ? "HybridCluster.Cli.exe" : "HybridCluster.Cli"
    );

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("hybridcluster-tests-");

    protected ToolTest() =>
        File.Copy(Path.Combine(Prerequisite.RepositoryRoot, "samples", "shops.csv"), PathOf("shops.csv"));

    protected Dataset Shops => Load("shops.csv");

    protected string[] FileNames => [.. folder.GetFiles().Select(file => file.Name).Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static double[] Numbers(JsonElement array) =>
        [
            .. array
                .EnumerateArray()
                .SelectMany(item => item.ValueKind == JsonValueKind.Array ? Numbers(item) : [item.GetDouble()]),
        ];

    protected static double[] Values(Dataset data)
    {
        double[] values = new double[data.Rows * data.Columns];
        for (int row = 0; row < data.Rows; row++)
            data.CopyRow(row, values.AsSpan(row * data.Columns));
        return values;
    }

    protected static int[] Integers(string lines) =>
        [.. lines.TrimEnd('\n').Split('\n').Select(line => int.Parse(line, CultureInfo.InvariantCulture))];

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end.");
            }
            return new(process.ExitCode, output.Result, error.Result);
        }
    }

    protected string PathOf(string name) => Path.Combine(folder.FullName, name);

    protected void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    protected string Read(string name) => File.ReadAllText(PathOf(name));

    protected Dataset Load(string name)
    {
        using var loaded = DataFile.Read(PathOf(name));
        return loaded.Data;
    }

    protected Process Start(
        string program,
        IEnumerable<string> arguments,
        string input = "",
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These runs are short and not compiled ahead of time, so optimising their code would take most of their time.
        start.Environment["DOTNET_TC_QuickJit"] = "1";
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        var process = Process.Start(start)!;
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        return process;
    }

    /// <summary>Runs a command line, which is cut at its spaces.</summary>
    protected Outcome Run(string line, string input = "", params (string Name, string Value)[] environment) =>
        Finish(Start(Launcher, line.Split(' ', StringSplitOptions.RemoveEmptyEntries), input, environment));

    protected Outcome Succeed(string line, string input = "")
    {
        var outcome = Run(line, input);
        Assert.True(outcome.Code == 0, $"Exit code {outcome.Code}: {outcome.Error}");
        return outcome;
    }

    protected JsonElement Json(string line, string input = "") =>
        JsonElement.Parse(Succeed(line + " --json", input).Output);

    /// <summary>Checks that a command is refused as bad input, with these words and no result.</summary>
    protected void AssertRefused(string line, string words)
    {
        var outcome = Run(line);
        Assert.Contains(words, outcome.Error, StringComparison.Ordinal);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.DoesNotContain("   at ", outcome.Error, StringComparison.Ordinal);
    }
}

internal static class JsonExtensions
{
    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();
}
