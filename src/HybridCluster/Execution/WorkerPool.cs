using System.Diagnostics;
using System.Runtime.ExceptionServices;
using HybridCluster.Kernels;

namespace HybridCluster.Execution;

/// <summary>
/// The threads of one public call. They start with the first pass that is large enough, serve every later pass, and
/// are joined on disposal. A worker pool runs one pass at a time: a body that needs passes of its own uses
/// <see cref="Alone"/>.
/// </summary>
internal sealed class WorkerPool(int threads, CancellationToken cancellation) : IDisposable
{
    // Handing a pass over costs a few microseconds, and starting and joining a thread a few hundred. Less work does not
    // repay that.
    private const long WorkToShare = 1 << 16;
    private const long WorkToStart = 1 << 23;
    private const int SpinsBeforeSleep = 4000;

    private readonly object gate = new();
    private Thread[]? helpers;
    private long workSeen;
    private Action<int, int>? body;
    private ExceptionDispatchInfo? failure;
    private int count;
    private int next;
    private int failedItem;
    private int busy;
    private int sleepers;
    private volatile int pass;
    private volatile bool open;
    private volatile bool stopping;

    /// <summary>The most workers that a pass can have; a body's second argument is below this.</summary>
    public int Size { get; } = threads > 0 ? Math.Min(threads, 1024) : Environment.ProcessorCount;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Shares even the smallest passes, so that tests reach the threaded paths with small data.</summary>
    public bool Eager { get; init; }

    /// <summary>A worker pool of the calling thread alone, which needs no disposal.</summary>
    public WorkerPool Alone() => new(1, cancellation);

    /// <summary>
    /// Calls body(item, worker) for each item, in any order, and checks for cancellation between items.
    /// If items fail, the failure of the lowest is thrown, as on one thread.
    /// </summary>
    /// <param name="items">The number of items.</param>
    /// <param name="work">The rough number of arithmetic operations in all of them.</param>
    /// <param name="action">The body.</param>
    public void For(int items, long work, Action<int, int> action)
    {
        if (items < 2 || !Shares(work))
        {
            for (int item = 0; item < items; item++)
            {
                cancellation.ThrowIfCancellationRequested();
                action(item, 0);
            }
            return;
        }

        Debug.Assert(body is null, "A pass may not start another on the same pool.");
        helpers ??= StartHelpers();
        body = action;
        count = items;
        next = 0;
        failure = null;
        failedItem = int.MaxValue;
        open = true;
        pass++;
        Wake();
        Work(0);

        // A helper that has not yet arrived finds the pass closed, so a descheduled thread delays nobody.
        open = false;
        Interlocked.MemoryBarrier();
        var wait = new SpinWait();
        while (Volatile.Read(ref busy) > 0)
            wait.SpinOnce(sleep1Threshold: 2000);
        body = null;
        failure?.Throw();
    }

    /// <summary>The sum of part(start, end) over the blocks, added in block order.</summary>
    public double Sum(Blocks blocks, Func<int, int, double> part)
    {
        double[] parts = new double[blocks.Count];
        For(blocks.Count, blocks.Work, (block, _) => parts[block] = part(blocks.Start(block), blocks.End(block)));
        return Compensated.Sum(parts);
    }

    /// <summary>Calls range(start, end) for each block.</summary>
    public void For(Blocks blocks, Action<int, int> range) =>
        For(blocks.Count, blocks.Work, (block, _) => range(blocks.Start(block), blocks.End(block)));

    public void Dispose()
    {
        stopping = true;
        pass++;
        Wake();
        foreach (var helper in helpers ?? [])
            helper.Join();
        helpers = null;
    }

    private bool Shares(long work)
    {
        if (Size == 1 || stopping)
            return false;
        if (Eager)
            return true;
        if (work < WorkToShare)
            return false;
        if (helpers is not null)
            return true;
        workSeen += work;
        return workSeen >= WorkToStart;
    }

    private Thread[] StartHelpers()
    {
        var started = new Thread[Size - 1];
        for (int i = 0; i < started.Length; i++)
        {
            int worker = i + 1;
            started[i] = new Thread(() => Serve(worker)) { IsBackground = true, Name = "HybridCluster" };
            started[i].Start();
        }
        return started;
    }

    private void Wake()
    {
        Interlocked.MemoryBarrier();
        if (Volatile.Read(ref sleepers) == 0)
            return;
        lock (gate)
            Monitor.PulseAll(gate);
    }

    private void Serve(int worker)
    {
        int seen = 0;
        while (!stopping)
        {
            for (int spin = 0; pass == seen && spin < SpinsBeforeSleep; spin++)
                Thread.SpinWait(2);
            if (pass == seen)
            {
                lock (gate)
                {
                    Interlocked.Increment(ref sleepers);
                    while (pass == seen && !stopping)
                        Monitor.Wait(gate);
                    Interlocked.Decrement(ref sleepers);
                }
            }
            seen = pass;
            Interlocked.Increment(ref busy);
            if (open)
                Work(worker);
            Interlocked.Decrement(ref busy);
        }
    }

    private void Work(int worker)
    {
        while (true)
        {
            int item = Interlocked.Increment(ref next) - 1;
            if (item >= count || item >= Volatile.Read(ref failedItem))
                return;
            try
            {
                cancellation.ThrowIfCancellationRequested();
                body!(item, worker);
            }
            catch (Exception exception)
            {
                lock (gate)
                {
                    if (item < failedItem)
                    {
                        failedItem = item;
                        failure = ExceptionDispatchInfo.Capture(exception);
                    }
                }
            }
        }
    }
}
