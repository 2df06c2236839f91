using System.Diagnostics;
using HybridCluster.Execution;

namespace HybridCluster.Cli;

/// <summary>
/// A family of methods with its options, which are checked when it is made, before any data are read.
/// </summary>
internal abstract class Fitter
{
    public static readonly Flag K = new("-k", "N", "The number of clusters. Leave it out to have it found.");

    /// <summary>Null unless the fit runs over MPI.</summary>
    public ICollective? Collective { get; set; }

    protected double Seconds { get; private set; }

    /// <summary>Reads the data.</summary>
    public abstract LoadedData Read(string[] paths, ReadOptions options, CancellationToken cancellation);

    /// <param name="loaded">The data.</param>
    /// <param name="progress">
    /// Null if nobody listens, which spares the library from working out each iteration's cost.
    /// </param>
    public abstract Fitted Fit(LoadedData loaded, FitProgress? progress);

    /// <summary>Unless the user says, ranks on one machine share its cores.</summary>
    protected int Threads(int asked) => asked == 0 && Collective is not null ? MpiSearch.ThreadShare : asked;

    /// <summary>Makes a call of the library, and adds all of its time to <see cref="Seconds"/>.</summary>
    protected T Timed<T>(LoadedData loaded, Func<T> call)
    {
        long firstRow = new Ranks(Collective, loaded.Data.Rows).FirstRow;
        long began = Stopwatch.GetTimestamp();
        var result = loaded.Locating(call, firstRow);
        Seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
        return result;
    }
}
