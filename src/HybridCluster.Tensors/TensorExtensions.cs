using System.Numerics;
using System.Numerics.Tensors;
using HybridCluster.Tensors;

namespace HybridCluster;

/// <summary>Data sets from tensors.</summary>
public static class TensorExtensions
{
    /// <summary>
    /// The first dimension gives the rows, and the others are flattened into the columns. Floats and doubles are not
    /// copied if each row's values lie side by side, as they do in a whole tensor and in a slice of a matrix. Other
    /// layouts are copied, and other numbers converted: to float if they have up to 16 bits, otherwise to double.
    /// </summary>
    /// <typeparam name="T">Any type of real number.</typeparam>
    /// <param name="tensor">If it has one dimension, that is one column.</param>
    /// <exception cref="InvalidInputException">The tensor is empty or too large.</exception>
    public static unsafe Dataset ToDataset<T>(this Tensor<T> tensor)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(tensor);
        if (tensor.FlattenedLength == 0)
            throw new InvalidInputException("The tensor has no values.");
        nint rows = tensor.Lengths[0];
        nint columns = tensor.FlattenedLength / rows;
        if (tensor.FlattenedLength > Array.MaxLength)
            throw new InvalidInputException("The tensor has more than 2^31 values. Give Dataset.Dense a pointer.");

        bool isSingle = typeof(T) == typeof(float);
        nint stride = rows == 1 ? columns : tensor.Strides[0];
        if ((isSingle || typeof(T) == typeof(double)) && stride >= columns && HasWholeRows(tensor))
            return Dataset.Pinned(() => new PinnedTensor<T>(tensor).Pin(0), (int)rows, (int)columns, stride, isSingle);
        return isSingle || sizeof(T) <= 2
            ? Dataset.Dense(Flatten<T, float>(tensor), (int)columns)
            : Dataset.Dense(Flatten<T, double>(tensor), (int)columns);
    }

    // A dimension of length 1 is never stepped along, so its stride says nothing.
    private static bool HasWholeRows<T>(Tensor<T> tensor)
    {
        nint expected = 1;
        for (int dimension = tensor.Rank - 1; dimension > 0; dimension--)
        {
            if (tensor.Lengths[dimension] > 1 && tensor.Strides[dimension] != expected)
                return false;
            expected *= tensor.Lengths[dimension];
        }
        return true;
    }

    private static TResult[] Flatten<T, TResult>(Tensor<T> tensor)
        where T : INumber<T>
        where TResult : INumber<TResult>
    {
        var values = new TResult[tensor.FlattenedLength];
        int next = 0;
        foreach (T value in tensor)
            values[next++] = TResult.CreateChecked(value);
        return values;
    }
}
