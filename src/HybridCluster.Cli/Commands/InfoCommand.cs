using System.Runtime.InteropServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Cli;

/// <summary>hybridcluster info.</summary>
internal static class InfoCommand
{
    public static Verb Verb =>
        new("info", "Show the instruction set, threads and linear-algebra library in use.")
        {
            Groups = [new("Options", CommonFlags.Json)],
            Notes = """
                Environment:
                  HYBRIDCLUSTER_ISA       Forces an instruction set: avx512, avx2, vector128 or scalar.
                  HYBRIDCLUSTER_LAPACK    builtin, or the name or path of MKL, OpenBLAS or another LAPACK.
                """,
            Run = Run,
        };

    public static string Version => typeof(KMeans).Assembly.GetName().Version!.ToString(3);

    public static string Isa => InstructionSets.Chosen.Name();

    public static string LinearAlgebra => Spectral.LinearAlgebra.Chosen.Name;

    /// <summary>Refuses a setting that cannot be honoured, before any work is done.</summary>
    public static void CheckEnvironment()
    {
        _ = Isa;
        if (Environment.GetEnvironmentVariable("HYBRIDCLUSTER_LAPACK") is not null)
            _ = LinearAlgebra;
    }

    private static int Run(Arguments arguments)
    {
        string runtime = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}";
        return Terminal.Print(
            arguments.Has(CommonFlags.Json)
                ? new Json()
                    .Add("version", Version)
                    .Add("isa", Isa)
                    .Add("widest_isa", InstructionSets.Widest.Name())
                    .Add("threads", Environment.ProcessorCount)
                    .Add("linear_algebra", LinearAlgebra)
                    .Add("runtime", runtime)
                    .ToString()
                : new Sheet()
                    .Line("Version", Version)
                    .Line("Instruction set", Isa)
                    .Line("Widest available", InstructionSets.Widest.Name())
                    .Line("Threads", $"{Environment.ProcessorCount}")
                    .Line("Linear algebra", LinearAlgebra)
                    .Line("Runtime", runtime)
                    .ToString()
        );
    }
}
