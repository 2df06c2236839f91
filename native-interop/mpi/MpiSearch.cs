using System.Globalization;
using System.Runtime.InteropServices;

namespace HybridCluster.Cli;

/// <summary>What the launcher's environment says of MPI, and the library that goes with it.</summary>
internal static class MpiSearch
{
    public const string Variable = "HYBRIDCLUSTER_MPI";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    // MPICH, MVAPICH, Intel MPI, Cray's and Microsoft's share one binary interface.
    private static readonly string[] Mpich =
    [
        "libmpi.so.12",
        "libmpich.so.12",
        "libmpi_cray.so.12",
        "libmpi.12.dylib",
        "impi.dll",
        "msmpi.dll",
    ];

    /// <summary>How many ranks the launcher started, if it says.</summary>
    public static int? Launched => Number("OMPI_COMM_WORLD_SIZE") ?? Number("PMI_SIZE");

    /// <summary>The threads that are this rank's share of its machine.</summary>
    public static int ThreadShare
    {
        get
        {
            const string Processors = "/sys/devices/system/cpu";
            int machine = Directory.Exists(Processors)
                ? Array
                    .FindAll(Directory.GetDirectories(Processors, "cpu*"), name => char.IsAsciiDigit(name[^1]))
                    .Length
                : Environment.ProcessorCount;
            return Math.Clamp(
                machine / (Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? Number("MPI_LOCALNRANKS") ?? 1),
                1,
                Environment.ProcessorCount
            );
        }
    }

    public static nint Load()
    {
        TurnOffMemoryHooks();
        string[] names = Candidates();
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
                return library;
        }
        throw new InvalidInputException(
            $"--mpi needs an MPI library, and none of {string.Join(", ", names)} could be loaded. "
                + $"Install Open MPI or MPICH, or set {Variable} to the library's path."
        );
    }

    private static string[] Candidates()
    {
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named)
            return [named];
        if (Number("OMPI_COMM_WORLD_SIZE") is not null)
            return OpenMpi;
        return Number("PMI_SIZE") is not null ? [.. Mpich, .. OpenMpi] : [.. OpenMpi, .. Mpich];
    }

    // As UCX is loaded, it overwrites the first bytes of libc's mmap and munmap. A thread that is inside either at that
    // moment crashes, and the runtime's threads call both whenever they compile. UCX reads the C library's environment,
    // which .NET's own setter leaves alone. A value that the user has set stands.
    private static unsafe void TurnOffMemoryHooks()
    {
        if (!OperatingSystem.IsLinux())
            return;
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint address))
            return;
        var setenv = (delegate* unmanaged<byte*, byte*, int, int>)address;
        fixed (byte* name = "UCX_MEM_EVENTS"u8)
        fixed (byte* value = "no"u8)
            setenv(name, value, 0);
    }

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out int number)
        && number > 0
            ? number
            : null;
}
