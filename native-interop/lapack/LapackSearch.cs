using System.Runtime.InteropServices;

namespace HybridCluster.Spectral;

/// <summary>Finds the linear-algebra library at run time. A library is never unloaded.</summary>
internal static class LapackSearch
{
    private const string Variable = "HYBRIDCLUSTER_LAPACK";

    private static readonly Lazy<LinearAlgebra> Found = new(() => Find(Environment.GetEnvironmentVariable));

    public static LinearAlgebra Chosen => Found.Value;

    private static string[] MklFiles
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return ["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll"];
            if (OperatingSystem.IsMacOS())
                return ["libmkl_rt.dylib", "libmkl_rt.2.dylib", "libmkl_rt.1.dylib"];
            return ["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1"];
        }
    }

    // As in a NuGet runtime identifier.
    private static string SystemName
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return "win";
            return OperatingSystem.IsMacOS() ? "osx" : "linux";
        }
    }

    /// <summary>The library that the given environment variables lead to.</summary>
    public static LinearAlgebra Find(Func<string, string?> environment)
    {
        string name = environment(Variable)?.Trim() ?? "";
        if (name.Equals("builtin", StringComparison.OrdinalIgnoreCase))
            return LinearAlgebra.BuiltIn;
        bool mkl = name.Length == 0 || name.Equals("mkl", StringComparison.OrdinalIgnoreCase);
        string? missing = null;
        var candidates = mkl ? MklPlaces(environment) : [name, $"lib{name}.so.0", $"lib{name}.so.3", $"lib{name}.dll"];
        foreach (string candidate in candidates)
        {
            // The assembly's own probing knows the native assets of NuGet packages, and adds the platform's prefix and
            // suffix.
            if (
                !NativeLibrary.TryLoad(candidate, out nint library)
                && !NativeLibrary.TryLoad(candidate, typeof(LapackSearch).Assembly, null, out library)
            )
                continue;
            missing = Lapack.MissingRoutine(library);
            if (missing is null)
                return new Lapack(library, Path.GetFileName(candidate));
        }
        if (name.Length == 0)
            return LinearAlgebra.BuiltIn;
        string cause = missing is null ? "no such library could be loaded" : $"that library has no routine {missing}";
        throw new InvalidInputException(
            $"{Variable} is '{name}', but {cause}. "
                + "Set it to builtin, or to the name or path of MKL, OpenBLAS or another LAPACK."
        );
    }

    // Beside the program and where MKL.NET's runtime packages put it; where the environment points; the system's path;
    // oneAPI's default.
    private static List<string> MklPlaces(Func<string, string?> environment)
    {
        string oneApi = environment("ONEAPI_ROOT")
            ?? (OperatingSystem.IsWindows() ? $"{environment("ProgramFiles(x86)")}/Intel/oneAPI" : "/opt/intel/oneapi");
        var places = new List<string>();
        AddExisting(
            places,
            AppContext.BaseDirectory,
            "",
            $"runtimes/{SystemName}-{(Environment.Is64BitProcess ? "x64" : "x86")}/native"
        );
        AddExisting(places, environment("MKLROOT"), "lib", "lib/intel64", "bin", "redist/intel64");
        places.AddRange(MklFiles);
        AddExisting(places, $"{oneApi}/mkl/latest", "lib", "lib/intel64", "bin", "redist/intel64");
        return places;
    }

    private static void AddExisting(List<string> places, string? root, params string[] folders)
    {
        if (root is null || !Path.IsPathFullyQualified(root))
            return;
        foreach (string folder in folders)
        {
            foreach (string file in MklFiles)
            {
                string path = Path.Combine(root, folder, file);
                if (File.Exists(path))
                    places.Add(path);
            }
        }
    }
}
