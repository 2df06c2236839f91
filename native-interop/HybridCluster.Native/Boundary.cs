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
    private const int LargestStruct = 4096;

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
        where T : unmanaged
    {
        if (count != 0)
            NotNull(values, name);

        // The name is put together only for a refusal, so that predicting one row allocates nothing.
        int length = count is >= 0 and <= int.MaxValue ? (int)count : Count(count, $"The length of {name}");
        return new(values, length);
    }

    /// <summary>The part of the host's buffer that a result needs.</summary>
    public static Span<T> Output<T>(
        T* buffer,
        long capacity,
        long needed,
        [CallerArgumentExpression(nameof(buffer))] string name = ""
    )
        where T : unmanaged
    {
        if (capacity < needed)
            throw Invalid($"{name} has room for {capacity} values, but {needed} are needed.");
        if (needed != 0)
            NotNull(buffer, name);
        return new(buffer, Count(needed, $"The length of {name}"));
    }

    public static void Copy<T>(
        ReadOnlySpan<T> values,
        T* buffer,
        long capacity,
        [CallerArgumentExpression(nameof(buffer))] string name = ""
    )
        where T : unmanaged => values.CopyTo(Output(buffer, capacity, values.Length, name));

    /// <summary>
    /// Reads a struct that begins with its size. The fields that an older header lacks take their defaults. A struct
    /// from a newer header is accepted if all that is unknown here is zero.
    /// </summary>
    public static T Read<T>(T* sized, [CallerArgumentExpression(nameof(sized))] string name = "")
        where T : unmanaged, ISized<T>
    {
        var given = Bytes(sized, *(nuint*)NotNull(sized, name), name);
        int known = Math.Min(given.Length, sizeof(T));
        if (given[known..].ContainsAnyExcept((byte)0))
            throw Invalid($"{name} sets fields that this version of the library does not have. Update it.");
        var value = T.Defaults;
        given[..known].CopyTo(new Span<byte>(&value, known));
        return value;
    }

    /// <summary>Fills a struct up to the given size. Fields that only a newer header has become zero.</summary>
    public static void Write<T>(
        T value,
        T* sized,
        nuint size,
        [CallerArgumentExpression(nameof(sized))] string name = ""
    )
        where T : unmanaged, ISized<T>
    {
        var target = Bytes(NotNull(sized, name), size, name);
        target.Clear();
        new ReadOnlySpan<byte>(&value, Math.Min(target.Length, sizeof(T))).CopyTo(target);
        *(nuint*)sized = size;
    }

    /// <summary>Fills a struct whose size the host has set.</summary>
    public static void Write<T>(T value, T* info)
        where T : unmanaged, ISized<T> => Write(value, info, *(nuint*)NotNull(info));

    private static Span<byte> Bytes<T>(T* sized, nuint size, string name)
        where T : unmanaged, ISized<T>
    {
        // Any header's struct is a whole number of words, so a size that is not would end inside a field.
        bool isOlder = size >= (nuint)T.FirstSize && size % (nuint)sizeof(nuint) == 0;
        if (size > LargestStruct || (size < (nuint)sizeof(T) && !isOlder))
        {
            throw Invalid(
                $"The size of {name} is {size}. Set it to the struct's sizeof; for options, call their init function."
            );
        }
        return new(sized, (int)size);
    }
}
