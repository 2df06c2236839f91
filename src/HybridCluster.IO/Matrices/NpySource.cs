namespace HybridCluster.IO;

/// <summary>
/// A NumPy array. One dimension is one column; dimensions after the second are flattened into the columns.
/// </summary>
internal sealed unsafe class NpySource : MatrixSource
{
    private readonly NpyArray array;

    public NpySource(Input input)
        : base(input)
    {
        array = new(input);
        if (array.Shape.Length == 0)
            throw input.Refuse("it holds a single value. Save an array of rows and columns.");
        long columns = 1;
        for (int axis = 1; axis < array.Shape.Length; axis++)
            columns *= array.Shape[axis];
        SetShape(array.Shape[0], columns);
        if (array.Shape.Length > 2)
            Note(
                $"each of the {Height} arrays of {string.Join(" x ", array.Shape[1..])} values is read as one "
                    + $"row of {Width} columns."
            );
        if (array.IsText && Width > 1)
            throw NotNumbers();
        if (array.IsText)
            SetFields([new("", ColumnKind.Text)], hasNames: false);
    }

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        bool labelsOnly = Width == 1 && plan is { Features: [], Weights: < 0 };
        if (!labelsOnly)
            return base.Read(plan, first, end);
        var table = new Table(new(0, isSingle: false, isSparse: false));
        foreach (string label in array.Texts())
            table.Truth.Add(label);
        return table;
    }

    protected override Matrix Load(long first, long count)
    {
        if (array.IsText)
            throw NotNumbers();
        bool rowMajor = !array.IsFortran || Width == 1;
        long rowBytes = (long)Width * array.ItemSize;
        if (rowMajor && array.IsNativeFloat && ShouldMap(count) && array.Offset % array.ItemSize == 0)
        {
            var view = Input.Map(array.Offset + first * rowBytes, count * rowBytes);
            return new(view, 0, (int)count, Width, Width, array.FitsSingle);
        }

        var matrix = new Matrix(Width, array.FitsSingle, isSparse: false);
        matrix.AddRows(count);
        if (rowMajor || count == 0)
        {
            array.CopyTo(matrix, first * Width, count * Width, 0, 1);
            return matrix;
        }
        for (int stored = 0; stored < Width; stored++)
            array.CopyTo(matrix, stored * Height + first, count, ColumnOf(stored), Width);
        return matrix;
    }

    // Fortran order runs through the early axes first, while columns are numbered as reshape(rows, -1) numbers them.
    private long ColumnOf(long stored)
    {
        long column = 0;
        for (int axis = 1; axis < array.Shape.Length; axis++)
        {
            column = column * array.Shape[axis] + stored % array.Shape[axis];
            stored /= array.Shape[axis];
        }
        return column;
    }

    private InvalidInputException NotNumbers() =>
        Input.Refuse("it holds text, not numbers. Save it with array.astype(float).");
}
