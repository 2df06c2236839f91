using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly Dataset Data = Table(Map(Blobs(600, 3, 9, 1.5, 4), Math.Abs));

    private static readonly KMeansOptions[] Methods =
    [
        new() { Refinement = Refinement.Lloyd, Restarts = 2 },
        new()
        {
            Refinement = Refinement.Lloyd,
            MovedShare = 0.01,
            Seeding = Seeding.RandomPartition,
        },
        new()
        {
            Refinement = Refinement.Lloyd,
            Metric = Metric.Manhattan,
            Tolerance = 1e-3,
        },
        new() { Refinement = Refinement.Hartigan, Metric = Metric.Cosine },
        new() { Refinement = Refinement.Online, Metric = Metric.KullbackLeibler },
        new() { Refinement = Refinement.MiniBatch, BatchSize = 64 },
        new() { Refinement = Refinement.Medoids },
        new() { Refinement = Refinement.Lloyd, OutlierShare = 0.05 },
        new(),
    ];

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public static TheoryData<int> MethodNumbers => [.. Enumerable.Range(0, Methods.Length)];

    private string Saved => Path.Combine(folder, "fit.checkpoint");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [MemberData(nameof(MethodNumbers))]
    public void A_fit_stopped_at_any_point_ends_as_an_unbroken_one(int method)
    {
        var whole = new Listener();
        var expected = KMeans.Fit(Data, 12, Methods[method] with { Progress = whole });
        for (int stop = 1; stop <= whole.History.Count; stop += 1 + whole.History.Count / 9)
        {
            using var source = new CancellationTokenSource();
            int heard = 0;
            var options = Methods[method] with
            {
                Checkpoint = Saved,
                Progress = new Listener(_ =>
                {
                    if (++heard == stop)
                        source.Cancel();
                }),
            };
            Assert.ThrowsAny<OperationCanceledException>(() => KMeans.Fit(Data, 12, options, source.Token));

            var rest = new Listener();
            var resumed = KMeans.Fit(Data, 12, options with { Progress = rest, Threads = 1 });
            Assert.Equal(expected.Labels, resumed.Labels);
            Assert.Equal(expected.Model.Centers.ToArray(), resumed.Model.Centers.ToArray());
            Assert.Equal(
                (expected.Cost, expected.Iterations, expected.StopReason),
                (resumed.Cost, resumed.Iterations, resumed.StopReason)
            );

            // Each of at most five loops repeats one step.
            Assert.InRange(rest.History.Count, 0, whole.History.Count - stop + 5);
            File.Delete(Saved);
        }
    }

    [Fact]
    public void The_checkpoint_of_another_fit_is_refused_and_kept()
    {
        var options = new KMeansOptions
        {
            Refinement = Refinement.Lloyd,
            Checkpoint = Saved,
            CheckpointInterval = TimeSpan.Zero,
        };
        KMeans.Fit(Data, 5, options);
        byte[] saved = File.ReadAllBytes(Saved);
        double[][] changed = RowsOf(Data);
        changed[300][1] += 1e-9;

        Assert.Contains("other data", Assert.Throws<InvalidInputException>(() => KMeans.Fit(Data, 6, options)).Message);
        Assert.Contains(
            "other data",
            Assert.Throws<InvalidInputException>(() => KMeans.Fit(Data, 5, options with { Seed = 1 })).Message
        );
        Assert.Contains(
            "other data",
            Assert.Throws<InvalidInputException>(() => KMeans.Fit(Table(changed), 5, options)).Message
        );
        Assert.Equal(saved, File.ReadAllBytes(Saved));

        saved[^9] ^= 1;
        File.WriteAllBytes(Saved, saved);
        Assert.Contains(
            "damaged checkpoint",
            Assert.Throws<InvalidInputException>(() => KMeans.Fit(Data, 5, options)).Message
        );
    }

    [Fact]
    public void Another_file_is_never_overwritten_and_a_bad_path_fails_at_once()
    {
        File.WriteAllText(Saved, "1,2,3");
        Assert.Contains(
            "not a HybridCluster checkpoint",
            Assert.Throws<InvalidInputException>(() => KMeans.Fit(Data, 5, new() { Checkpoint = Saved })).Message
        );
        Assert.Equal("1,2,3", File.ReadAllText(Saved));
        Assert.Contains(
            "cannot be used",
            Assert
                .Throws<InvalidInputException>(() =>
                    KMeans.Fit(Data, 5, new() { Checkpoint = Path.Combine(folder, "no", "such") })
                )
                .Message
        );
    }
}
