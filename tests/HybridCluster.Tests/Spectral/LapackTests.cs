using System.Runtime.InteropServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Spectral;

namespace HybridCluster.Tests;

/// <summary>
/// Finding a library, calling it, and leaving it as it was. These run alone, since OpenBLAS's setting is the process's.
/// </summary>
[CollectionDefinition(nameof(LapackTests), DisableParallelization = true)]
[Collection(nameof(LapackTests))]
public unsafe class LapackTests
{
    public static TheoryData<string> All => Solvers.All;

    [Theory]
    [MemberData(nameof(All))]
    public void The_eigensolver_diagonalizes(string solver)
    {
        Assert.StartsWith(solver, Solvers.Get(solver).Name, StringComparison.Ordinal);
        var rng = new Rng(1);
        foreach (int n in new[] { 1, 2, 3, 7, 40 })
        {
            foreach (double density in new[] { 0, 0.1, 1 })
            {
                var matrix = new Centers(n, n);
                for (int v = 0; v < n * n; v++)
                    matrix[v / n][v % n] = matrix[v % n][v / n] = rng.NextDouble() < density ? rng.NextGaussian() : 0;
                var vectors = matrix.Clone();
                double[] values = Solvers.Get(solver).Eigen(vectors, vectors: true, default);
                Assert.Equal(values.OrderDescending(), values);
                for (int v = 0; v < n * n; v++)
                {
                    Assert.Equal(
                        values[v / n] * vectors[v / n][v % n],
                        DenseKernels.Dot(matrix[v % n], vectors[v / n]),
                        1e-12
                    );
                    Assert.Equal(v / n == v % n ? 1 : 0, DenseKernels.Dot(vectors[v % n], vectors[v / n]), 1e-13);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Matrices_of_any_shape_are_multiplied(string solver)
    {
        var rng = new Rng(1);
        foreach (var (rows, depth, columns) in new[] { (1, 1, 1), (5, 3, 9), (7, 300, 17) })
        {
            using AlignedMatrix left = Random(rows, depth + 2);
            using AlignedMatrix right = Random(depth + 2, columns);
            using AlignedMatrix product = Random(rows, columns);
            Solvers.Get(solver).Multiply(left, rows, right, depth, product);
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < columns; j++)
                    Assert.Equal(Enumerable.Range(0, depth).Sum(p => left[i][p] * right[p][j]), product[i][j], 1e-12);
            }
        }

        AlignedMatrix Random(int count, int length) =>
            AlignedMatrix.CopyOf(new([.. Enumerable.Range(0, count * length).Select(_ => rng.NextGaussian())], length));
    }

    [Theory]
    [InlineData("no-such-library", "no such library")]
    [InlineData("libm.so.6", "no routine dgesdd")]
    public void A_library_that_cannot_be_used_is_refused(string name, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The names are Linux's.");
        string message = Assert.Throws<InvalidInputException>(() => Solvers.Named(name)).Message;
        Assert.Contains($"HYBRIDCLUSTER_LAPACK is '{name}'", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("MKLROOT", "lib/intel64/libmkl_rt.so")]
    [InlineData("MKLROOT", "lib/libmkl_rt.so.3")]
    [InlineData("ONEAPI_ROOT", "mkl/latest/lib/libmkl_rt.so.2")]
    public void Mkl_is_found_where_oneApi_puts_it(string variable, string file)
    {
        Solvers.Get("mkl");
        var root = Directory.CreateTempSubdirectory();
        try
        {
            string link = Path.Combine(root.FullName, file);
            Directory.CreateDirectory(Path.GetDirectoryName(link)!);
            File.CreateSymbolicLink(link, Solvers.MklPath());
            Assert.StartsWith(
                "mkl 20",
                LapackSearch.Find(name => name == variable ? root.FullName : null).Name,
                StringComparison.Ordinal
            );
        }
        finally
        {
            root.Delete(recursive: true);
        }
    }

    [Fact]
    public void OpenBlas_keeps_the_hosts_thread_count()
    {
        var solver = Solvers.Get("openblas");
        nint library = NativeLibrary.Load("libopenblas.so.0");
        var get = (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "openblas_get_num_threads");
        ((delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads"))(2);
        int before = get();
        using (new LapackThreads(library).One())
            Assert.Equal(1, get());
        Fit(solver);
        Assert.Equal(before, get());
    }

    [Fact]
    public void Mkl_keeps_the_hosts_thread_count()
    {
        var solver = Solvers.Get("mkl");
        var swap = (delegate* unmanaged<int, int>)
            NativeLibrary.GetExport(NativeLibrary.Load(Solvers.MklPath()), "MKL_Set_Num_Threads_Local");
        int before = swap(3);
        Fit(solver);
        Assert.Equal(3, swap(before));
    }

    private static void Fit(LinearAlgebra solver) =>
        DivisiveClustering.Fit(
            Synthetic.Intermix(9, 0.5, columns: 60).Data,
            DivisiveOptions.Pddp with
            {
                K = 20,
                Threads = 3,
                Algebra = solver,
            }
        );
}
