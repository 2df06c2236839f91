using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

/// <summary>hc_model, with its functions.</summary>
internal sealed unsafe class ModelHandle : IDisposable
{
    private readonly Texts texts = new();
    private readonly Info info;

    public ModelHandle(ClusterModel model)
    {
        Model = model;
        info = new(
            0,
            model.K,
            model.Columns,
            model.Metric.Kind.Number,
            (int)model.Scaling,
            model is TreeModel ? 1 : 0,
            (nint)texts.Add(model.ColumnNames),
            (model as KMeansModel)?.OutlierDistance ?? double.PositiveInfinity
        );
    }

    public ClusterModel Model { get; }

    [UnmanagedCallersOnly(EntryPoint = "hc_model_get_info")]
    public static int GetInfo(nint model, Info* info) => Guard(() => Write(Handles.Get<ModelHandle>(model).info, info));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_centers")]
    public static int Centers(nint model, double* centers, long capacity) =>
        Guard(() => Copy(Of(model).Centers.Span, centers, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_predict")]
    public static int Predict(nint model, nint data, int threads, nint cancellation, int* labels, long capacity) =>
        Guard(() =>
        {
            var rows = Handles.Get<Dataset>(data);
            var target = Output(labels, capacity, rows.Rows);
            Of(model).Predict(rows, threads, Cancellation.Token(cancellation)).CopyTo(target);
        });

    // Without a closure, so that it allocates nothing.
    [UnmanagedCallersOnly(EntryPoint = "hc_model_predict_row")]
    public static int PredictRow(nint model, byte* row, int type, long columns, int* label)
    {
        try
        {
            *NotNull(label) = DataExports.IsFloat(type)
                ? Of(model).Predict(Input((float*)row, columns, "row"))
                : Of(model).Predict(Input((double*)row, columns, "row"));
            return 0;
        }
        catch (Exception failure)
        {
            return Fail(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hc_model_predict_rows")]
    public static int PredictRows(nint model, byte* values, int type, long rows, long columns, int* labels)
    {
        try
        {
            var predictor = Of(model);
            if (columns != predictor.Columns)
                throw new InvalidInputException($"The model has {predictor.Columns} columns, but the rows {columns}.");
            var target = Output(labels, Count(rows), rows);
            if (DataExports.IsFloat(type))
                predictor.Predict(Input((float*)values, rows * columns, "values"), target);
            else
                predictor.Predict(Input((double*)values, rows * columns, "values"), target);
            return 0;
        }
        catch (Exception failure)
        {
            return Fail(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "hc_model_distances")]
    public static int Distances(
        nint model,
        nint data,
        int threads,
        nint cancellation,
        double* distances,
        long capacity
    ) =>
        Guard(() =>
        {
            var flat = FlatOf(model);
            var rows = Handles.Get<Dataset>(data);
            var target = Output(distances, capacity, (long)rows.Rows * flat.K);
            flat.Distances(rows, threads, Cancellation.Token(cancellation)).CopyTo(target);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_with_training_means")]
    public static int WithTrainingMeans(nint model, nint training, int threads, nint cancellation, nint* copy) =>
        Handles.Make(copy, () =>
        {
            var rows = Handles.Get<Dataset>(training);
            return new ModelHandle(Of(model).WithTrainingMeans(rows, threads, Cancellation.Token(cancellation)));
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_training_means")]
    public static int TrainingMeans(nint model, double* means, long capacity) =>
        Guard(() =>
        {
            var known = Of(model).TrainingMeans;
            if (known.IsEmpty)
                throw Invalid("model has no training means. Add them with hc_model_with_training_means.");
            Copy(known.Span, means, capacity);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_nearest")]
    public static int Nearest(
        nint model,
        nint data,
        long count,
        int threads,
        nint cancellation,
        int* clusters,
        double* distances,
        long capacity
    ) =>
        Guard(() =>
        {
            var rows = Handles.Get<Dataset>(data);
            var target = Output(clusters, capacity, (long)rows.Rows * Count(count));
            var nearest = FlatOf(model).Nearest(rows, Count(count), threads, Cancellation.Token(cancellation));
            nearest.Clusters.CopyTo(target);
            if (distances is not null)
                Copy(nearest.Distances, distances, capacity);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_cost")]
    public static int Cost(nint model, nint data, int threads, nint cancellation, double* cost) =>
        Guard(() =>
            *NotNull(cost) = Of(model).Cost(Handles.Get<Dataset>(data), threads, Cancellation.Token(cancellation))
        );

    [UnmanagedCallersOnly(EntryPoint = "hc_model_from_centers")]
    public static int FromCenters(nint centers, int metric, double* matrix, BregmanCallbacks* bregman, nint* model) =>
        Handles.Make(model, () =>
        {
            var rows = Handles.Get<Dataset>(centers);
            var measured = BregmanCallbacks.MetricOf(metric, matrix, bregman, rows.Columns);
            return new ModelHandle(KMeansModel.FromCenters(rows, measured));
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_save")]
    public static int Save(nint model, byte* path) => Guard(() => Of(model).Save(Text(path)));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_load")]
    public static int Load(byte* path, BregmanCallbacks* bregman, nint* model) =>
        Handles.Make(model, () => new ModelHandle(ClusterModel.Load(Text(path), BregmanCallbacks.From(bregman))));

    public void Dispose() => texts.Dispose();

    private static ClusterModel Of(nint model) => Handles.Get<ModelHandle>(model).Model;

    private static KMeansModel FlatOf(nint model) =>
        Of(model) as KMeansModel ?? throw Invalid("model is a tree, whose rows descend and are not measured.");

    /// <summary>hc_model_info.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Info(
        nuint Size,
        long K,
        long Columns,
        int Metric,
        int Scaling,
        int IsTree,
        nint ColumnNames,
        double OutlierDistance
    ) : ISized<Info>
    {
        public static int FirstSize => 48;
    }
}
