using HybridCluster.Execution;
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
        new()
        {
            Refinement = Refinement.Lloyd,
            Balanced = true,
            Restarts = 2,
        },
        new() { Refinement = Refinement.Medoids, MaxSize = 55 },
        new() { MinSize = 45, Effort = Effort.Fast },
        new() { Refinement = Refinement.Lloyd, OutlierShare = 0.05 },
        new(),
        new() { Tuning = new() { Lists = true } },
        new() { Effort = Effort.Draft },
        new()
        {
            Effort = Effort.Draft,
            Metric = Metric.Cosine,
            Tuning = new() { Lists = true },
        },
        new() { Tuning = new() { JoinRows = true } },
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
            AssertSame(expected, resumed);

            // Each of at most five loops repeats one step. For candidate lists a step is a round, of up to twelve
            // sweeps here.
            Assert.InRange(rest.History.Count, 0, whole.History.Count - stop + (options.Tuning.Lists ? 12 : 5));
            File.Delete(Saved);
        }
    }

    [Theory]
    [MemberData(nameof(MethodNumbers))]
    public void A_fit_killed_after_any_write_ends_as_an_unbroken_one(int method)
    {
        var options = Methods[method] with { Checkpoint = Saved, CheckpointInterval = TimeSpan.Zero };
        List<byte[]> files = [];
        var expected = KMeans.Fit(
            Data,
            12,
            options with
            {
                Progress = new Listener(_ => files.Add(File.ReadAllBytes(Saved))),
            }
        );
        files.Add(File.ReadAllBytes(Saved));
        for (int i = files.Count - 1; i >= 0; i -= 1 + files.Count / 5)
        {
            File.WriteAllBytes(Saved, files[i]);
            AssertSame(expected, KMeans.Fit(Data, 12, options with { CheckpointInterval = TimeSpan.MaxValue }));
        }
    }

    // The divergence is called for every row, so it can cancel in the middle of a pass.
    [Theory]
    [InlineData(Refinement.Lloyd, 0)]
    [InlineData(Refinement.Lloyd, 0.02)]
    [InlineData(Refinement.Hartigan, 0)]
    public void A_fit_cancelled_again_and_again_within_its_steps_ends_as_an_unbroken_one(
        Refinement method,
        double share
    )
    {
        var square = new CancellingSquare();
        var options = new KMeansOptions
        {
            Refinement = method,
            MovedShare = share,
            Metric = Metric.Bregman(square),
            Threads = 1,
        };
        var expected = KMeans.Fit(Data, 12, options);
        long all = square.Calls;
        for (int part = 1; part < 30; part += 3)
        {
            File.Delete(Saved);
            for (int again = 0; again < 2; again++)
            {
                using var source = new CancellationTokenSource();
                square.CancelAfter(all * part / 30, source);
                var failure = Record.Exception(() =>
                    KMeans.Fit(Data, 12, options with { Checkpoint = Saved }, source.Token)
                );
                Assert.True(failure is OperationCanceledException || (failure is null && again > 0));
            }
            square.CancelAfter(0, null);
            AssertSame(expected, KMeans.Fit(Data, 12, options with { Checkpoint = Saved }));
        }
    }

    // Version 1.0.0 wrote these when it was cancelled in the second iteration of the second restart.
    [Theory]
    [InlineData(Refinement.Lloyd, "lloyd-1.checkpoint")]
    [InlineData(Refinement.Hartigan, "hartigan-1.checkpoint")]
    public void A_checkpoint_of_version_1_is_resumed(Refinement method, string fixture)
    {
        var data = Dataset.Dense(Enumerable.Range(0, 400).Select(i => (double)(i * i * 37 % 1009)).ToArray(), 2);
        var options = new KMeansOptions
        {
            Refinement = method,
            Seeding = Seeding.Random,
            Restarts = 2,
        };
        File.Copy(Fixture(fixture), Saved);
        var rest = new Listener();
        AssertSame(
            KMeans.Fit(data, 7, options),
            KMeans.Fit(data, 7, options with { Checkpoint = Saved, Progress = rest })
        );
        Assert.Equal(1, rest.History[0].Restart);
        Assert.InRange(rest.History[0].Iteration, 2, 3);
    }

    // Version 1.0.0 wrote it when it was cancelled late in the default's search, with a best cost of 1063688.083843934.
    [Fact]
    public void A_default_fit_of_version_1_goes_on_from_its_best_centres()
    {
        var data = Dataset.Dense(Enumerable.Range(0, 400).Select(i => (double)(i * i * 37 % 1009)).ToArray(), 2);
        File.Copy(Fixture("auto-1.checkpoint"), Saved);
        var heard = new Listener();
        var fit = KMeans.Fit(data, 25, new() { Checkpoint = Saved, Progress = heard });
        Assert.Equal(1063688.083843934, heard.History[0].Cost, 1e-6);
        Assert.True(fit.Cost <= 1063688.083843935);
        Assert.Contains("went on from its best centres", Assert.Single(fit.Notices), StringComparison.Ordinal);
    }

    // Version 1.0.0 wrote it with the centres (2, 2) of three rows and (10, 12) of one.
    [Fact]
    public void A_mini_batch_state_of_version_1_goes_on()
    {
        using var file = File.OpenRead(Fixture("batches-1.state"));
        var batches = MiniBatchKMeans.Load(file);
        batches.Update(Table([6, 2], [12, 14]));
        Assert.Equal([3, 2, 11, 13], batches.Model!.Centers.ToArray());
    }

    [Fact]
    public void A_state_is_not_looked_at_until_a_write_takes_it()
    {
        var checkpoints = Open(TimeSpan.MaxValue);
        int serialised = 0;
        using var outer = checkpoints.Enter("outer");
        using var inner = checkpoints.Enter("inner");
        for (int step = 0; step < 10; step++)
        {
            outer.Hold(state => state.Write(++serialised));
            inner.Mark(_ => Assert.Fail("No write was due."));
        }
        Assert.Equal(0, serialised);
        checkpoints.Flush();
        Assert.Equal(1, serialised);
    }

    [Fact]
    public void A_large_state_goes_to_the_file_without_a_copy_and_comes_back_whole()
    {
        const int Arrays = 8;
        int[] values = [.. Enumerable.Range(0, 1 << 20)];
        using var written = Open(TimeSpan.Zero).Enter("large");
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        written.Mark(state =>
        {
            for (int i = 0; i < Arrays; i++)
                state.WriteArray<int>(values);
        });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 1 << 20);

        using var read = Open(TimeSpan.Zero).Enter("large");
        bool found = read.Resume(state =>
        {
            for (int i = 0; i < Arrays; i++)
                Assert.True(values.AsSpan().SequenceEqual(state.ReadArray<int>()));
        });
        Assert.True(found);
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

    private static string Fixture(string name) =>
        Path.Combine(Prerequisite.RepositoryRoot, "tests", "HybridCluster.Tests", "Models", "Fixtures", name);

    private static void AssertSame(KMeansResult expected, KMeansResult resumed)
    {
        Assert.Equal(expected.Labels, resumed.Labels);
        Assert.Equal(expected.Model.Centers.ToArray(), resumed.Model.Centers.ToArray());
        Assert.Equal(
            (expected.Cost, expected.Iterations, expected.StopReason),
            (resumed.Cost, resumed.Iterations, resumed.StopReason)
        );
    }

    private Checkpoints Open(TimeSpan interval) => new(Saved, interval, "a fit", new Ranks(null, 0), default);

    private sealed class CancellingSquare : IBregmanGenerator
    {
        private CancellationTokenSource? source;
        private long limit;

        public long Calls { get; private set; }

        public void CancelAfter(long calls, CancellationTokenSource? cancelled)
        {
            limit = Calls + calls;
            source = cancelled;
        }

        public double Value(ReadOnlySpan<double> point)
        {
            Calls++;
            if (Calls == limit)
                source?.Cancel();
            return point.ToArray().Sum(value => value * value);
        }

        public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            for (int i = 0; i < point.Length; i++)
                gradient[i] = 2 * point[i];
        }
    }
}
