using System.Runtime.InteropServices;

namespace HybridCluster.Native;

/// <summary>hc_cancellation, with its functions.</summary>
internal static unsafe class Cancellation
{
    [UnmanagedCallersOnly(EntryPoint = "hc_cancellation_create")]
    public static int Create(nint* cancellation) => Handles.Make(cancellation, () => new CancellationTokenSource());

    [UnmanagedCallersOnly(EntryPoint = "hc_cancellation_request")]
    public static int Request(nint cancellation) =>
        Boundary.Guard(() => Handles.Get<CancellationTokenSource>(cancellation).Cancel());

    [UnmanagedCallersOnly(EntryPoint = "hc_cancellation_free")]
    public static void Free(nint cancellation) => Handles.Free<CancellationTokenSource>(cancellation);

    public static CancellationToken Token(nint cancellation) =>
        Handles.Optional<CancellationTokenSource>(cancellation, nameof(cancellation))?.Token ?? default;
}
