using HybridCluster.Kernels;

namespace HybridCluster.Tests;

/// <summary>One of several threads that stand in for processes.</summary>
internal sealed class Rank(int number, double[][] board, Barrier barrier) : ICollective
{
    public int Number => number;

    int ICollective.Rank => number;

    public int Size => board.Length;

    /// <summary>The values that this rank has put into sums.</summary>
    public long Summed { get; private set; }

    public static T[] Run<T>(int size, Func<Rank, T> body)
    {
        using var barrier = new Barrier(size);
        double[][] board = new double[size][];
        return Task.WhenAll(
                Enumerable
                    .Range(0, size)
                    .Select(number =>
                        Task.Factory.StartNew(
                            () => body(new(number, board, barrier)),
                            default,
                            TaskCreationOptions.LongRunning,
                            TaskScheduler.Default
                        )
                    )
            )
            .GetAwaiter()
            .GetResult();
    }

    public void Sum(Span<double> values)
    {
        Summed += values.Length;
        board[number] = values.ToArray();
        Assert.True(barrier.SignalAndWait(60_000), "A rank did not come.");
        values.Clear();
        foreach (double[] given in board)
        {
            Assert.Equal(values.Length, given.Length);
            DenseKernels.AddScaled(given, 1, values);
        }
        Assert.True(barrier.SignalAndWait(60_000), "A rank did not come.");
    }
}
