using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Storage;

/// <summary>
/// A <see cref="Preprocessing"/> as the model file holds it. Making one reads it; an empty array stands for one that is
/// absent.
/// </summary>
internal sealed class StoredPreprocessing(BinaryCodec bytes)
{
    private readonly int columns = bytes.ReadInt();
    private readonly string[] names = bytes.ReadTexts();
    private readonly string scaling = bytes.ReadText();
    private readonly double[] offsets = bytes.ReadArray<double>();
    private readonly double[] divisors = bytes.ReadArray<double>();
    private readonly string metric = bytes.ReadText();
    private readonly double[] origin = bytes.ReadArray<double>();
    private readonly double[] whitening = bytes.ReadArray<double>();
    private readonly double[] matrix = bytes.ReadArray<double>();

    public static void Write(BinaryCodec bytes, Preprocessing preprocessing)
    {
        var mahalanobis = preprocessing.Distance as Mahalanobis;
        bytes.Write(preprocessing.Columns);
        bytes.Write(preprocessing.ColumnNames ?? []);
        bytes.Write(ScalingKind.Of(preprocessing.Scaler.Kind).Name);
        bytes.WriteArray<double>(preprocessing.Scaler.Offsets);
        bytes.WriteArray<double>(preprocessing.Scaler.Divisors);
        bytes.Write(preprocessing.Metric.Name);
        bytes.WriteArray<double>(mahalanobis?.Origin);
        bytes.WriteArray<double>(mahalanobis?.Whitening.Values);
        bytes.WriteArray<double>(preprocessing.Metric.Matrix?.Values);
    }

    public Preprocessing Restore(string source, IBregmanGenerator? generator)
    {
        bytes.Require(columns >= 1 && (names.Length == 0 || names.Length == columns), "its columns do not add up");
        var kind = MetricKind.Table.Find(metric) ?? throw bytes.Damaged("its metric is unknown");
        if (kind == MetricKind.Bregman && generator is null)
        {
            throw new InvalidInputException(
                $"{source} is a model with a Bregman divergence of its maker's own, which a file cannot hold. "
                    + "Hand the same generator to ClusterModel.Load."
            );
        }
        var named = kind.Metric ?? Metric.Bregman(generator!);
        if (named.Distance is null)
            bytes.Require(
                Table(origin, "origin").Count == 1 && Table(whitening, "whitening").Count <= columns,
                "its whitening has the wrong size"
            );
        if (matrix.Length > 0)
        {
            bytes.Require(
                named.Distance is null && Table(matrix, "matrix").Count == columns,
                "its matrix has the wrong size"
            );
            named = Metric.MahalanobisWith(matrix);
        }
        var distance = named.Distance ?? new Mahalanobis(new(whitening, columns), origin);
        return new(named, distance, RestoreScaler(), columns, names.Length == 0 ? null : names.AsReadOnly());
    }

    /// <summary>Checks that the values are finite and fill whole rows.</summary>
    public Centers Table(double[] values, string what) =>
        values.Length % columns == 0 && double.IsFinite(DenseKernels.LargestMagnitude(values))
            ? new(values, columns)
            : throw bytes.Damaged($"the values of its {what} are not whole rows of finite numbers");

    private Scaler RestoreScaler()
    {
        const string Impossible = "its scaling is impossible";
        var kind = ScalingKind.Table.Find(scaling) ?? throw bytes.Damaged(Impossible);
        bool divides = kind.FitColumns is not null;
        bytes.Require(
            Table(offsets, "offsets").Count <= (kind.Shifts ? 1 : 0)
                && Table(divisors, "divisors").Count == (divides ? 1 : 0)
                && Array.TrueForAll(divisors, divisor => divisor > 0),
            Impossible
        );
        return new((Scaling)kind.Number, offsets.Length == 0 ? null : offsets, divides ? divisors : null);
    }
}
