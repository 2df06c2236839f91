using System.Globalization;
using System.Text;

namespace HybridCluster.Cli;

/// <summary>A summary for people to read: labelled lines, paragraphs and tables.</summary>
internal sealed class Sheet
{
    private const int Margin = 19;

    private readonly StringBuilder text = new();

    /// <summary>The labelled lines so far.</summary>
    public List<Fact> Facts { get; } = [];

    /// <summary>So many significant digits, without an exponent where the number is of an everyday size.</summary>
    public static string Number(double value, int digits = 6)
    {
        if (double.IsNaN(value))
            return "-";
        if (double.IsInfinity(value))
            return value > 0 ? "infinite" : "-infinite";
        bool whole = Math.Abs(value) >= Math.Pow(10, digits - 1) && Math.Abs(value) < 1e12;
        return (value + 0.0).ToString(whole ? "F0" : $"g{digits}", CultureInfo.InvariantCulture);
    }

    public static string Percent(double share) => double.IsFinite(share) ? Number(100 * share, 3) + "%" : "-";

    public Sheet Line(string label, string value)
    {
        Facts.Add(new(label, value));
        return Paragraph(label.PadRight(Margin - 1) + " " + value);
    }

    public Sheet Paragraph(string words = "")
    {
        text.Append(Terminal.Plain(words)).Append('\n');
        return this;
    }

    /// <summary>A table after an empty line. The first row is its header.</summary>
    public Sheet Table(List<List<string>> rows)
    {
        int[] widths = new int[rows[0].Count];
        foreach (var row in rows)
        {
            for (int column = 0; column < row.Count; column++)
                widths[column] = Math.Max(widths[column], row[column].Length);
        }
        Paragraph();
        foreach (var row in rows)
        {
            var line = new StringBuilder();
            for (int column = 0; column < row.Count; column++)
                line.Append(row[column].PadLeft(widths[column] + (column > 0 ? 2 : 0)));
            Paragraph(line.ToString().TrimEnd());
        }
        return this;
    }

    public override string ToString() => text.ToString();
}

/// <summary>A labelled line of a summary.</summary>
internal sealed record Fact(string Label, string Value);
