using System.Globalization;
using System.Text;

namespace HybridCluster.IO;

/// <summary>Which of a source's columns become the features, the weights and the truth.</summary>
/// <param name="Features">The source's column for each feature; null takes all, in place.</param>
/// <param name="Weights">The column of the weights, or <see cref="None"/>.</param>
/// <param name="Truth">The column of the classes, <see cref="None"/> or <see cref="OwnLabels"/>.</param>
internal sealed record ColumnPlan(int[]? Features, int Weights = ColumnPlan.None, int Truth = ColumnPlan.None)
{
    public const int None = -1;
    public const int OwnLabels = -2;

    public static ColumnPlan Choose(Source source, ReadOptions options)
    {
        int[]? picked = options.Columns is null ? options.PickColumns?.Invoke(source) : null;
        var finder = new Finder(source);
        int weights = finder.ColumnOrFile(options.Weights, "ReadOptions.Weights");
        int truth =
            source.HasOwnLabels && Key(options.Truth ?? "") is "LABEL" or "CLASS"
                ? OwnLabels
                : finder.ColumnOrFile(options.Truth, "ReadOptions.Truth");
        if (
            source.Kinds is null
            && picked is null
            && options is { Columns: null, Ignore: null }
            && weights < 0
            && truth < 0
        )
            return new(null, weights, truth);

        bool[] taken = new bool[source.Width];
        foreach (int column in finder.All(options.Ignore ?? [], "ReadOptions.Ignore"))
            taken[column] = true;
        if (weights >= 0)
            taken[weights] = true;
        if (truth >= 0)
            taken[truth] = true;
        var features =
            picked is not null ? new List<int>(picked)
            : options.Columns is null ? Numeric(source, taken)
            : Named(source, finder.All(options.Columns, "ReadOptions.Columns"), taken);
        if (features.Count == 0)
        {
            throw source.Input.Refuse(
                options.Columns is null && options.Ignore is null && weights < 0 && truth < 0
                    ? $"no column holds numbers{(source.Names is null ? "" : $" (the columns are {Wording.List(source.Names)})")}. If some should, name them with ReadOptions.Columns to see the first cell at fault, or give ReadOptions.Separator."
                    : "no column of numbers is left to cluster. Check ReadOptions.Columns, ReadOptions.Ignore, ReadOptions.Weights and ReadOptions.Truth."
            );
        }
        bool inPlace = features.Count == source.Width;
        for (int i = 0; i < features.Count; i++)
            inPlace &= features[i] == i;
        return new(inPlace ? null : [.. features], weights, truth);
    }

    /// <summary>The source's column for a feature.</summary>
    public int this[int feature] => Features?[feature] ?? feature;

    public int Count(Source source) => Features?.Length ?? source.Width;

    /// <summary>For each of the source's columns, its feature or -1.</summary>
    public int[] Targets(Source source)
    {
        int[] targets = new int[source.Width];
        Array.Fill(targets, -1);
        for (int feature = 0; feature < Count(source); feature++)
            targets[this[feature]] = feature;
        return targets;
    }

    /// <summary>The same columns in another shard, where they may stand in another order.</summary>
    public ColumnPlan For(Source shard, Source first)
    {
        if (shard.Width != first.Width || (shard.Names is null) != (first.Names is null))
            throw shard.Input.Refuse(
                $"it has {Shape(shard)}, but {first.Input.Name} has {Shape(first)}. All shards need the same columns."
            );
        if (first.Names is null || first.Names.AsSpan().SequenceEqual(shard.Names))
            return this;
        var finder = new Finder(shard);
        int Same(int column) => column < 0 ? column : finder.One(first.Names[column], first.Input.Name);
        int[] features = new int[Count(first)];
        for (int i = 0; i < features.Length; i++)
            features[i] = Same(this[i]);
        return new(features, Same(Weights), Same(Truth));

        static string Shape(Source source) =>
            Wording.Count(source.Width, "column") + (source.Names is null ? " without names" : " with names");
    }

    /// <summary>A name without case or stray spaces.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char c in (Ascii.IsValid(name) ? name : Composed(name)).AsSpan().Trim())
        {
            if (!char.IsWhiteSpace(c))
                key.Append(char.ToUpperInvariant(c));
            else if (key[^1] != ' ')
                key.Append(' ');
        }
        return key.ToString();
    }

    // macOS writes an accent apart from its letter. Decoding again replaces the halves of pairs, which cannot be
    // normalized.
    private static string Composed(string name) =>
        Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name.Replace('\uFFFE', ' '))).Normalize();

    private static List<int> Named(Source source, List<int> named, bool[] taken)
    {
        List<int> features = [];
        bool[] seen = new bool[source.Width];
        foreach (int column in named)
        {
            if (seen[column])
                throw source.Input.Refuse(
                    $"ReadOptions.Columns names {source.DescribeColumn(column)} twice. Name it once."
                );
            seen[column] = true;
            if (!taken[column])
                features.Add(column);
        }
        return features;
    }

    private static List<int> Numeric(Source source, bool[] taken)
    {
        List<int> features = [];
        List<string> leftOut = [];
        for (int column = 0; column < source.Width; column++)
        {
            var kind = source.Kinds?[column] ?? ColumnKind.Number;
            string name = source.Names?[column] ?? "";
            if (taken[column] || (kind == ColumnKind.Empty && name.Length == 0 && source.Names is not null))
                continue;
            if (kind == ColumnKind.Number)
                features.Add(column);
            else
                leftOut.Add(
                    $"{(name.Length > 0 ? Wording.Quote(name) : $"column {column + 1}")} ({Describe(kind, source.Example(column))})"
                );
        }
        if (leftOut.Count > 0)
            source.Note($"left out {Wording.List(leftOut, quote: false)}.");
        if (features.FindIndex(source.SeemsIdentifier) is >= 0 and var place && features.Count > 1)
            source.Note(
                $"{source.DescribeColumn(features[place])} looks like row numbers or IDs, but counts as data. If it is no measurement, give ReadOptions.Ignore = [\"{features[place] + 1}\"]."
            );
        return features;
    }

    private static string Describe(ColumnKind kind, string? example) =>
        kind switch
        {
            ColumnKind.Date => "dates or times",
            ColumnKind.RowNumber => "row numbers",
            ColumnKind.Empty => "empty",
            _ when bool.TryParse(example, out _) => "true or false, which ReadOptions.Columns takes as 1 or 0",
            _ => example is null ? "text" : $"text such as {Wording.Quote(example)}",
        };

    /// <summary>Finds columns by exact name, then by loose name, then by number.</summary>
    private sealed class Finder
    {
        private const int Several = -3;

        private readonly Source source;
        private readonly Dictionary<string, int> exact = [];
        private readonly Dictionary<string, int> loose = [];

        public Finder(Source source)
        {
            this.source = source;
            for (int column = 0; column < source.Names?.Length; column++)
            {
                string name = source.Names[column];
                string key = Key(name);
                exact[name] = exact.ContainsKey(name) ? Several : column;
                loose[key] = loose.ContainsKey(key) ? Several : column;
            }
        }

        public int One(string name, string asker) =>
            Find(name, asker) is >= 0 and var column ? column : throw Unknown(name, asker, "");

        public int ColumnOrFile(string? name, string option) =>
            name is null ? None
            : Find(name, option) is >= 0 and var column ? column
            : name == "-" || File.Exists(name) ? None
            : throw Unknown(name, option, " and no file");

        public List<int> All(IReadOnlyList<string> names, string option)
        {
            List<int> columns = [];
            foreach (string name in names)
            {
                if (
                    Find(name, option) < 0
                    && name.Split('-') is [var from, var to]
                    && Number(from) is >= 0 and var first
                    && Number(to) is var last
                    && last >= first
                )
                {
                    for (int column = first; column <= last; column++)
                        columns.Add(column);
                }
                else if (Find(name, option) < 0 && Find($"{name.Trim()}[1]", option) >= 0)
                {
                    // A list's name stands for all of its places.
                    for (int place = 1; Find($"{name.Trim()}[{place}]", option) is >= 0 and var column; place++)
                        columns.Add(column);
                }
                else
                {
                    columns.Add(One(name, option));
                }
            }
            return columns;
        }

        private int Find(string name, string asker)
        {
            if (!exact.TryGetValue(name, out int column) && !loose.TryGetValue(Key(name), out column))
                return Number(name);
            return column != Several
                ? column
                : throw source.Input.Refuse(
                    $"{asker} names {Wording.Quote(name)}, but several columns have that name. Give the column's number, from 1."
                );
        }

        private int Number(string text) =>
            int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number >= 1
            && number <= source.Width
                ? number - 1
                : None;

        private InvalidInputException Unknown(string name, string asker, string norFile) =>
            source.Input.Refuse(
                $"there is no column{norFile} {Wording.Quote(name)}, which {asker} names. "
                    + (
                        source.Names is null
                            ? $"The columns have no names: give a number from 1 to {source.Width}{(source.HasOwnLabels ? ", or ReadOptions.Truth = \"label\" for the rows' own labels" : "")}."
                            : $"The columns are {Wording.List(source.Names)}."
                    )
            );
    }
}
