namespace HybridCluster;

/// <summary>
/// Joins the processes that each hold some of the rows, as an MPI communicator does. Every process makes the same
/// call with the same options and its own rows; the rows of all, in rank order, are the data set.
/// </summary>
public interface ICollective
{
    /// <summary>This process's number, from 0.</summary>
    int Rank { get; }

    /// <summary>The number of processes.</summary>
    int Size { get; }

    /// <summary>
    /// Replaces each value by its sum over all processes, with the same bits on each (MPI_Allreduce with MPI_SUM, in
    /// place). It is only called on the thread that made the library call.
    /// </summary>
    /// <param name="values">As many on every process.</param>
    void Sum(Span<double> values);
}
