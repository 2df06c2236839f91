using System.Diagnostics;

namespace HybridCluster.Execution;

/// <summary>
/// A fit is a fixed sequence of loops, and the file holds a state of each loop so far. A resumed fit meets the same
/// loops in the same order, and each goes on from its state. Centres follow from which rows their clusters hold, so
/// that gives the bits of an unbroken run.
/// </summary>
internal sealed class Checkpoints
{
    private const int Version = 2;

    private readonly string path;
    private readonly string fingerprint;
    private readonly TimeSpan interval;
    private readonly Ranks ranks;
    private readonly CancellationToken cancellation;
    private readonly List<CheckpointStage> stages = [];
    private long lastWritten;
    private bool hasUnwrittenState;
    private int next;

    /// <summary>
    /// Reads the file if it exists, and otherwise writes it, so that a bad path fails before the work starts. Only rank
    /// 0 touches it.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="interval">The least time between writes.</param>
    /// <param name="fingerprint">Stands for the data and for all options that shape the result.</param>
    /// <param name="ranks">The processes.</param>
    /// <param name="cancellation">Makes a write due at once.</param>
    public Checkpoints(string path, TimeSpan interval, string fingerprint, Ranks ranks, CancellationToken cancellation)
    {
        this.path = path;
        this.interval = interval;
        this.fingerprint = fingerprint;
        this.ranks = ranks;
        this.cancellation = cancellation;
        lastWritten = Stopwatch.GetTimestamp();
        Queue<byte[]> chunks = [];
        ranks.Together(() => chunks = IsWriter ? ReadOrCreate() : []);
        int count = (int)ranks.Sum(chunks.Count);
        if (count > 0)
            Parse(Share(chunks, count));
    }

    /// <summary>The format of the file that the stages came from.</summary>
    public int FileVersion { get; private set; } = Version;

    public bool IsWriter => ranks.Rank == 0;

    public bool IsDue =>
        IsWriter && (cancellation.IsCancellationRequested || Stopwatch.GetElapsedTime(lastWritten) >= interval);

    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'H', (byte)'C', (byte)'P', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <summary>The stage of the next loop.</summary>
    public CheckpointStage Enter(string name)
    {
        if (next == stages.Count)
            stages.Add(new(this, name));
        return stages[next].Name == name ? stages[next++] : throw OfAnotherFit();
    }

    /// <summary>Removes the stages that no loop has entered yet, for a method that cannot go on from them.</summary>
    public List<CheckpointStage> TakeRemainingStages()
    {
        var remaining = stages.GetRange(next, stages.Count - next);
        stages.RemoveRange(next, remaining.Count);
        FileVersion = Version;
        return remaining;
    }

    /// <summary>Drops the stages after one whose next state makes them needless.</summary>
    public void ReturnTo(CheckpointStage stage)
    {
        next = stages.IndexOf(stage) + 1;
        stages.RemoveRange(next, stages.Count - next);
    }

    /// <summary>Is told that a stage holds a newer state than the file.</summary>
    public void NoteProgress()
    {
        hasUnwrittenState = true;
        if (IsDue)
            Write();
    }

    /// <summary>Writes the file, unless it is as far on as the states that are held.</summary>
    public void Flush()
    {
        if (hasUnwrittenState)
            Write();
    }

    public void Write()
    {
        AtomicFile.Write(path, stream =>
        {
            var bytes = new BinaryCodec(stream, path);
            bytes.WriteRaw(Magic);
            bytes.Write(Version);
            bytes.Write(fingerprint);
            bytes.Write(stages.Count);
            foreach (var stage in stages)
                stage.WriteTo(bytes);
            bytes.Write(bytes.Checksum);
        });
        lastWritten = Stopwatch.GetTimestamp();
        hasUnwrittenState = false;
    }

    private Queue<byte[]> ReadOrCreate()
    {
        try
        {
            if (File.Exists(path) && new FileInfo(path).Length > 0)
                return ReadChunks();
            Write();
            return [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The checkpoint {path} cannot be used: {failure.Message}", failure);
        }
    }

    private Queue<byte[]> ReadChunks()
    {
        using var file = File.OpenRead(path);
        var chunks = new Queue<byte[]>();
        for (long left = file.Length; left > 0; left -= ChunkStream.ChunkBytes)
        {
            byte[] chunk = new byte[Math.Min(left, ChunkStream.ChunkBytes)];
            file.ReadExactly(chunk);
            if (chunks.Count == 0 && !chunk.AsSpan().StartsWith(Magic))
                throw new InvalidInputException(
                    $"{path} exists and is not a HybridCluster checkpoint. Name another file."
                );
            chunks.Enqueue(chunk);
        }
        return chunks;
    }

    // Each chunk is let go as it is parsed, so the file is in memory only once.
    private IEnumerable<byte[]> Share(Queue<byte[]> chunks, int count)
    {
        for (int i = 0; i < count; i++)
            yield return ranks.Broadcast(IsWriter ? chunks.Dequeue() : [], owner: 0);
    }

    private void Parse(IEnumerable<byte[]> chunks)
    {
        var bytes = new BinaryCodec(ChunkStream.Over(chunks), path, "checkpoint");
        bytes.TryRead(stackalloc byte[Magic.Length]);
        int version = bytes.ReadInt();
        if (version > Version)
        {
            throw new InvalidInputException(
                $"{path} is a checkpoint of format version {version}, "
                    + $"but this HybridCluster reads up to version {Version}. Update it."
            );
        }
        FileVersion = version;
        string belongsTo = bytes.ReadText();
        int count = bytes.ReadInt();
        for (int i = 0; i < count; i++)
            stages.Add(CheckpointStage.Read(this, bytes, version));
        bytes.Require(bytes.Checksum == bytes.ReadInt(), "its checksum does not match");
        if (belongsTo != fingerprint)
            throw OfAnotherFit();
    }

    private InvalidInputException OfAnotherFit() =>
        new(
            $"{path} is the checkpoint of a fit with other data, options or ranks. "
                + "Repeat that fit exactly, name another file, or delete this one to start afresh."
        );
}
