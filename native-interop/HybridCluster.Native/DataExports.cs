using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

internal static unsafe class DataExports
{
    [UnmanagedCallersOnly(EntryPoint = "hc_dataset_dense")]
    public static int Dense(
        byte* values,
        int type,
        long rows,
        long columns,
        long stride,
        double* weights,
        nint* data
    ) => Handles.Make(data, () =>
        {
            byte* first = rows == 0 ? values : NotNull(values);
            return Weigh(
                IsFloat(type)
                    ? Dataset.Dense((float*)first, Count(rows), Count(columns), stride)
                    : Dataset.Dense((double*)first, Count(rows), Count(columns), stride),
                weights
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_dataset_sparse")]
    public static int Sparse(
        byte* values,
        int type,
        int* indices,
        long* starts,
        long rows,
        long columns,
        long stored,
        double* weights,
        nint* data
    ) => Handles.Make(data, () =>
        {
            CheckSparse(values, indices, (byte*)starts, stored);
            return Weigh(
                IsFloat(type)
                    ? Dataset.Sparse((float*)values, indices, starts, Count(rows), Count(columns), stored)
                    : Dataset.Sparse((double*)values, indices, starts, Count(rows), Count(columns), stored),
                weights
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_dataset_sparse_narrow")]
    public static int SparseNarrow(
        byte* values,
        int type,
        int* indices,
        int* starts,
        long rows,
        long columns,
        long stored,
        double* weights,
        nint* data
    ) => Handles.Make(data, () =>
        {
            CheckSparse(values, indices, (byte*)starts, stored);
            return Weigh(
                IsFloat(type)
                    ? Dataset.Sparse((float*)values, indices, starts, Count(rows), Count(columns), stored)
                    : Dataset.Sparse((double*)values, indices, starts, Count(rows), Count(columns), stored),
                weights
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_dataset_with_column_names")]
    public static int WithColumnNames(nint data, nint* names, long count, nint* named) => Handles.Make(named, () =>
        {
            var rows = Handles.Get<Dataset>(data);
            nint[] texts = Input(names, count).ToArray();
            return rows.WithColumnNames(texts.Select(name => Text((byte*)name, "A name")));
        });

    public static bool IsFloat(int type) =>
        type is 0 or 1 ? type == 0 : throw Invalid($"type is {type}, but it must be HC_FLOAT or HC_DOUBLE.");

    private static void CheckSparse(byte* values, int* indices, byte* starts, long stored)
    {
        if (stored < 0 || stored > nint.MaxValue / sizeof(double))
            throw Invalid($"stored is {stored}, which no array can hold.");
        NotNull(starts, "row_starts");
        if (stored > 0 && (values is null || indices is null))
            throw Invalid($"{(values is null ? "values" : "column_indices")} is NULL.");
    }

    private static Dataset Weigh(Dataset data, double* weights) =>
        weights is null ? data : data.WithWeights(Input(weights, data.Rows).ToArray());
}
