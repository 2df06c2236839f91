using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Platforms;

/// <summary>
/// The runtime calls this before the tool's Main if DOTNET_STARTUP_HOOKS names this assembly. So the fits run on the
/// very files that were published, and an emulator starts only once. All results go to the current folder.
/// </summary>
internal static class StartupHook
{
    public static void Initialize()
    {
        bool integers = TileKernels.For(InstructionSets.Widest).HasIntegers;
        Console.Error.WriteLine(
            $"{RuntimeInformation.RuntimeIdentifier}, integer filters: {integers}, dot product: {Dp.IsSupported}"
        );
        bool widestOnly = Environment.GetEnvironmentVariable("WIDEST_KERNELS_ONLY") is not null;
        for (var set = widestOnly ? InstructionSets.Widest : 0; set <= InstructionSets.Widest; set++)
        {
            using var log = new FitLog($"kernels-{set.Name()}.txt");
            LibraryFits.Kernels(log, set);
        }
        if (widestOnly)
            return;
        using (var log = new FitLog("methods.txt"))
            LibraryFits.Methods(log);
        ToolCommands.Run();
    }
}
