using System.Buffers.Binary;
using System.IO.Compression;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class ModelFileTests
{
    private static readonly Dataset Positive = Table(Map(Blobs(60, 3, 4, 4, seed: 1), value => Math.Exp(value / 3)))
        .WithColumnNames(["größe", "a,\"b\"", ""]);

    public static TheoryData<string, Scaling> Spaces =>
        new()
        {
            { "euclidean", Scaling.None },
            { "euclidean", Scaling.ZScore },
            { "cosine", Scaling.TfIdf },
            { "manhattan", Scaling.Range },
            { "kl", Scaling.L1 },
            { "itakura-saito", Scaling.L2 },
            { "mahalanobis", Scaling.ZScore },
        };

    [Theory]
    [MemberData(nameof(Spaces))]
    public void A_flat_model_comes_back_to_the_bit(string metric, Scaling scaling)
    {
        var model = Fit(
            new()
            {
                Metric = Metric.Named.Single(known => known.Name == metric),
                Scaling = scaling,
                OutlierShare = 0.1,
            }
        );
        var loaded = AssertSame(model, Load(Bytes(model)));
        Assert.Same(model.Metric, loaded.Metric);
        Assert.Equal(6, loaded.Predict(Positive).Count(label => label == -1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public void A_tree_comes_back_to_the_bit(int k)
    {
        var tree = DivisiveClustering.Fit(Positive, new() { K = k, Scaling = Scaling.ZScore }).Model;
        var loaded = AssertSame(tree, Load(Bytes(tree)));
        Assert.Equal(tree.ToLinkage(), loaded.ToLinkage());
        Assert.Equivalent(tree.Splits, loaded.Splits, strict: true);
        AssertSame(tree.Cut((k + 1) / 2), loaded.Cut((k + 1) / 2));
    }

    [Fact]
    public void A_model_remembers_its_metric()
    {
        var model = (KMeansModel)Load(
            Bytes(KMeans.Fit(Table([1, 0], [0, 1]), 2, new() { Metric = Metric.Cosine }).Model)
        );
        Assert.Equal(0.004963, model.Distances(Table([10, 1])).Min(), 6);
        Assert.Null(model.ColumnNames);
    }

    [Fact]
    public void The_callers_matrix_survives_for_later_fits()
    {
        var model = Fit(new() { Metric = Metric.MahalanobisWith([2, 1, 0, 1, 3, 0, 0, 0, 5]) });
        AssertSame(model, Fit(new() { Metric = AssertSame(model, Load(Bytes(model))).Metric }));
    }

    [Fact]
    public void Whitening_of_constant_columns_and_scaling_of_sparse_rows_come_back()
    {
        var constant = KMeans.Fit(Table([1, 2], [1, 2]), 1, new() { Metric = Metric.Mahalanobis }).Model;
        Assert.Equal([0], ((KMeansModel)Load(Bytes(constant))).Distances(Table([5, 5])));
        var sparse = KMeans.Fit(Sparse(RowsOf(Positive)), 3, new() { Scaling = Scaling.ZScore }).Model;
        AssertSame(sparse, Load(Bytes(sparse)));
    }

    [Fact]
    public void A_divergence_of_the_callers_must_be_handed_over_again()
    {
        var model = Fit(new() { Metric = Metric.Bregman(new Quartic()) });
        AssertRefused(Bytes(model), "Hand the same generator");
        AssertSame(model, ClusterModel.Load(new MemoryStream(Bytes(model)), new Quartic()));
    }

    [Fact]
    public void Large_models_follow_one_another_in_a_stream_that_cannot_seek()
    {
        ClusterModel[] models =
        [
            KMeans.Fit(Table(Blobs(3, 100_001, 3, 1, seed: 2)), 3, new() { Refinement = Refinement.Lloyd }).Model,
            Fit(new()),
        ];
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
            Array.ForEach(models, model => model.Save(gzip));
        using var unpacked = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        Assert.All(models, model =>
            Assert.Equal(model.Centers.ToArray(), ClusterModel.Load(unpacked).Centers.ToArray())
        );
    }

    [Theory]
    [InlineData("flat-1.model")]
    [InlineData("tree-1.model")]
    [InlineData("flat-2.model")]
    public void Every_changed_bit_and_every_cut_is_refused(string fixture)
    {
        byte[] whole = File.ReadAllBytes(Fixture(fixture));
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        for (int bit = 0; bit < 8 * whole.Length; bit++)
        {
            byte[] changed = [.. whole];
            changed[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.Throws<InvalidInputException>(() => Load(changed));
        }
        Assert.True(GC.GetAllocatedBytesForCurrentThread() - allocated < 500_000_000, "A false length was believed.");
        for (int length = 0; length < whole.Length; length++)
            AssertRefused(whole[..length], length < 8 ? "not a HybridCluster model" : "ends too soon");
    }

    [Theory]
    [InlineData("flat-1.model")]
    [InlineData("tree-1.model")]
    [InlineData("flat-2.model")]
    public void Nonsense_with_a_true_checksum_is_refused_or_harmless(string fixture)
    {
        byte[] whole = File.ReadAllBytes(Fixture(fixture));
        var faults = Enumerable
            .Range(0, 3 * (whole.Length - 4))
            .Select(trial =>
            {
                byte[] changed = [.. whole];
                changed[trial / 3] = ((byte[])[0, 1, 0xFF])[trial % 3];
                BinaryPrimitives.WriteUInt32LittleEndian(changed.AsSpan(^4), Crc32C(changed.AsSpan(..^4)));
                return Record.Exception(() => Load(changed).Predict([1.0, 2]));
            })
            .ToList();
        Assert.Contains(null, faults);
        Assert.All(faults.OfType<Exception>(), fault => Assert.IsType<InvalidInputException>(fault));
    }

    [Fact]
    public void A_newer_format_is_refused_by_name()
    {
        byte[] bytes = Bytes(Fit(new()));
        bytes[8] = 3;
        AssertRefused(bytes, "format version 3");
    }

    // Two rows, (0, 0) and (4, 30), each its own cluster, with the range scaling.
    [Theory]
    [InlineData("flat-1.model", typeof(KMeansModel))]
    [InlineData("tree-1.model", typeof(TreeModel))]
    [InlineData("flat-2.model", typeof(KMeansModel))]
    [InlineData("tree-2.model", typeof(TreeModel))]
    public void Files_of_every_version_load(string fixture, Type kind)
    {
        double[] means = fixture.Contains('2') ? [2, 15] : [];
        var model = ClusterModel.Load(Fixture(fixture));
        Assert.Equal(means, model.TrainingMeans.ToArray());
        Assert.Equal(means, Load(Bytes(model)).TrainingMeans.ToArray());
        Assert.IsType(kind, model);
        Assert.Equal((Metric.Euclidean, Scaling.Range), (model.Metric, model.Scaling));
        Assert.Equal(["x", "y"], model.ColumnNames);
        Assert.Equal([0, 0, 4, 30], model.Centers.ToArray());
        Assert.Equal([1, 0], model.Predict(Table([4, 3], [0, 27])));
    }

    [Theory]
    [InlineData("flat-1.model")]
    [InlineData("tree-1.model")]
    public void Training_means_are_unscaled_and_unweighted_and_raise_the_version(string fixture)
    {
        var model = ClusterModel.Load(Fixture(fixture));
        var training = Table([0, 0], [4, 30], [5, 3]).WithWeights((double[])[1, 7, 0]);
        var withMeans = model.WithTrainingMeans(training);
        Assert.Equal([3, 11], withMeans.TrainingMeans.ToArray());
        Assert.Equal(model.Predict(training), withMeans.Predict(training));
        Assert.Equal((1, 2), (Bytes(model)[8], Bytes(withMeans)[8]));
        Assert.Throws<InvalidInputException>(() => model.WithTrainingMeans(Table([1, 2, 3])));
    }

    [Fact]
    public void Saving_replaces_a_file_whole_or_not_at_all()
    {
        var folder = Directory.CreateTempSubdirectory("hybridcluster-tests-");
        try
        {
            string path = Path.Combine(folder.FullName, "a.model");
            var model = Fit(new());
            File.WriteAllText(path, new string('x', 10_000));
            model.Save(path);
            AssertSame(model, ClusterModel.Load(path));
            Assert.NotNull(Record.Exception(() => model.Save(folder.CreateSubdirectory("taken").FullName)));
            Assert.Equal([path], Directory.GetFiles(folder.FullName));

            File.AppendAllText(path, "x");
            Assert.Contains(
                "more bytes",
                Assert.Throws<InvalidInputException>(() => ClusterModel.Load(path)).Message,
                StringComparison.Ordinal
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Fixture(string name) =>
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "HybridCluster.Tests", "Models", "Fixtures", name);

    private static KMeansModel Fit(KMeansOptions options) =>
        KMeans.Fit(Positive, 4, options with { Refinement = Refinement.Lloyd }).Model;

    private static ClusterModel Load(byte[] bytes) => ClusterModel.Load(new MemoryStream(bytes));

    private static byte[] Bytes(ClusterModel model)
    {
        var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private static T AssertSame<T>(T model, ClusterModel other)
        where T : ClusterModel
    {
        var loaded = Assert.IsType<T>(other);
        Assert.Equal(Bytes(model), Bytes(loaded));
        Assert.Equal(model.ColumnNames, loaded.ColumnNames);
        Assert.Equal(model.Centers.ToArray(), loaded.Centers.ToArray());
        Assert.Equal(model.Predict(Positive), loaded.Predict(Positive));
        Assert.Equal((model as KMeansModel)?.Distances(Positive), (loaded as KMeansModel)?.Distances(Positive));
        return loaded;
    }

    private static void AssertRefused(byte[] bytes, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidInputException>(() => Load(bytes)).Message,
            StringComparison.Ordinal
        );

    // Bit by bit, from Castagnoli's polynomial.
    private static uint Crc32C(ReadOnlySpan<byte> bytes)
    {
        uint remainder = uint.MaxValue;
        foreach (byte value in bytes)
        {
            remainder ^= value;
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ ((remainder & 1) * 0x82F63B78);
        }
        return ~remainder;
    }

    private sealed class Quartic : IBregmanGenerator
    {
        public double Value(ReadOnlySpan<double> point) => point.ToArray().Sum(value => Math.Pow(value, 4));

        public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            for (int column = 0; column < point.Length; column++)
                gradient[column] = 4 * Math.Pow(point[column], 3);
        }
    }
}
