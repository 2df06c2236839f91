using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Native;

/// <summary>A callback of the host's has reported a failure.</summary>
internal sealed class CallbackException(string message) : Exception(message);

/// <summary>Turns exceptions into statuses and messages, and checks what comes in from C.</summary>
internal static unsafe class Boundary
{
    private static readonly Texts Constants = new();
    private static readonly nint[] InstructionSetNames =
    [
        .. Enum.GetValues<InstructionSet>().Select(set => (nint)Constants.Add(set.Name())),
    ];
    private static readonly byte* NoError = Constants.Add("");
    private static readonly byte* NoMemory = Constants.Add("There is not enough memory.");

    [ThreadStatic]
    private static Texts? errorText;

    [ThreadStatic]
    private static byte* error;

    private enum Status
    {
        Ok,
        InvalidArgument,
        InvalidInput,
        Cancelled,
        OutOfMemory,
        IOError,
        CallbackFailed,
        NotInstalled,
        InternalError,
    }

    [UnmanagedCallersOnly(EntryPoint = "hc_last_error")]
    public static byte* LastError() => error is null ? NoError : error;

    [UnmanagedCallersOnly(EntryPoint = "hc_isa")]
    public static byte* Isa()
    {
        try
        {
            return (byte*)InstructionSetNames[(int)InstructionSets.Chosen];
        }
        catch (Exception failure)
        {
            Fail(failure);
            return null;
        }
    }

    public static int Guard(Action call)
    {
        try
        {
            call();
            return (int)Status.Ok;
        }
        catch (Exception failure)
        {
            return Fail(failure);
        }
    }

    /// <summary>Keeps the message for this thread, and returns the status.</summary>
    public static int Fail(Exception failure)
    {
        try
        {
            var text = new Texts();
            error = text.Add(failure is OperationCanceledException ? "The call was cancelled." : failure.Message);
            errorText?.Dispose();
            errorText = text;
        }
        catch (OutOfMemoryException)
        {
            error = NoMemory;
        }
        return (int)(
            failure switch
            {
                InvalidInputException => Status.InvalidInput,
                ArgumentException => Status.InvalidArgument,
                OperationCanceledException => Status.Cancelled,
                OutOfMemoryException => Status.OutOfMemory,
                IOException or UnauthorizedAccessException => Status.IOError,
                CallbackException => Status.CallbackFailed,
                _ => Status.InternalError,
            }
        );
    }

    public static ArgumentException Invalid(string message) => new(message);

    public static T* NotNull<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged => pointer is null ? throw Invalid($"{name} is NULL.") : pointer;

    public static string Text(byte* text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        Marshal.PtrToStringUTF8((nint)NotNull(text, name))!;

    /// <summary>A number that the library takes as 32 bits.</summary>
    public static int Narrow(long value, string name) =>
        value is >= int.MinValue and <= int.MaxValue
            ? (int)value
            : throw Invalid($"{name} is {value}, but the most is {int.MaxValue}.");

    public static int Count(long value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 ? Narrow(value, name) : throw Invalid($"{name} is {value}, but it cannot be negative.");

    public static ReadOnlySpan<T> Input<T>(
        T* values,
        long count,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
        where T : unmanaged =>
        new(
            count == 0 ? values : NotNull(values, name),
            count is >= 0 and <= int.MaxValue ? (int)count : Count(count, $"The length of {name}")
        );

    /// <summary>The part of the host's buffer that a result needs.</summary>
    public static Span<T> Output<T>(
        T* buffer,
        long capacity,
        long needed,
        [CallerArgumentExpression(nameof(buffer))] string name = ""
    )
        where T : unmanaged =>
        capacity < needed
            ? throw Invalid($"{name} has room for {capacity} values, but {needed} are needed.")
            : new(needed == 0 ? buffer : NotNull(buffer, name), Count(needed, $"The length of {name}"));

    public static void Copy<T>(
        ReadOnlySpan<T> values,
        T* buffer,
        long capacity,
        [CallerArgumentExpression(nameof(buffer))] string name = ""
    )
        where T : unmanaged => values.CopyTo(Output(buffer, capacity, values.Length, name));

    /// <summary>
    /// Reads a struct that begins with its size. One from a newer header is accepted if all that is unknown here is
    /// zero. When a struct grows, a shorter one must go on being read, with the new fields at their defaults.
    /// </summary>
    public static T Read<T>(T* sized, [CallerArgumentExpression(nameof(sized))] string name = "")
        where T : unmanaged
    {
        var unknown = new ReadOnlySpan<byte>(sized + 1, Surplus<T>(*(nuint*)NotNull(sized, name), name));
        return unknown.ContainsAnyExcept((byte)0)
            ? throw Invalid($"{name} sets fields that this version of the library does not have. Update it.")
            : *sized;
    }

    /// <summary>Fills a struct of the given size. Fields that only a newer header has become zero.</summary>
    public static void Write<T>(
        T value,
        T* sized,
        nuint size,
        [CallerArgumentExpression(nameof(sized))] string name = ""
    )
        where T : unmanaged
    {
        new Span<byte>(NotNull(sized, name) + 1, Surplus<T>(size, name)).Clear();
        *sized = value;
        *(nuint*)sized = size;
    }

    /// <summary>Fills a struct whose size the host has set.</summary>
    public static void Write<T>(T value, T* info)
        where T : unmanaged => Write(value, info, *(nuint*)NotNull(info));

    private static int Surplus<T>(nuint size, string name)
        where T : unmanaged =>
        size >= (nuint)sizeof(T) && size <= 4096
            ? (int)size - sizeof(T)
            : throw Invalid(
                $"The size of {name} is {size}. Set it to the struct's sizeof; for options, call their init function."
            );
}
