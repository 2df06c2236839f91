using System.Runtime.CompilerServices;

namespace HybridCluster.IO;

/// <summary>Lines of a label and then index:value pairs, as SVMlight and LIBSVM have them.</summary>
internal sealed unsafe class SvmlightSource : MatrixSource
{
    private readonly TextEncoding encoding;
    private readonly RowLines lines = new();
    private readonly long leastIndex = long.MaxValue;
    private readonly long greatestIndex = -1;
    private LabelList labels = new();

    // The file states no shape, so a first pass finds it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SvmlightSource(Input input, ReadOptions options)
        : base(input)
    {
        encoding = TextEncoding.Detect(input, options.Encoding);
        using var words = new Words(input, encoding, '#');
        while (words.NextLine())
        {
            lines.Add(words.Line);
            for (var pair = FirstPair(words, out _); !pair.IsEmpty; pair = words.Next())
            {
                long index = Index(words, pair, options.FirstIndex ?? 0, out _);
                leastIndex = Math.Min(leastIndex, index);
                greatestIndex = Math.Max(greatestIndex, index);
            }
        }
        if (lines.Count == 0)
            throw input.Refuse("it has no rows of data.");
    }

    public int FirstIndex { get; private set; }

    public override bool HasOwnLabels => true;

    public override bool IsSparse => true;

    /// <summary>
    /// Gives the svmlight files among some shards one first index and one width, and returns that index.
    /// </summary>
    public static int? Agree(List<Source> shards, ReadOptions options)
    {
        long least = long.MaxValue;
        long greatest = -1;
        foreach (var shard in shards)
        {
            if (shard is SvmlightSource file)
            {
                least = Math.Min(least, file.leastIndex);
                greatest = Math.Max(greatest, file.greatestIndex);
            }
        }
        int? first = null;
        foreach (var shard in shards)
        {
            if (shard is not SvmlightSource file)
                continue;
            file.FirstIndex = options.FirstIndex ?? (least == 0 ? 0 : 1);
            first = file.FirstIndex;
            if (file.greatestIndex - first >= options.Width)
                throw file.Input.Refuse(
                    $"it has an index {file.greatestIndex}, but there are only {options.Width} columns, "
                        + $"counted from {first}. Remove the columns beyond them, or check ReadOptions.FirstIndex."
                );
            file.SetShape(file.lines.Count, options.Width ?? Math.Max(greatest + 1 - file.FirstIndex, 1));
        }
        return first;
    }

    /// <summary>
    /// Whether text starts with lines of index:value pairs, and so is no table with times of day in it.
    /// </summary>
    public static bool Recognizes(string start)
    {
        int pairs = 0;
        foreach (string line in start.Split('\n', '\r'))
        {
            string[] words = line.Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            for (int i = 0; i < words.Length; i++)
            {
                string[] halves = words[i].Split(':');
                bool pair =
                    halves is [var index, var value]
                    && index is not ['0', _, ..]
                    && value is not ['0', >= '0' and <= '9']
                    && (index == "qid" || Numbers.TryParsePlain(index, '.', out _))
                    && SampleRow.Classify(value, out _) != CellKind.Text;
                if (!pair && (i > 0 || halves.Length > 1))
                    return pairs >= 20;
                pairs += pair ? 1 : 0;
            }
        }
        return pairs > 0;
    }

    public override Table Read(ColumnPlan plan, long first, long end)
    {
        var table = base.Read(plan, first, end);
        if (plan.Truth != ColumnPlan.OwnLabels)
            return table;
        for (int row = 0; row < labels.Count; row++)
            table.Truth.Add(labels[row]);
        return table;
    }

    public override string DescribeRow(long row) => $"line {lines[row]}";

    public override string DescribeColumn(int column) => $"index {column + FirstIndex}";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Matrix Load(long first, long count)
    {
        var matrix = new Matrix(Width, isSingle: false, isSparse: true);
        using var words = new Words(Input, encoding, '#');
        labels = new();
        for (long row = 0; row < first + count && words.NextLine(); row++)
        {
            if (row < first)
                continue;
            long start = matrix.Stored;
            long previous = -1;
            bool rising = true;
            var pair = FirstPair(words, out var label);
            labels.Add(label.ToString());
            for (; !pair.IsEmpty; pair = words.Next())
            {
                long index = Index(words, pair, FirstIndex, out var value);
                rising = rising && index > previous;
                previous = index;
                matrix.AddEntry((int)(index - FirstIndex), words.Number(value));
            }
            if (!rising)
                Sort(
                    words,
                    new(matrix.Indices + start, (int)(matrix.Stored - start)),
                    new((double*)matrix.Values + start, (int)(matrix.Stored - start))
                );
            matrix.EndRow();
        }
        return matrix;
    }

    /// <summary>Passes over the label, which may be absent, and the query's number.</summary>
    private static ReadOnlySpan<char> FirstPair(Words words, out ReadOnlySpan<char> label)
    {
        var word = words.Next();
        label = word.Contains(':') ? default : word;
        word = label.IsEmpty ? word : words.Next();
        return word.StartsWith("qid:") ? words.Next() : word;
    }

    private static long Index(Words words, ReadOnlySpan<char> pair, int least, out ReadOnlySpan<char> value)
    {
        int colon = pair.IndexOf(':');
        value = pair[(colon + 1)..];
        return colon < 0
            ? throw words.Refuse($"{Wording.Quote(pair)} is not of the form index:value.")
            : words.Integer(pair[..colon], "an index", least, Limits.Rows - 1);
    }

    private void Sort(Words words, Span<int> columns, Span<double> values)
    {
        columns.Sort(values);
        for (int i = 1; i < columns.Length; i++)
        {
            if (columns[i] == columns[i - 1])
                throw words.Refuse($"{DescribeColumn(columns[i])} comes twice. Give each index once in a line.");
        }
    }
}
