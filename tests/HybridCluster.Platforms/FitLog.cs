using System.Runtime.InteropServices;

namespace HybridCluster.Platforms;

/// <summary>A line for each fit: its cost to the last bit, and digests of its labels and of its model file.</summary>
internal sealed class FitLog(string path) : IDisposable
{
    private readonly StreamWriter writer = new(path) { NewLine = "\n" };

    public void Add(string name, Dataset data, ClusteringResult fit)
    {
        using var model = new MemoryStream();
        fit.Model.Save(model);
        double[] row = new double[data.Columns];
        data.CopyRow(data.Rows / 2, row);
        writer.WriteLine(
            $"{name}: cost {fit.Cost:R}, {fit.Iterations} iterations, labels {Digest(fit.Labels)}, "
                + $"model {Digest(model.ToArray())}, predicted {Digest(fit.Model.Predict(data))} "
                + $"and {fit.Model.Predict(row)}"
        );
    }

    public void Dispose() => writer.Dispose();

    // FNV-1a. The hashes of .NET need OpenSSL, which the emulated Arm lacks.
    private static string Digest<T>(T[] values)
        where T : unmanaged
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte value in MemoryMarshal.AsBytes(values.AsSpan()))
            hash = (hash ^ value) * 0x100000001B3;
        return $"{hash:x16}";
    }
}
