namespace HybridCluster.Execution;

/// <summary>
/// The state that one loop of a fit last marked. On resuming, the loop takes it up and goes on from there.
/// </summary>
internal sealed class CheckpointStage(string name, byte[] state, Action changed)
{
    public string Name => name;

    public byte[] State { get; private set; } = state;

    /// <summary>Reads the marked state, if there is one, and says whether there was.</summary>
    public bool Resume(Action<BinaryCodec> read)
    {
        if (State.Length > 0)
            read(new BinaryCodec(new MemoryStream(State), "The checkpoint", "checkpoint"));
        return State.Length > 0;
    }

    public void Mark(Action<BinaryCodec> write)
    {
        using var stream = new MemoryStream(State.Length);
        write(new BinaryCodec(stream, ""));
        State = stream.ToArray();
        changed();
    }
}
