using System.Globalization;
using System.Text;

namespace HybridCluster.Cli;

/// <summary>
/// Writes one JSON object, with numbers that read back to the same bits and null for those that are not finite.
/// Its strings are safe inside an HTML script element. Loading System.Text.Json would take longer than a small fit.
/// </summary>
internal sealed class Json
{
    private readonly StringBuilder text = new("{");
    private int depth = 1;

    /// <summary>A plot needs few digits, and would magnify the noise in the last ones.</summary>
    public static double Rounded(double value, int digits = 6) =>
        double.Parse(value.ToString($"g{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public Json Add(string name, string? value) => Name(name).Value(value);

    /// <summary>Counts pass through here too: a double holds them exactly, and prints them without a point.</summary>
    public Json Add(string name, double? value) => Name(name).Value(value ?? double.NaN);

    public Json Add(string name, bool value) => Name(name).Raw(value ? "true" : "false");

    public Json Add(string name, IReadOnlyList<string>? values) =>
        values is null ? Add(name, (string?)null) : AddArray(name, values.Count, i => Value(values[i]));

    public Json Add(string name, IReadOnlyList<double> values) => AddArray(name, values.Count, i => Value(values[i]));

    public Json Add(string name, IReadOnlyList<long> values) => AddArray(name, values.Count, i => Value(values[i]));

    /// <summary>An array of rows.</summary>
    public Json Add(string name, ReadOnlyMemory<double> values, int columns) =>
        AddArray(name, values.Length / columns, row =>
            Sequence(columns, column => Value(values.Span[row * columns + column]))
        );

    /// <summary>An object whose members <paramref name="fill"/> adds.</summary>
    public Json AddObject(string name, Action fill) => Name(name).Members(fill);

    /// <summary>An array of objects whose members <paramref name="fill"/> adds.</summary>
    public Json AddObjects(string name, int count, Action<int> fill) =>
        AddArray(name, count, i => Members(() => fill(i)));

    public override string ToString() => $"{text}\n}}\n";

    private Json AddArray(string name, int count, Action<int> item) => Name(name).Sequence(count, item);

    private Json Sequence(int count, Action<int> item)
    {
        Raw("[");
        for (int i = 0; i < count; i++)
        {
            Raw(i > 0 ? ", " : "");
            item(i);
        }
        return Raw("]");
    }

    private Json Members(Action fill)
    {
        Raw("{");
        depth++;
        fill();
        depth--;
        return Raw("}");
    }

    // Each member of the outermost object has a line of its own.
    private Json Name(string name)
    {
        bool isFirst = text[^1] == '{';
        if (!isFirst)
            Raw(",");
        if (depth == 1)
            Raw("\n  ");
        else if (!isFirst)
            Raw(" ");
        return Value(name).Raw(": ");
    }

    private Json Value(double value) =>
        Raw(double.IsFinite(value) ? value.ToString("R", CultureInfo.InvariantCulture) : "null");

    private Json Value(string? value)
    {
        if (value is null)
            return Raw("null");
        text.Append('"');
        foreach (char c in value)
        {
            if (c is '"' or '\\')
                text.Append('\\').Append(c);
            else if (char.IsControl(c) || c is '<' or '\u2028' or '\u2029')
                text.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            else
                text.Append(c);
        }
        return Raw("\"");
    }

    private Json Raw(string json)
    {
        text.Append(json);
        return this;
    }
}
