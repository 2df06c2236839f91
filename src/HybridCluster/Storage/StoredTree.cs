using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Divisive;
using HybridCluster.Execution;

namespace HybridCluster.Storage;

/// <summary>A tree's nodes as the model file holds them. Making one reads them.</summary>
internal sealed class StoredTree(BinaryCodec bytes)
{
    private readonly TreeNodes nodes = Read(bytes);

    public static void Write(BinaryCodec bytes, TreeNodes nodes)
    {
        bytes.WriteArray<int>(nodes.Children);
        foreach (
            double[] values in (double[][])
                [.. nodes.Normals, nodes.Thresholds, nodes.Costs, nodes.Gains, nodes.LeafWeights]
        )
            bytes.WriteArray<double>(values);
    }

    public TreeModel Restore(Preprocessing preprocessing, Centers centers)
    {
        bytes.Require(preprocessing.Distance is Euclidean, "a tree's metric must be euclidean");
        return new(preprocessing, centers, nodes);
    }

    private static TreeNodes Read(BinaryCodec bytes)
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
