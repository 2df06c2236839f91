using HybridCluster.Api;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Tests;

/// <summary>The linear-algebra libraries that every spectral test runs on.</summary>
internal static class Solvers
{
    private static readonly Dictionary<string, LinearAlgebra> Loaded = [];

    public static TheoryData<string> All => ["builtin", "openblas", "mkl"];

    /// <summary>HYBRIDCLUSTER_TEST_MKL, or what .ci/fetch-mkl leaves in the NuGet cache.</summary>
    public static string MklPath()
    {
        string cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        string path = Environment.GetEnvironmentVariable("HYBRIDCLUSTER_TEST_MKL")
            ?? Path.Combine(
                cache,
                "libtorch-cpu-linux-x64",
                "2.10.0",
                "runtimes",
                "linux-x64",
                "native",
                "libtorch_cpu.so"
            );
        Prerequisite.Require(File.Exists(path), "MKL (run .ci/fetch-mkl, or set HYBRIDCLUSTER_TEST_MKL)");
        return path;
    }

    public static LinearAlgebra Named(string value) =>
        LapackSearch.Find(variable => variable == "HYBRIDCLUSTER_LAPACK" ? value : null);

    public static LinearAlgebra Get(string solver)
    {
        lock (Loaded)
        {
            if (solver == "openblas")
                Prerequisite.Require(
                    System.Runtime.InteropServices.NativeLibrary.TryLoad("libopenblas.so.0", out _),
                    "OpenBLAS (libopenblas0)"
                );
            return Loaded.GetValueOrDefault(solver) ?? (Loaded[solver] = Named(solver == "mkl" ? MklPath() : solver));
        }
    }

    public static T On<T>(string solver, Dataset data, Func<CenteredPoints, T> use, int threads = 0)
    {
        using var context = CallContext.ToFit(
            data,
            Metric.Euclidean,
            Scaling.None,
            new(threads, null, new() { EagerThreads = threads > 1 }, default)
        );
        return use(CenteredPoints.Of(context.Problem, Get(solver)));
    }

    /// <summary>
    /// Rows far from zero whose scatter has exactly these eigenvalues, along directions that are returned too.
    /// </summary>
    public static (double[][] Rows, double[][] Directions) WithSpectrum(int rows, int columns, double[] values)
    {
        double[][] left = Orthonormal(values.Length, rows, centered: true);
        double[][] right = Orthonormal(values.Length, columns, centered: false);
        double[][] table = [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Repeat(3.0, columns).ToArray())];
        for (int j = 0; j < values.Length; j++)
        {
            for (int i = 0; i < rows; i++)
                DenseKernels.AddScaled(right[j], Math.Sqrt(values[j]) * left[j][i], table[i]);
        }
        return (table, right);
    }

    private static double[][] Orthonormal(int count, int length, bool centered)
    {
        var rng = new Rng((ulong)length);
        List<double[]> found = centered
            ?
            [
                [.. Enumerable.Repeat(1 / Math.Sqrt(length), length)],
            ]
            : [];
        for (int j = 0; j < count; j++)
        {
            double[] vector = [.. Enumerable.Range(0, length).Select(_ => rng.NextGaussian())];
            foreach (double[] earlier in found.Concat(found))
                DenseKernels.AddScaled(earlier, -DenseKernels.Dot(earlier, vector), vector);
            VectorKernels.Normalize(vector);
            found.Add(vector);
        }
        return [.. found.TakeLast(count)];
    }
}
