using System.Numerics;
using HybridCluster.DataFrames;
using Microsoft.Data.Analysis;

namespace HybridCluster;

/// <summary>Data sets from data frames.</summary>
public static class DataFrameExtensions
{
    /// <summary>
    /// Copies columns into rows, and keeps their names. The values are floats if those hold every column exactly, and
    /// otherwise doubles. A boolean is 0 or 1, and a column of vectors gives one column for each place.
    /// </summary>
    /// <param name="frame">The table.</param>
    /// <param name="columns">
    /// The columns to use, in this order. By default, all that hold numbers, booleans or vectors of floats.
    /// </param>
    /// <exception cref="InvalidInputException">A column cannot be used, or a value is missing.</exception>
    public static Dataset ToDataset(this DataFrame frame, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(frame);
        ArgumentNullException.ThrowIfNull(columns);
        NumberColumn[] used =
            columns.Length == 0
                ? [.. frame.Columns.Select(NumberColumn.Of).OfType<NumberColumn>()]
                : Array.ConvertAll(columns, name => Named(frame, name));
        if (used.Length == 0)
            throw new InvalidInputException("The frame has no column of numbers.");
        string[] names = [.. used.SelectMany(column => column.Names)];
        if (frame.Rows.Count * names.Length > Array.MaxLength)
            throw new InvalidInputException("The frame has more than 2^31 values. Use fewer rows or columns.");

        var data = Array.TrueForAll(used, column => column.FitsSingle)
            ? Copy<float>(used, (int)frame.Rows.Count, names.Length)
            : Copy<double>(used, (int)frame.Rows.Count, names.Length);
        return data.WithColumnNames(names);
    }

    private static NumberColumn Named(DataFrame frame, string name)
    {
        var column = frame.Columns.FirstOrDefault(column => column.Name == name)
            ?? throw new InvalidInputException(
                $"There is no column '{name}'. The frame has: {string.Join(", ", frame.Columns.Select(c => c.Name))}."
            );
        return NumberColumn.Of(column)
            ?? throw new InvalidInputException(
                $"The column '{name}' holds {column.DataType.Name}, not numbers. Leave it out, or encode it."
            );
    }

    private static Dataset Copy<T>(NumberColumn[] columns, int rows, int width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var values = new T[rows * width];
        int first = 0;
        foreach (var column in columns)
        {
            column.CopyTo(values, first, width);
            first += column.Names.Length;
        }
        return Dataset.Dense(values, width);
    }
}
