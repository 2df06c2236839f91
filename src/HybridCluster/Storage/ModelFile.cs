using HybridCluster.Distances;
using HybridCluster.Execution;

namespace HybridCluster.Storage;

/// <summary>
/// The model file, as docs/model-file.md lays it out. Nothing is made of what was read until the checksum holds.
/// </summary>
/// <param name="Model">The model.</param>
/// <param name="Notes">Texts of the form key=value that the tool keeps with it. They change no prediction.</param>
internal sealed record ModelFile(StoredModel Model, IReadOnlyList<string> Notes)
{
    public const int Version = 2;

    private const string Flat = "flat";
    private const string Tree = "tree";

    // As in PNG, the first byte and the line ends show up a transfer in text mode.
    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'H', (byte)'C', (byte)'M', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public static ModelFile Read(string path, IBregmanGenerator? generator)
    {
        using var stream = File.OpenRead(path);
        var file = Read(stream, path, generator);
        return stream.ReadByte() < 0 ? file : throw new BinaryCodec(stream, path).Damaged("more bytes follow its end");
    }

    public static ModelFile Read(Stream stream, string source, IBregmanGenerator? generator)
    {
        var bytes = new BinaryCodec(stream, source);
        Span<byte> magic = stackalloc byte[Magic.Length];
        if (!bytes.TryRead(magic) || !magic.SequenceEqual(Magic))
            throw new InvalidInputException(
                $"{source} is not a HybridCluster model. "
                    + "Give one that was saved by ClusterModel.Save or 'hybridcluster fit --model'."
            );
        int version = bytes.ReadInt();
        if (version > Version)
            throw new InvalidInputException(
                $"{source} is a model of format version {version}, but this HybridCluster reads up to version "
                    + $"{Version}. Update it."
            );
        bytes.Require(version >= 1, "its version is impossible");

        string kind = bytes.ReadText();
        bytes.Require(kind is Flat or Tree, "it is neither flat nor a tree");
        string[] notes = bytes.ReadTexts();
        var preprocessing = new StoredPreprocessing(bytes);
        double[] centers = bytes.ReadArray<double>();
        var tree = kind == Tree ? StoredTree.Read(bytes) : null;
        double outlierDistance = tree is null ? bytes.ReadDouble() : double.PositiveInfinity;
        double[] means = version >= 2 ? bytes.ReadArray<double>() : [];
        bytes.Require(bytes.Checksum == bytes.ReadInt(), "its checksum does not match");

        var measured = preprocessing.Restore(source, generator);
        bytes.Require(!double.IsNaN(outlierDistance), "its outlier distance is not a number");
        var table = preprocessing.Table(centers, "centres");
        bytes.Require(table.Count > 0, "it has no centres");
        bytes.Require(tree is null || measured.Distance is Euclidean, "a tree's metric must be euclidean");
        bytes.Require(preprocessing.Table(means, "training means").Count <= 1, "it has too many training means");
        measured = measured with { TrainingMeans = means.Length > 0 ? means : null };
        return new(new(measured, table) { Tree = tree, OutlierDistance = outlierDistance }, notes);
    }

    public void Write(Stream stream)
    {
        var bytes = new BinaryCodec(stream, "");
        bytes.WriteRaw(Magic);
        double[]? means = Model.Preprocessing.TrainingMeans;

        // The oldest version that holds it all, so that older programs read as many models as they can.
        int version = means is null && Model.Preprocessing.Distance is not Precomputed ? 1 : 2;
        bytes.Write(version);
        bytes.Write(Model.Tree is null ? Flat : Tree);
        bytes.Write(Notes);
        StoredPreprocessing.Write(bytes, Model.Preprocessing);
        bytes.WriteArray<double>(Model.Centers.Values);
        if (Model.Tree is null)
            bytes.Write(Model.OutlierDistance);
        else
            StoredTree.Write(bytes, Model.Tree);
        if (version >= 2)
            bytes.WriteArray<double>(means);
        bytes.Write(bytes.Checksum);
    }
}
