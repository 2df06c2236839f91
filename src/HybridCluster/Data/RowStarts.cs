using System.Runtime.CompilerServices;

namespace HybridCluster.Data;

/// <summary>Where each sparse row's entries start, in 32 or 64 bits. The default is that of dense rows: none.</summary>
internal readonly unsafe struct RowStarts(void* first, bool isNarrow)
{
    public bool Exist => first is not null;

    public long this[long row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => isNarrow ? ((int*)first)[row] : ((long*)first)[row];
    }

    /// <summary>The starts from a later row on.</summary>
    public RowStarts From(int row) => new((byte*)first + (long)row * (isNarrow ? sizeof(int) : sizeof(long)), isNarrow);
}
