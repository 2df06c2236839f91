namespace HybridCluster.IO;

/// <summary>What to take from a file, and how to read one that is ambiguous.</summary>
/// <remarks>
/// A column is given by its name, regardless of case and stray spaces, or by its number from 1; <c>3-7</c> is a range
/// of numbers.
/// </remarks>
public sealed record ReadOptions
{
    /// <summary>The columns to use, in this order; null uses all that hold numbers.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string>? Ignore { get; init; }

    /// <summary>
    /// The column that holds the rows' weights or, if there is no such column, a file with one weight for each row.
    /// </summary>
    public string? Weights { get; init; }

    /// <summary>
    /// The column that holds the rows' true classes or, if there is no such column, a file with one class for each row.
    /// </summary>
    public string? Truth { get; init; }

    /// <summary>What to do about blanks, NA and NaN.</summary>
    public MissingValues Missing { get; init; }

    /// <summary>
    /// What else stands for a missing value, such as <c>-999</c> or <c>n.d.</c> A number matches by its value, in any
    /// format; a text matches whole cells, regardless of case.
    /// </summary>
    public IReadOnlyList<string>? MissingMarks { get; init; }

    /// <summary>
    /// What <see cref="MissingValues.Mean"/> fills each column with, such as <see cref="ClusterModel.TrainingMeans"/>.
    /// If this is empty, the file's own means are used.
    /// </summary>
    public ReadOnlyMemory<double> TrainingMeans { get; init; }

    /// <summary>The format; null tells it from the content and the name.</summary>
    public FileFormat? Format { get; init; }

    /// <summary>
    /// The character between cells, where a space stands for any run of spaces and tabs; null detects it.
    /// </summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, a point or a comma; null detects it.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether the table's first row names the columns; null detects it.</summary>
    public bool? Header { get; init; }

    /// <summary>
    /// The name or code page of a text file's encoding, such as <c>windows-1251</c>; null detects it.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1, or the name of an array in an .npz file.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The number of columns of an svmlight file, which does not state it; other formats ignore this.
    /// </summary>
    public int? Width { get; init; }

    /// <summary>
    /// The index of an svmlight file's first column, 0 or 1; null takes 1 unless the file has an index 0.
    /// </summary>
    public int? FirstIndex { get; init; }

    /// <summary>Which of the <see cref="Parts"/> to read, from 0.</summary>
    public int Part { get; init; }

    /// <summary>The number of even runs of rows that the input is cut into. A part may have no rows.</summary>
    public int Parts { get; init; } = 1;

    /// <summary>
    /// Without <see cref="Columns"/>, chooses the features once the file's columns are known; null leaves the usual
    /// choice.
    /// </summary>
    internal Func<Source, int[]?>? PickColumns { get; init; }

    /// <summary>Whether the table is a square matrix of distances, whose names may be numbers.</summary>
    internal bool HoldsDistances { get; init; }

    /// <summary>The names that a model knows its columns by. They tell a header of numbers from a row.</summary>
    internal IReadOnlyList<string>? KnownNames { get; init; }
}

/// <summary>What to do about a missing value.</summary>
public enum MissingValues
{
    /// <summary>Refuse the file, naming the cell.</summary>
    Error,

    /// <summary>Leave out the row.</summary>
    Drop,

    /// <summary>Use the mean of the column's other values.</summary>
    Mean,
}

/// <summary>The formats that can be read.</summary>
public enum FileFormat
{
    /// <summary>Text with cells between commas, semicolons, tabs, bars or spaces.</summary>
    Csv,

    /// <summary>A NumPy array.</summary>
    Npy,

    /// <summary>A SciPy sparse matrix, or an archive of NumPy arrays.</summary>
    Npz,

    /// <summary>Matrix Market.</summary>
    Mtx,

    /// <summary>The sparse text of SVMlight and LIBSVM.</summary>
    Svmlight,

    /// <summary>Vectors of 32-bit floats, each after its length.</summary>
    Fvecs,

    /// <summary>Apache Parquet.</summary>
    Parquet,

    /// <summary>An Excel workbook.</summary>
    Xlsx,

    /// <summary>Weka's attribute-relation file format, dense or sparse.</summary>
    Arff,

    /// <summary>JSON Lines: one object or array on each line.</summary>
    JsonLines,

    /// <summary>A word and its numbers on each line, as word2vec, fastText and GloVe write them.</summary>
    WordVectors,
}
