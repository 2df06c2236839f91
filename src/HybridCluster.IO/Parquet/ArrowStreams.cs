using System.Runtime.ConstrainedExecution;
using ParquetSharp.IO;

namespace HybridCluster.IO;

/// <summary>The streams that Arrow reads through callbacks, kept alive for as long as it may call them.</summary>
/// <remarks>
/// Arrow closes a stream when its last reader is freed. For a reader that was never disposed, a finalizer does that,
/// and a call to a callback that has been collected ends the process. This object's finalizer is critical, so it runs
/// after the ordinary ones, and the callbacks live until then.
/// </remarks>
internal sealed class ArrowStreams : CriticalFinalizerObject
{
    private readonly List<ManagedRandomAccessFile> files = [];

    public RandomAccessFile Add(Stream stream)
    {
        files.Add(new(stream, leaveOpen: true));
        return files[^1];
    }

    public void Close() => files.ForEach(file => file.Dispose());
}
