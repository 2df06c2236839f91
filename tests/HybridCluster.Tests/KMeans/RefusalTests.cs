using HybridCluster.Execution;
using HybridCluster.Kernels;
using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

/// <summary>Bad input gets a message that names the place and the cause.</summary>
public class RefusalTests
{
    private static readonly Dataset Three = Table([1, 2], [3, 4], [5, 7]);

    [Theory]
    [InlineData(double.NaN, "NaN")]
    [InlineData(double.NegativeInfinity, "-Infinity")]
    [InlineData(1e200, "overflow")]
    public void The_first_bad_value_is_named(double value, string cause)
    {
        double[][] rows = Blobs(5000, 3, 2, 1, 1);
        rows[4321][2] = rows[4900][0] = value;
        foreach (var data in new[] { Table(rows), Sparse(rows) })
        {
            var refusal = Assert.Throws<InvalidInputException>(() =>
                KMeans.Fit(data, 2, new() { Tuning = new() { EagerThreads = true } })
            );
            Assert.Equal((4321, 2), (refusal.Row, refusal.Column));
            Assert.Contains(cause, refusal.Message);
        }
    }

    [Fact]
    public void Bad_shapes_are_refused()
    {
        Refused("Row 1 (counted from 0): it has 1 values, but row 0 has 2", () => Table([1, 2], [3]));
        Refused("do not fill rows of 2", () => Dataset.Dense(new float[3], 2));
        Refused("0 columns", () => Dataset.Dense(new float[3], 0));
        Refused("no rows", () => KMeans.Fit(Dataset.Dense(Array.Empty<double>(), 2), 1));
        Refused("k is 4, but the data have only 3 rows", () => KMeans.Fit(Three, 4));
        Refused("k is 0", () => KMeans.Fit(Three, 0));
        Refused("2 weights for 3 rows", () => Three.WithWeights(new double[2]));
        Refused("its weight is -1", () => KMeans.Fit(Three.WithWeights(new double[] { 1, -1, 1 }), 1));
        Refused("Every row has weight 0", () => KMeans.Fit(Three.WithWeights(new double[3]), 1));
        Refused("The model has 2 columns, but the data have 1", () => KMeans.Fit(Three, 2).Model.Predict(Column(1)));
    }

    [Fact]
    public void Malformed_sparse_rows_are_refused()
    {
        Refused("entry in column 5", () => KMeans.Fit(Dataset.Sparse<double>([1, 2], [0, 5], [0, 1, 2], 5), 1));
        Refused("stored twice", () => KMeans.Fit(Dataset.Sparse<double>([1, 2, 3], [1, 0, 1], [0, 3], 5), 1));
        Refused("must not decrease", () => KMeans.Fit(Dataset.Sparse<double>([1, 2], [0, 1], [0, 2, 1], 5), 1));
        Refused("within the 2 stored", () => KMeans.Fit(Dataset.Sparse<double>([1, 2], [0, 1], [0, 3], 5), 1));
    }

    [Fact]
    public void Options_without_meaning_are_refused_by_name()
    {
        Refused("hartigan method updates means, but the manhattan metric", () =>
            KMeans.Fit(Three, 2, new() { Metric = Metric.Manhattan, Refinement = Refinement.Hartigan })
        );
        Refused("Effort applies to the auto method only", () =>
            KMeans.Fit(Three, 2, new() { Effort = Effort.Thorough, Refinement = Refinement.Lloyd })
        );
        Refused("tolerance is NaN", () => KMeans.Fit(Three, 2, new() { Tolerance = double.NaN }));
        Refused("3 centres to start from", () => KMeans.Fit(Three, 2, new() { InitialCenters = Three }));
        Refused("In the initial centres: Row 0, column 1", () =>
            KMeans.Fit(Three, 1, new() { InitialCenters = Table([0, double.NaN]) })
        );
        Refused("after scaling", () =>
            KMeans.Fit(Three, 1, new() { Metric = Metric.KullbackLeibler, Scaling = Scaling.ZScore })
        );
        Refused("is not an instruction set", () => InstructionSets.Parse("mmx"));
    }

    [Fact]
    public unsafe void Every_form_of_memory_gives_the_same_fit_and_is_left_alone()
    {
        double[] padded = [1, 2, double.NaN, 3, 4, double.NaN, 5, 7, double.NaN];
        double[] before = [.. padded];
        fixed (double* first = padded)
        {
            Dataset[] forms =
            [
                Dataset.Dense(first, 3, 2, rowStride: 3),
                Dataset.Dense(
                    new float[,]
                    {
                        { 1, 2 },
                        { 3, 4 },
                        { 5, 7 },
                    }
                ),
                Dataset.Dense<double>([1, 2, 3, 4, 5, 7], 2),
            ];
            Assert.All(forms, data =>
                Assert.Equal(KMeans.Fit(Three, 2).Model.Centers.ToArray(), KMeans.Fit(data, 2).Model.Centers.ToArray())
            );
        }
        Assert.Equal(before, padded);
    }

    private static void Refused(string words, Func<object> call) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(call).Message);
}
