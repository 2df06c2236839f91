using System.Diagnostics;

namespace HybridCluster.Execution;

/// <summary>
/// A fit is a fixed sequence of loops, and each marks its state as it goes. The file holds the last mark of every loop
/// so far. A resumed fit meets the same loops in the same order, and each repeats only the step after its mark.
/// Centres follow from which rows their clusters hold, so that gives the bits of an unbroken run.
/// </summary>
internal sealed class Checkpoints
{
    private const int Version = 1;

    private readonly string path;
    private readonly string fingerprint;
    private readonly TimeSpan interval;
    private readonly Ranks ranks;
    private readonly List<CheckpointStage> stages = [];
    private long lastWritten;
    private int next;

    /// <summary>
    /// Reads the file if it exists, and otherwise writes it, so that a bad path fails before the work starts. Only rank
    /// 0 touches it.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="interval">The least time between writes.</param>
    /// <param name="fingerprint">Stands for the data and for all options that shape the result.</param>
    /// <param name="ranks">The processes.</param>
    public Checkpoints(string path, TimeSpan interval, string fingerprint, Ranks ranks)
    {
        this.path = path;
        this.interval = interval;
        this.fingerprint = fingerprint;
        this.ranks = ranks;
        lastWritten = Stopwatch.GetTimestamp();
        byte[] stored = [];
        ranks.Together(() => stored = ranks.Rank == 0 ? ReadOrCreate() : []);
        stored = ranks.Broadcast(stored, owner: 0);
        if (stored.Length > 0)
            Parse(stored);
    }

    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'H', (byte)'C', (byte)'P', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <summary>The stage of the next loop.</summary>
    public CheckpointStage Enter(string name)
    {
        if (next == stages.Count)
            stages.Add(new(name, [], WriteIfDue));
        return stages[next].Name == name ? stages[next++] : throw OfAnotherFit();
    }

    /// <summary>Drops the stages after one whose next mark makes them needless.</summary>
    public void ReturnTo(CheckpointStage stage)
    {
        next = stages.IndexOf(stage) + 1;
        stages.RemoveRange(next, stages.Count - next);
    }

    public void Write()
    {
        if (ranks.Rank != 0)
            return;
        AtomicFile.Write(path, stream =>
        {
            var bytes = new BinaryCodec(stream, path);
            bytes.WriteRaw(Magic);
            bytes.Write(Version);
            bytes.Write(fingerprint);
            bytes.Write(stages.Count);
            foreach (var stage in stages)
            {
                bytes.Write(stage.Name);
                bytes.WriteArray<byte>(stage.State);
            }
            bytes.Write(bytes.Checksum);
        });
        lastWritten = Stopwatch.GetTimestamp();
    }

    private void WriteIfDue()
    {
        if (Stopwatch.GetElapsedTime(lastWritten) >= interval)
            Write();
    }

    private byte[] ReadOrCreate()
    {
        try
        {
            if (File.Exists(path) && new FileInfo(path).Length > 0)
            {
                Span<byte> magic = stackalloc byte[Magic.Length];
                using (var file = File.OpenRead(path))
                    file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
                return magic.SequenceEqual(Magic)
                    ? File.ReadAllBytes(path)
                    : throw new InvalidInputException(
                        $"{path} exists and is not a HybridCluster checkpoint. Name another file."
                    );
            }
            Write();
            return [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The checkpoint {path} cannot be used: {failure.Message}", failure);
        }
    }

    private void Parse(byte[] stored)
    {
        var bytes = new BinaryCodec(new MemoryStream(stored), path, "checkpoint");
        bytes.TryRead(stackalloc byte[Magic.Length]);
        if (bytes.ReadInt() is var version && version > Version)
            throw new InvalidInputException(
                $"{path} is a checkpoint of format version {version}, but this HybridCluster reads up to version {Version}. Update it."
            );
        string belongsTo = bytes.ReadText();
        for (int count = bytes.ReadInt(); stages.Count < count; )
            stages.Add(new(bytes.ReadText(), bytes.ReadArray<byte>(), WriteIfDue));
        bytes.Require(bytes.Checksum == bytes.ReadInt(), "its checksum does not match");
        if (belongsTo != fingerprint)
            throw OfAnotherFit();
    }

    private InvalidInputException OfAnotherFit() =>
        new(
            $"{path} is the checkpoint of a fit with other data, options or ranks. Repeat that fit exactly, name another file, or delete this one to start afresh."
        );
}
