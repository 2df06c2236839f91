using System.Numerics;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace HybridCluster.DataFrames;

/// <summary>A frame's column that can be read as one or more columns of numbers.</summary>
/// <param name="Names">One for each number in a cell.</param>
/// <param name="FitsSingle">Whether a float holds every value of its type.</param>
/// <param name="Values">Cell after cell, with null for a missing value.</param>
internal sealed record NumberColumn(string[] Names, bool FitsSingle, IEnumerable<double?> Values)
{
    /// <summary>Null for text, dates and the like.</summary>
    public static NumberColumn? Of(DataFrameColumn column) =>
        column switch
        {
            PrimitiveDataFrameColumn<float> numbers => Of(numbers, fitsSingle: true),
            PrimitiveDataFrameColumn<byte> numbers => Of(numbers, fitsSingle: true),
            PrimitiveDataFrameColumn<sbyte> numbers => Of(numbers, fitsSingle: true),
            PrimitiveDataFrameColumn<short> numbers => Of(numbers, fitsSingle: true),
            PrimitiveDataFrameColumn<ushort> numbers => Of(numbers, fitsSingle: true),
            PrimitiveDataFrameColumn<double> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<decimal> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<int> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<uint> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<long> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<ulong> numbers => Of(numbers, fitsSingle: false),
            PrimitiveDataFrameColumn<bool> flags => new([column.Name], true, flags.Select(ZeroOrOne)),
            VBufferDataFrameColumn<float> vectors => OfVectors(vectors),
            _ => null,
        };

    /// <summary>Fills its columns, from the one given, in rows of the given width.</summary>
    public void CopyTo<T>(T[] rows, int firstColumn, int width)
        where T : IFloatingPointIeee754<T>
    {
        int row = 0;
        int place = 0;
        foreach (double? value in Values)
        {
            if (value is not { } number || !double.IsFinite(number))
            {
                throw new InvalidInputException(
                    row,
                    firstColumn + place,
                    $"the value of '{Names[place]}' is missing or infinite. Fill it in, or drop the row."
                );
            }
            rows[row * width + firstColumn + place] = T.CreateChecked(number);
            if (++place < Names.Length)
                continue;
            place = 0;
            row++;
        }
    }

    private static NumberColumn Of<T>(PrimitiveDataFrameColumn<T> column, bool fitsSingle)
        where T : unmanaged, INumber<T> =>
        new(
            [column.Name],
            fitsSingle,
            column.Select(value => value is { } number ? double.CreateChecked(number) : (double?)null)
        );

    private static double? ZeroOrOne(bool? flag) => flag is { } known ? Convert.ToDouble(known) : null;

    private static NumberColumn OfVectors(VBufferDataFrameColumn<float> column)
    {
        int length = column.Length == 0 ? 0 : column[0].Length;
        string[] names = [.. Enumerable.Range(0, length).Select(place => $"{column.Name}[{place}]")];
        return new(names, true, column.SelectMany(Places));

        IEnumerable<double?> Places(VBuffer<float> vector, int row) =>
            vector.Length == length
                ? vector.DenseValues().Select(value => (double?)value)
                : throw new InvalidInputException(
                    row,
                    null,
                    $"its '{column.Name}' has {vector.Length} values, but that of row 0 has {length}."
                );
    }
}
