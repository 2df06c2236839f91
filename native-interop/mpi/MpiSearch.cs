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

    /// <summary>How many tasks Slurm's srun started. A batch script, which is one process, does not count.</summary>
    public static int? SlurmTasks
    {
        get
        {
            bool inStep = Environment.GetEnvironmentVariable("SLURM_STEP_ID") is not null || Number("SLURM_PROCID") > 0;
            return Number("SLURM_STEP_NUM_TASKS") ?? (inStep ? Number("SLURM_NTASKS") : null);
        }
    }

    /// <summary>The threads that this rank takes: its share of the machine, as far as it may run there.</summary>
    public static int ThreadShare => Math.Clamp(ProcessorShare, 1, Environment.ProcessorCount);

    /// <summary>The machine's processors for each of the ranks on it.</summary>
    public static int ProcessorShare
    {
        get
        {
            const string Processors = "/sys/devices/system/cpu";
            int machine = Environment.ProcessorCount;
            if (Directory.Exists(Processors))
                machine = Directory.GetDirectories(Processors, "cpu*").Count(name => char.IsAsciiDigit(name[^1]));
            return machine / (Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? Number("MPI_LOCALNRANKS") ?? 1);
        }
    }

    /// <summary>
    /// Whether Open MPI has bound this rank to fewer processors than its share, so that some stay idle.
    /// </summary>
    public static bool IsConfinedByOpenMpi
    {
        get
        {
            if (Number("OMPI_COMM_WORLD_SIZE") is null || ThreadShare >= ProcessorShare || !OperatingSystem.IsLinux())
                return false;

            // Open MPI 4 says so. Otherwise, a limit that the launcher has too is a container's or a scheduler's.
            return Number("OMPI_MCA_orte_bound_at_launch") is not null || IsMoreConfinedThanParent();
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

    private static bool IsMoreConfinedThanParent()
    {
        const string Allowed = "Cpus_allowed_list:";
        return Status("self", "PPid:") is { } parent
            && Status(parent, Allowed) is { } parentsProcessors
            && parentsProcessors != Status("self", Allowed);
    }

    /// <summary>A line of what Linux says of a process; null if it does not.</summary>
    private static string? Status(string process, string key)
    {
        try
        {
            string[] lines = File.ReadAllLines($"/proc/{process}/status");
            return Array.Find(lines, line => line.StartsWith(key, StringComparison.Ordinal))?[key.Length..].Trim();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out int number)
        && number > 0
            ? number
            : null;
}
