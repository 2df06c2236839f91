namespace HybridCluster.Spectral;

/// <summary>
/// Holds a library to the calling thread for the length of one routine, and then puts the host's setting back.
/// </summary>
internal sealed unsafe class LapackThreads(nint library)
{
    // MKL's setting is the thread's own, and setting it returns the one before.
    private readonly delegate* unmanaged[Cdecl]<int, int> swapMkl = (delegate* unmanaged[Cdecl]<int, int>)
        Lapack.Export(library, "MKL_Set_Num_Threads_Local");

    // OpenBLAS's is the process's, so the first call in saves it and the last one out restores it.
    private readonly delegate* unmanaged[Cdecl]<int> getOpenBlas = (delegate* unmanaged[Cdecl]<int>)
        Lapack.Export(library, "openblas_get_num_threads");
    private readonly delegate* unmanaged[Cdecl]<int, void> setOpenBlas = (delegate* unmanaged[Cdecl]<int, void>)
        Lapack.Export(library, "openblas_set_num_threads");
    private readonly Lock gate = new();
    private int inside;
    private int hostThreads;

    public Scope One()
    {
        if (swapMkl is not null)
            return new(this, swapMkl(1));
        if (getOpenBlas is null || setOpenBlas is null)
            return default;
        lock (gate)
        {
            if (inside == 0)
                hostThreads = getOpenBlas();
            inside++;
            setOpenBlas(1);
        }
        return new(this, 0);
    }

    private void Restore(int before)
    {
        if (swapMkl is not null)
        {
            swapMkl(before);
            return;
        }
        lock (gate)
        {
            inside--;
            if (inside == 0)
                setOpenBlas(hostThreads);
        }
    }

    public readonly struct Scope(LapackThreads? owner, int before) : IDisposable
    {
        public void Dispose() => owner?.Restore(before);
    }
}
