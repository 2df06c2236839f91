using System.Diagnostics;
using System.IO.Compression;
using HybridCluster.Execution;
using HybridCluster.IO;

namespace HybridCluster.Bench;

internal static class Harness
{
    public const int FashionColumns = 784;

    /// <summary>
    /// The best time of each side. The sides take turns, so that a slow spell of the machine hits all.
    /// </summary>
    public static double[] Race(int rounds, params Action[] sides)
    {
        double[] best = [.. sides.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < rounds; round++)
        {
            for (int side = 0; side < sides.Length; side++)
            {
                long began = Stopwatch.GetTimestamp();
                sides[side]();
                best[side] = Math.Min(best[side], Stopwatch.GetElapsedTime(began).TotalSeconds);
            }
        }
        return best;
    }

    /// <summary>Fashion-MNIST's training images, from Debian's dataset-fashion-mnist.</summary>
    public static float[] Fashion()
    {
        using var unzipped = new GZipStream(
            File.OpenRead("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz"),
            CompressionMode.Decompress
        );
        using var bytes = new MemoryStream();
        unzipped.CopyTo(bytes);
        return Array.ConvertAll(bytes.ToArray()[16..], pixel => (float)pixel);
    }

    /// <summary>One of the public data sets beside the repository.</summary>
    public static Dataset Shared(string name, ReadOptions? options = null) =>
        DataFile.Read(Path.Combine("..", "shared", "data", name), options).Data;

    public static float[] Noise(int count)
    {
        var rng = new Rng(0);
        return [.. Enumerable.Range(0, count).Select(_ => (float)rng.NextGaussian())];
    }
}
