using HybridCluster.Execution;

namespace HybridCluster.Cli;

/// <summary>
/// One rank's part in a fit over MPI: it reads its own rows, and rank 0 gathers the labels, writes and prints.
/// </summary>
internal sealed class MpiJob
{
    public static readonly Flag Flag = new(
        "--mpi",
        null,
        "Run as one of the ranks that mpirun started. Each reads its own part of the rows."
    );

    // How long a failed rank waits for the others to fail too, before it ends them.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Mpi mpi = new();
    private readonly Ranks ranks;
    private bool finished;

    private MpiJob() => ranks = new Ranks(mpi, 0);

    public ICollective Collective => mpi;

    public bool IsFirst => mpi.Rank == 0;

    /// <summary>The rows that were kept, over all ranks.</summary>
    public long Rows { get; private set; }

    /// <summary>What each rank put into sums during the fit.</summary>
    public long SummedBytes { get; private set; }

    /// <summary>Runs a command on this rank. A failure on any rank ends all, and is told once.</summary>
    public static int Run(Func<MpiJob, int> command)
    {
        // Open MPI gives each rank a terminal as its output, and .NET would write a terminal's set-up codes into the
        // results.
        Environment.SetEnvironmentVariable("TERM", null);
        var job = new MpiJob();
        job.CheckWorld();
        Terminal.Quiet |= !job.IsFirst;
        if (MpiSearch.IsConfinedByOpenMpi)
        {
            Terminal.Notice(
                $"Open MPI has bound each rank to {Wording.Count(MpiSearch.ThreadShare, "processor")}, so a rank runs "
                    + $"on {Wording.Count(MpiSearch.ThreadShare, "thread")} where it could use "
                    + $"{MpiSearch.ProcessorShare}. Give mpirun --bind-to none to lift that."
            );
        }
        try
        {
            return command(job);
        }
        catch (Exception failure) when (!job.finished)
        {
            return job.Fail(failure);
        }
    }

    /// <summary>Does something that this rank can fail at alone, such as reading. If any refuses, all do.</summary>
    public T Together<T>(Func<T> step)
    {
        T result = default!;
        ranks.Together(() => result = step());
        return result;
    }

    public ReadOptions Part(ReadOptions options) => options with { Part = mpi.Rank, Parts = mpi.Size };

    /// <summary>Sums from here on do not count in <see cref="SummedBytes"/>.</summary>
    public void EndFit() => SummedBytes = mpi.SummedBytes;

    /// <summary>
    /// Brings to rank 0 the labels of all input rows, if they are wanted, and the agreement with the truth. This ends
    /// the communication.
    /// </summary>
    public int[] Finish(LoadedData loaded, int[] labels, bool wantsLabels, Measures measures)
    {
        Rows = (long)ranks.Sum(labels.Length);
        int[] all = wantsLabels ? mpi.Gather<int>(loaded.SpreadLabels(labels)) : [];
        byte[] counts = loaded.Truth is { } truth
            ? mpi.Gather<byte>(CountPairs(truth, labels, loaded.Data.Weights.Span))
            : [];
        finished = true;
        mpi.Finish();

        Dictionary<string, int> codes = [];
        List<int> classes = [];
        List<int> clusters = [];
        List<double> weights = [];
        using var reader = new BinaryReader(new MemoryStream(counts));
        while (reader.BaseStream.Position < counts.Length)
        {
            string name = reader.ReadString();
            codes.TryAdd(name, codes.Count);
            classes.Add(codes[name]);
            clusters.Add(reader.ReadInt32());
            weights.Add(reader.ReadDouble());
        }
        if (counts.Length > 0)
            measures.CompareWithTruth([.. classes], [.. clusters], weights.ToArray());
        return all;
    }

    // The weight of each pair of a class and a cluster. Classes go by name, because each rank numbers them by itself.
    private static byte[] CountPairs(LabelSet truth, int[] labels, ReadOnlySpan<double> weights)
    {
        Dictionary<(int Class, int Cluster), double> pairs = [];
        for (int i = 0; i < labels.Length; i++)
        {
            if (truth.Codes[i] < 0)
                continue;
            var pair = (truth.Codes[i], labels[i]);
            pairs[pair] = pairs.GetValueOrDefault(pair) + (weights.IsEmpty ? 1 : weights[i]);
        }
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        foreach (var (pair, weight) in pairs)
        {
            writer.Write(truth.Names[pair.Class]);
            writer.Write(pair.Cluster);
            writer.Write(weight);
        }
        return stream.ToArray();
    }

    /// <summary>
    /// An MPI library that does not understand its launcher makes each process a world of one. Every one of them would
    /// cluster all rows, and write the same files.
    /// </summary>
    private void CheckWorld()
    {
        if (MpiSearch.Launched is { } launched && launched != mpi.Size)
        {
            throw new InvalidInputException(
                $"The launcher started {launched} ranks, but the MPI library sees {mpi.Size}, so it is not that "
                    + $"launcher's. Set {MpiSearch.Variable} to the right one."
            );
        }
        if (MpiSearch.Launched is null && mpi.Size == 1 && MpiSearch.SlurmTasks > 1)
        {
            throw new InvalidInputException(
                $"Slurm's srun started {MpiSearch.SlurmTasks} tasks, but MPI sees only this one, because they share no "
                    + "PMI. Use srun --mpi=pmix for Open MPI or srun --mpi=pmi2 for an MPICH, or start the ranks "
                    + "with mpirun."
            );
        }
    }

    private int Fail(Exception failure)
    {
        if (!mpi.AllHaveFailed(Patience))
        {
            int code = Program.Report(failure, $"On rank {mpi.Rank}: ");
            mpi.Abort(code);
            return code;
        }

        // The rank that holds a bad row can name its place in the file.
        bool knowsPlace = failure.InnerException is InvalidInputException;
        int teller = Math.Max(0, Array.IndexOf(ranks.Gather(knowsPlace ? 1 : 0), 1));
        int ownCode = mpi.Rank == teller ? Program.Report(failure) : 0;
        int agreed = (int)ranks.Sum(ownCode);
        mpi.Finish();
        return agreed;
    }
}
