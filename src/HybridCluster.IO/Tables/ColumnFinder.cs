using System.Globalization;

namespace HybridCluster.IO;

/// <summary>Finds the columns that a user names: by exact name, then by loose name, then by number.</summary>
/// <remarks>An "asker" is the option or file that the name comes from, for messages.</remarks>
internal sealed class ColumnFinder
{
    private const int None = ColumnPlan.None;
    private const int Several = -3;

    private readonly Source source;
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> loose = [];

    public ColumnFinder(Source source)
    {
        this.source = source;
        for (int column = 0; column < source.Names?.Length; column++)
        {
            string name = source.Names[column];
            string key = ColumnNames.Key(name);
            exact[name] = exact.ContainsKey(name) ? Several : column;
            loose[key] = loose.ContainsKey(key) ? Several : column;
        }
    }

    public int One(string name, string asker)
    {
        int column = Find(name, asker);
        return column >= 0 ? column : throw Unknown("column", name, asker);
    }

    /// <summary>The column; or <see cref="ColumnPlan.None"/> if the name is null or that of a file.</summary>
    public int ColumnOrFile(string? name, string asker)
    {
        if (name is null)
            return None;
        int column = Find(name, asker);
        if (column < 0 && name != "-" && !File.Exists(name))
            throw Unknown("column and no file", name, asker);
        return column;
    }

    /// <summary>The columns of names, numbers, ranges such as 3-7, and whole lists or groups.</summary>
    public List<int> All(IReadOnlyList<string> names, string asker)
    {
        List<int> columns = [];
        foreach (string name in names)
        {
            int column = Find(name, asker);
            if (column >= 0)
                columns.Add(column);
            else if (!TryAddRange(name, columns) && !TryAddMembers(name, columns))
                throw Unknown("column", name, asker);
        }
        return columns;
    }

    private bool TryAddRange(string name, List<int> columns)
    {
        if (name.Split('-') is not [var from, var to])
            return false;
        int first = Number(from);
        int last = Number(to);
        if (first < 0 || last < first)
            return false;
        for (int column = first; column <= last; column++)
            columns.Add(column);
        return true;
    }

    // "place" stands for place[1], place[2] and so on, and for place.x and place.y where fields nest.
    private bool TryAddMembers(string name, List<int> columns)
    {
        string list = ColumnNames.Key(name) + "[";
        string group = ColumnNames.Key(name) + ".";
        int before = columns.Count;
        for (int column = 0; column < source.Names?.Length; column++)
        {
            string key = ColumnNames.Key(source.Names[column]);
            bool isPlace = key.StartsWith(list, StringComparison.Ordinal) && IsPlace(key.AsSpan(list.Length));
            if (isPlace || (source.NestsFields && key.StartsWith(group, StringComparison.Ordinal)))
                columns.Add(column);
        }
        return columns.Count > before;

        static bool IsPlace(ReadOnlySpan<char> rest) =>
            rest is [_, .., ']'] && !rest[..^1].ContainsAnyExceptInRange('0', '9');
    }

    private int Find(string name, string asker)
    {
        if (!exact.TryGetValue(name, out int column) && !loose.TryGetValue(ColumnNames.Key(name), out column))
            return Number(name);
        if (column == Several)
        {
            throw source.Input.Refuse(
                $"{asker} names {Wording.Quote(name)}, but several columns have that name. "
                    + "Give the column's number, from 1."
            );
        }
        return column;
    }

    private int Number(string text)
    {
        bool parsed = int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        return parsed && number >= 1 && number <= source.Width ? number - 1 : None;
    }

    private InvalidInputException Unknown(string what, string name, string asker)
    {
        string ownLabels = source.HasOwnLabels ? ", or ReadOptions.Truth = \"label\" for the rows' own labels" : "";
        string choices = source.Names is null
            ? $"The columns have no names: give a number from 1 to {source.Width}{ownLabels}."
            : $"The columns are {Wording.List(source.Names)}.";
        return source.Input.Refuse($"there is no {what} {Wording.Quote(name)}, which {asker} names. {choices}");
    }
}
