namespace HybridCluster;

/// <summary>A tree's nodes as the model file holds them. Making one reads them.</summary>
internal sealed class StoredTree(ModelBytes bytes)
{
    private readonly TreeNodes nodes = Read(bytes);

    public static void Write(ModelBytes bytes, TreeNodes nodes)
    {
        bytes.WriteArray<int>(nodes.Children);
        foreach (
            double[] values in (double[][])
                [.. nodes.Normals, nodes.Thresholds, nodes.Costs, nodes.Gains, nodes.LeafWeights]
        )
            bytes.WriteArray<double>(values);
    }

    public TreeModel Restore(Space space, Centers centers)
    {
        bytes.Require(space.Geometry is Euclidean, "a tree's metric must be euclidean");
        return new(space, centers, nodes);
    }

    private static TreeNodes Read(ModelBytes bytes)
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
