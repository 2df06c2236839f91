namespace HybridCluster.Execution;

/// <summary>Where a loop stood when it gave its state. The numbers are stored.</summary>
internal enum LoopPoint
{
    BetweenSteps = 0,
    WithinStep = 1,
    Finished = 2,
}

/// <summary>
/// The state of one loop of a fit. The loop offers it at each step, and it is serialised only for a write of the file.
/// Any earlier state, or none, is as good for the result: it only means more steps to repeat.
/// </summary>
internal sealed class CheckpointStage(Checkpoints owner, string name) : IDisposable
{
    // The state as the file had it, or as a loop that has ended left it.
    private List<byte[]> stored = [];

    // Writes a newer one from the loop's own variables.
    private Action<BinaryCodec>? live;

    public string Name => name;

    /// <summary>Where the loop stood, and so what its state holds.</summary>
    public LoopPoint Point { get; private set; }

    public static CheckpointStage Read(Checkpoints owner, BinaryCodec file, int version)
    {
        var stage = new CheckpointStage(owner, file.ReadText());
        if (version > 1)
            stage.Point = (LoopPoint)file.ReadInt();

        // Version 1 has a state as one array. Since then it is any number of them, and an empty one.
        for (byte[] chunk = file.ReadArray<byte>(); chunk.Length > 0; chunk = version > 1 ? file.ReadArray<byte>() : [])
            stage.stored.Add(chunk);
        return stage;
    }

    /// <summary>Reads the stored state, if there is one, and says whether there was.</summary>
    public bool Resume(Action<BinaryCodec> read)
    {
        if (stored.Count == 0)
            return false;
        read(new BinaryCodec(ChunkStream.Over(stored), "The checkpoint", "checkpoint"));
        return true;
    }

    /// <summary>
    /// Offers a state that the next step will change. It goes straight to the file if a write is due or the fit has
    /// been cancelled, and is otherwise not looked at.
    /// </summary>
    public void Mark(Action<BinaryCodec> write, LoopPoint point = LoopPoint.BetweenSteps)
    {
        if (!owner.IsDue)
            return;
        live = write;
        Point = point;
        try
        {
            owner.Write();
        }
        finally
        {
            live = null;
            stored = [];
        }
    }

    /// <summary>
    /// Offers a state that any later write of the file may take. What <paramref name="write"/> reads must not change
    /// until the next call, or until the stage is disposed.
    /// </summary>
    public void Hold(Action<BinaryCodec> write, LoopPoint point = LoopPoint.BetweenSteps)
    {
        if (!owner.IsWriter)
            return;
        live = write;
        stored = [];
        Point = point;
        owner.NoteProgress();
    }

    /// <summary>Ends the loop. A state that is held is copied, so that the loop's variables are free.</summary>
    public void Dispose()
    {
        if (live is not null)
            ChunkStream.Pour(live, chunk => stored.Add(chunk.ToArray()));
        live = null;
    }

    public void WriteTo(BinaryCodec file)
    {
        file.Write(name);
        file.Write((int)Point);
        if (live is not null)
            ChunkStream.Pour(live, file.WriteArray);
        else
            stored.ForEach(chunk => file.WriteArray<byte>(chunk));
        file.WriteArray<byte>([]);
    }
}
