using System.Runtime.InteropServices;

namespace HybridCluster.Native;

/// <summary>UTF-8 strings in native memory, which live as long as their owner.</summary>
internal sealed unsafe class Texts : IDisposable
{
    private readonly List<nint> blocks = [];

    // A thread that ends leaves its last message behind.
    ~Texts() => Free();

    public byte* Add(string? text) => text is null ? null : (byte*)Keep(Marshal.StringToCoTaskMemUTF8(text));

    public byte** Add(IReadOnlyList<string>? texts)
    {
        if (texts is null)
            return null;
        byte** list = (byte**)Keep(Marshal.AllocCoTaskMem(checked(texts.Count * sizeof(nint))));
        for (int i = 0; i < texts.Count; i++)
            list[i] = Add(texts[i]);
        return list;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private nint Keep(nint block)
    {
        blocks.Add(block);
        return block;
    }

    private void Free()
    {
        blocks.ForEach(Marshal.FreeCoTaskMem);
        blocks.Clear();
    }
}
