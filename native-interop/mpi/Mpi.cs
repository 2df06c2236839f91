using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HybridCluster.Cli;

/// <summary>
/// The world communicator of the MPI library that is found at run time. Open MPI's handles are addresses of its
/// symbols, and the MPICH family's are fixed integers; either fits the register in which an argument travels.
/// </summary>
internal sealed unsafe class Mpi : ICollective
{
    private const int ThreadFunneled = 1;

    private readonly nint library;
    private readonly nint world;
    private readonly nint failures;
    private readonly nint doubles;
    private readonly nint bytes;
    private readonly nint integers;
    private readonly nint sum;
    private readonly nint inPlace;
    private readonly delegate* unmanaged<nint, void*, int, nint, nint, nint, int> allReduce;

    public Mpi()
    {
        library = MpiSearch.Load();
        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out world))
        {
            doubles = Symbol("ompi_mpi_double");
            bytes = Symbol("ompi_mpi_byte");
            integers = Symbol("ompi_mpi_int");
            sum = Symbol("ompi_mpi_op_sum");
            inPlace = 1;
        }
        else
        {
            world = 0x44000000;
            doubles = 0x4C00080B;
            bytes = 0x4C00010D;
            integers = 0x4C000405;
            sum = 0x58000003;
            inPlace = -1;
        }
        allReduce = (delegate* unmanaged<nint, void*, int, nint, nint, nint, int>)Symbol("MPI_Allreduce");

        int provided;
        int rank;
        int size;
        nint duplicate = 0;
        var initialize = (delegate* unmanaged<void*, void*, int, int*, int>)Symbol("MPI_Init_thread");
        Check(initialize(null, null, ThreadFunneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_rank"))(world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Symbol("MPI_Comm_size"))(world, &size));
        Check(((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Comm_dup"))(world, &duplicate));
        Rank = rank;
        Size = size;
        failures = duplicate;
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>What this rank has put into sums so far.</summary>
    public long SummedBytes { get; private set; }

    public void Sum(Span<double> values)
    {
        if (values.IsEmpty)
            return;
        fixed (double* first = values)
            Check(allReduce(inPlace, first, values.Length, doubles, sum, world));
        SummedBytes += (long)values.Length * sizeof(double);
    }

    /// <summary>All ranks' values, one rank after another, on rank 0; nothing on the others.</summary>
    /// <typeparam name="T">Bytes or 32-bit integers.</typeparam>
    public T[] Gather<T>(ReadOnlySpan<T> own)
        where T : unmanaged
    {
        double[] lengths = new double[Size];
        lengths[Rank] = own.Length;
        Sum(lengths);
        int[] counts = Array.ConvertAll(lengths, length => (int)length);
        int[] starts = new int[Size];
        for (int rank = 1; rank < Size; rank++)
            starts[rank] = checked(starts[rank - 1] + counts[rank - 1]);
        var all = new T[Rank == 0 ? checked(starts[^1] + counts[^1]) : 0];
        nint type = sizeof(T) == 1 ? bytes : integers;
        var gather = (delegate* unmanaged<void*, int, nint, void*, int*, int*, nint, int, nint, int>)Symbol(
            "MPI_Gatherv"
        );
        fixed (T* source = own)
        fixed (T* target = all)
        fixed (int* countOfRank = counts)
        fixed (int* startOfRank = starts)
            Check(gather(source, own.Length, type, target, countOfRank, startOfRank, type, 0, world));
        return all;
    }

    /// <summary>Says that this rank has failed, and waits a while to see whether all have.</summary>
    public bool AllHaveFailed(TimeSpan patience)
    {
        nint request = 0;
        long* status = stackalloc long[8];
        int done = 0;
        Check(((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Ibarrier"))(failures, &request));
        var test = (delegate* unmanaged<nint*, int*, void*, int>)Symbol("MPI_Test");
        long began = Stopwatch.GetTimestamp();
        while (done == 0 && Stopwatch.GetElapsedTime(began) < patience)
        {
            Check(test(&request, &done, status));
            Thread.Sleep(1);
        }
        return done != 0;
    }

    /// <summary>Ends all ranks at once.</summary>
    public void Abort(int code) => Check(((delegate* unmanaged<nint, int, int>)Symbol("MPI_Abort"))(world, code));

    public void Finish() => Check(((delegate* unmanaged<int>)Symbol("MPI_Finalize"))());

    private static void Check(int code)
    {
        if (code != 0)
            throw new IOException($"MPI reported error {code}.");
    }

    private nint Symbol(string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
            ? address
            : throw new InvalidInputException(
                $"The MPI library has no {name}. "
                    + $"Set {MpiSearch.Variable} to Open MPI's or an MPICH's library, of MPI 3 or later."
            );
}
