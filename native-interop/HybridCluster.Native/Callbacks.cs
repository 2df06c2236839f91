using System.Runtime.InteropServices;
using System.Text;
using HybridCluster.Distances;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

/// <summary>hc_bregman.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct BregmanCallbacks : IBregmanGenerator, ISized<BregmanCallbacks>
{
    private readonly nuint size;
    private readonly delegate* unmanaged<void*, double*, long, double> value;
    private readonly delegate* unmanaged<void*, double*, long, double*, void> gradient;
    private readonly void* context;

    public static int FirstSize => 32;

    public static IBregmanGenerator? From(BregmanCallbacks* bregman)
    {
        if (bregman is null)
            return null;
        var copy = Read(bregman);
        return copy.value is null || copy.gradient is null ? throw Invalid("A function of bregman is NULL.") : copy;
    }

    /// <summary>The metric that an options struct names.</summary>
    public static Metric MetricOf(int metric, double* matrix, BregmanCallbacks* bregman, int columns)
    {
        var kind = MetricKind.Table.Find(metric)
            ?? throw new InvalidInputException($"The metric is {metric}, but it must be one of HC_METRIC_*.");
        if ((kind == MetricKind.Bregman) != (bregman is not null))
            throw new InvalidInputException(
                "HC_METRIC_BREGMAN and the bregman functions go together: give both or neither."
            );
        if (matrix is null)
            return kind.Metric ?? Metric.Bregman(From(bregman)!);
        if (kind.Metric != Metric.Mahalanobis)
            throw new InvalidInputException("A metric matrix goes only with the metric mahalanobis.");
        return Metric.MahalanobisWith(Input(matrix, (long)columns * columns));
    }

    public readonly double Value(ReadOnlySpan<double> point)
    {
        fixed (double* x = point)
            return value(context, x, point.Length);
    }

    public readonly void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        fixed (double* x = point)
        fixed (double* g = gradient)
            this.gradient(context, x, point.Length, g);
    }
}

/// <summary>hc_collective.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct CollectiveCallbacks : ICollective, ISized<CollectiveCallbacks>
{
    private readonly nuint size;
    private readonly int rank;
    private readonly int ranks;
    private readonly delegate* unmanaged<void*, double*, long, int> sum;
    private readonly void* context;

    public static int FirstSize => 32;

    public readonly int Rank => rank;

    public readonly int Size => ranks;

    public static ICollective? From(CollectiveCallbacks* collective)
    {
        if (collective is null)
            return null;
        var copy = Read(collective);
        return copy.sum is null ? throw Invalid("The collective's sum is NULL.") : copy;
    }

    public readonly void Sum(Span<double> values)
    {
        fixed (double* first = values)
        {
            int code = sum(context, first, values.Length);
            if (code != 0)
                throw new CallbackException($"The collective's sum returned {code}.");
        }
    }
}

/// <summary>The cancellation, hc_progress and its context, as the options of a fit hold them.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Supervision
{
    private readonly nint cancellation;
    private readonly delegate* unmanaged<void*, Iteration*, int> report;
    private readonly void* context;

    /// <summary>Makes a call that either the cancellation or the callback can end.</summary>
    public T Run<T>(Func<IProgress<IterationStatistics>?, CancellationToken, T> call)
    {
        using var source = CancellationTokenSource.CreateLinkedTokenSource(Cancellation.Token(cancellation));
        return call(report is null ? null : new Listener(this, source), source.Token);
    }

    /// <summary>hc_iteration.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Iteration(
        nuint Size,
        nint Stage,
        long Restart,
        long Number,
        long MovedRows,
        double Cost,
        double CenterShift
    );

    private sealed class Listener(Supervision host, CancellationTokenSource source) : IProgress<IterationStatistics>
    {
        public void Report(IterationStatistics value)
        {
            fixed (byte* stage = Encoding.UTF8.GetBytes(value.Stage + '\0'))
            {
                var iteration = new Iteration(
                    (nuint)sizeof(Iteration),
                    (nint)stage,
                    value.Restart,
                    value.Iteration,
                    value.MovedRows,
                    value.Cost,
                    value.CenterShift
                );
                if (host.report(host.context, &iteration) != 0)
                    source.Cancel();
            }
            source.Token.ThrowIfCancellationRequested();
        }
    }
}
