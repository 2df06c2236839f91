using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HybridCluster.Native;

/// <summary>The objects behind the opaque pointers.</summary>
internal static unsafe class Handles
{
    /// <summary>Makes an object, and returns its handle through the host's pointer.</summary>
    public static int Make(nint* made, Func<object> make, [CallerArgumentExpression(nameof(made))] string name = "") =>
        Boundary.Guard(() =>
        {
            *Boundary.NotNull(made, name) = 0;
            *made = GCHandle.ToIntPtr(GCHandle.Alloc(make()));
        });

    public static T Get<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where T : class
    {
        if (handle == 0)
            throw Boundary.Invalid($"{name} is NULL.");
        if (GCHandle.FromIntPtr(handle).Target is not T target)
            throw Boundary.Invalid($"{name} is a handle of another kind, or has been freed.");
        return target;
    }

    public static T? Optional<T>(nint handle, string name)
        where T : class => handle == 0 ? null : Get<T>(handle, name);

    [UnmanagedCallersOnly(EntryPoint = "hc_dataset_free")]
    public static void FreeDataset(nint handle) => Free<Dataset>(handle);

    [UnmanagedCallersOnly(EntryPoint = "hc_result_free")]
    public static void FreeResult(nint handle) => Free<ResultHandle>(handle);

    [UnmanagedCallersOnly(EntryPoint = "hc_model_free")]
    public static void FreeModel(nint handle) => Free<ModelHandle>(handle);

    [UnmanagedCallersOnly(EntryPoint = "hc_audit_free")]
    public static void FreeAudit(nint handle) => Free<AuditHandle>(handle);

    public static void Free<T>(nint handle)
        where T : class
    {
        if (handle == 0 || GCHandle.FromIntPtr(handle).Target is not T target)
            return;
        (target as IDisposable)?.Dispose();
        GCHandle.FromIntPtr(handle).Free();
    }
}
