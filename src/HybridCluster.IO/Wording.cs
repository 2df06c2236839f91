using System.Globalization;
using System.Text;

namespace HybridCluster.IO;

/// <summary>Puts users' text and values into messages and cells.</summary>
internal static class Wording
{
    /// <summary>The text in quotes, shortened, and without characters that would steer a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        var quoted = new StringBuilder("\"");
        foreach (char c in text[..Math.Min(text.Length, Longest)])
            quoted.Append(char.IsControl(c) ? ' ' : c);
        return quoted.Append(text.Length > Longest ? "...\"" : "\"").ToString();
    }

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IReadOnlyList<string> items, bool quote = true)
    {
        const int Most = 12;
        var list = new StringBuilder();
        for (int i = 0; i < Math.Min(items.Count, Most); i++)
            list.Append(i > 0 ? ", " : "").Append(quote ? Quote(items[i]) : items[i]);
        return items.Count > Most ? $"{list} and {items.Count - Most} more" : list.ToString();
    }

    /// <summary>
    /// A typed value as text: numbers to the last bit, dates as in ISO 8601, and nothing for a missing value.
    /// </summary>
    public static string Cell(object? value) =>
        value switch
        {
            null or double.NaN or float.NaN => "",
            DateTime time => time.ToString(
                time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>A time of day or a duration as 13:45:30, with such decimals as it has.</summary>
    /// <param name="units">The time, in units of which a second has <paramref name="perSecond"/>.</param>
    /// <param name="perSecond">A power of ten.</param>
    public static string Clock(long units, long perSecond)
    {
        long seconds = Math.Abs(units / perSecond);
        string sign = units < 0 ? "-" : "";

        // The leading 1 keeps the zeros that follow the point.
        string decimals = $"{perSecond + Math.Abs(units % perSecond)}"[1..].TrimEnd('0');
        return $"{sign}{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}.{decimals}".TrimEnd('.');
    }

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
