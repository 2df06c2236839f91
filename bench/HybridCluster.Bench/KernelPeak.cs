using System.Runtime.CompilerServices;
using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Bench;

/// <summary>
/// A whole search (packing, product, argmin and near ties) on one thread, beside a loop of nothing but fused
/// multiply-adds.
/// </summary>
internal static class KernelPeak
{
    private const int Rows = 8192;
    private const int Steps = 10_000_000;

    private static float sink;

    public static void Run()
    {
        var set = InstructionSets.Chosen;
        Action peak = set switch
        {
            InstructionSet.Avx512 => Peak<Lanes512>,
            InstructionSet.Avx2 => Peak<Lanes256>,
            InstructionSet.Vector128 => Peak<Lanes128>,
            _ => Peak<Lanes32>,
        };
        foreach (var (columns, k) in new[] { (784, 1024), (784, 256), (128, 256), (16, 64), (784, 10) })
        {
            float[] values = Harness.Noise(Rows * columns);
            var centers = new Centers(Array.ConvertAll(values[..(k * columns)], value => value / 4.0), columns);
            ProductKind[] kinds = [ProductKind.Floats, ProductKind.Pairs, ProductKind.Bytes];
            var contexts = Array.ConvertAll(kinds, kind => Open(values, columns, kind));
            var searches = Array.ConvertAll(contexts, context => new NearestSearch(
                context.Problem,
                context.Problem.Measure(centers),
                1
            ));
            double[] seconds = Harness.Race(15, [peak, .. searches.Select(search => (Action)(() => search.Label()))]);
            double top = 12.0 * Steps * TileKernels.For(set).Lanes / seconds[0];
            double work = 2.0 * Rows * columns * k;
            var shares = kinds.Select((kind, side) => $"{kind} {work / seconds[side + 1] / top:P0}");
            Console.WriteLine(
                $"{set.Name()}, {columns} columns, k = {k}: peak {top / 1e9:F0} GFLOP/s; " + string.Join(", ", shares)
            );
            Array.ForEach(searches, search => search.Dispose());
            Array.ForEach(contexts, context => context.Dispose());
        }
        GC.KeepAlive(sink);
    }

    private static CallContext Open(float[] values, int columns, ProductKind kind) =>
        CallContext.ToFit(
            Dataset.Dense(values, columns),
            Metric.Euclidean,
            Scaling.None,
            new(1, null, new() { Product = kind, KeepRows = true }, default)
        );

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Peak<V>()
        where V : struct, ILanes<V>
    {
        V x = V.All(sink * 0 + 1e-9f);
        V a = V.All(1);
        V b = V.All(2);
        V c = V.All(3);
        V d = V.All(4);
        V e = V.All(5);
        V f = V.All(6);
        V g = V.All(7);
        V h = V.All(8);
        V i = V.All(9);
        V j = V.All(10);
        V k = V.All(11);
        V l = V.All(12);
        for (int step = 0; step < Steps; step++)
        {
            V.AddProduct(x, x, ref a);
            V.AddProduct(x, x, ref b);
            V.AddProduct(x, x, ref c);
            V.AddProduct(x, x, ref d);
            V.AddProduct(x, x, ref e);
            V.AddProduct(x, x, ref f);
            V.AddProduct(x, x, ref g);
            V.AddProduct(x, x, ref h);
            V.AddProduct(x, x, ref i);
            V.AddProduct(x, x, ref j);
            V.AddProduct(x, x, ref k);
            V.AddProduct(x, x, ref l);
        }
        sink = V.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
