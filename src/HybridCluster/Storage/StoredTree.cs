using HybridCluster.Divisive;
using HybridCluster.Execution;

namespace HybridCluster.Storage;

/// <summary>A tree's nodes as the model file holds them.</summary>
internal static class StoredTree
{
    public static void Write(BinaryCodec bytes, TreeNodes nodes)
    {
        bytes.WriteArray<int>(nodes.Children);
        foreach (double[] normal in nodes.Normals)
            bytes.WriteArray<double>(normal);
        bytes.WriteArray<double>(nodes.Thresholds);
        bytes.WriteArray<double>(nodes.Costs);
        bytes.WriteArray<double>(nodes.Gains);
        bytes.WriteArray<double>(nodes.LeafWeights);
    }

    public static TreeNodes Read(BinaryCodec bytes)
    {
        int[] children = bytes.ReadArray<int>();
        double[][] normals = new double[children.Length / 2][];
        for (int split = 0; split < normals.Length; split++)
            normals[split] = bytes.ReadArray<double>();
        return new(
            children,
            normals,
            bytes.ReadArray<double>(),
            bytes.ReadArray<double>(),
            bytes.ReadArray<double>(),
            bytes.ReadArray<double>()
        );
    }
}
