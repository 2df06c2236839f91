using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Trees over several ranks, which here are threads.</summary>
public class TreeRankTests
{
    [Theory]
    [InlineData(300, 5, false)]
    [InlineData(200, 150, true)]
    [InlineData(4000, 140, false)]
    public void Ranks_give_the_labels_of_one_process(int n, int d, bool sparse)
    {
        double[][] rows = Map(Blobs(n, d, 7, 1, 1), value => Math.Max(Math.Round(value), 0));
        Dataset Shard(Range range) =>
            sparse && rows[range].Length > 0
                ? Sparse(rows[range])
                : Dataset.Dense(rows[range].SelectMany(row => row).ToArray(), d);
        Func<Dataset, ICollective?, int[]>[] fits =
        [
            (data, ranks) =>
                DivisiveClustering.Fit(data, DivisiveOptions.Pddp with { K = 4, Collective = ranks }).Labels,
            (data, ranks) => DivisiveClustering.Fit(data, new() { K = 4, Collective = ranks }).Labels,
            (data, ranks) =>
                DivisiveClustering
                    .Fit(
                        data,
                        new()
                        {
                            K = 3,
                            Start = SplitStart.MirroredRow,
                            Trials = 2,
                            Choice = LeafChoice.LargestGain,
                            Collective = ranks,
                        }
                    )
                    .Labels,
            (data, ranks) =>
                KMeans
                    .Fit(
                        data,
                        4,
                        new()
                        {
                            Seeding = Seeding.PcaPart,
                            Refinement = Refinement.Lloyd,
                            Collective = ranks,
                        }
                    )
                    .Labels,
            (data, ranks) =>
                KMeans
                    .Fit(
                        data,
                        4,
                        new()
                        {
                            Seeding = Seeding.Anomalous,
                            Refinement = Refinement.Lloyd,
                            Collective = ranks,
                        }
                    )
                    .Labels,
        ];
        Range[] shards = [0..0, 0..7, 7..];
        foreach (var fit in n > 1000 ? fits[..2] : fits)
            Assert.Equal(
                fit(Shard(..), null),
                Rank.Run(3, rank => fit(Shard(shards[rank.Number]), rank)).SelectMany(labels => labels)
            );
    }

    [Fact]
    public void Methods_that_need_all_rows_in_one_place_are_refused_by_name()
    {
        foreach (
            var (name, options) in new[]
            {
                ("depddp", DivisiveOptions.DePddp),
                ("bikm-r", DivisiveOptions.BikmRA),
                ("Hartigan", new() { K = 2, Hartigan = true }),
                ("number of clusters", new()),
            }
        )
        {
            var refusals = Rank.Run(2, rank =>
                Assert.Throws<InvalidInputException>(() =>
                    DivisiveClustering.Fit(Column(1, 2), options with { Collective = rank })
                )
            );
            Assert.All(refusals, refusal => Assert.Contains(name, refusal.Message, StringComparison.Ordinal));
        }
    }
}
