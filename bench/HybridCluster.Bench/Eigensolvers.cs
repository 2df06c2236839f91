using HybridCluster.Data;
using HybridCluster.Spectral;

namespace HybridCluster.Bench;

/// <summary>
/// The built-in eigensolver against the library that HYBRIDCLUSTER_LAPACK names, at the tight bound's sizes.
/// </summary>
internal static class Eigensolvers
{
    public static void Run()
    {
        var library = LinearAlgebra.Chosen;
        if (library == LinearAlgebra.BuiltIn)
        {
            Console.WriteLine("No LAPACK was found: set HYBRIDCLUSTER_LAPACK to the path that .ci/fetch-mkl prints.");
            return;
        }
        foreach (int order in new[] { 24, 60, 120, 200, 312, 600 })
        {
            var matrix = new Centers(Array.ConvertAll(Harness.Noise(order * order), value => (double)value), order);
            foreach (bool vectors in new[] { false, true })
            {
                double[] seconds = Harness.Race(
                    Math.Max(3, 3000 / order),
                    () => LinearAlgebra.BuiltIn.Eigen(matrix.Clone(), vectors, default),
                    () => library.Eigen(matrix.Clone(), vectors, default)
                );
                string task = vectors ? "vectors" : "values";
                Console.WriteLine(
                    $"order {order}, {task}: {seconds[0] / seconds[1]:F2} times the time of {library.Name}"
                );
            }
        }
    }
}
