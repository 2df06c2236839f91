namespace HybridCluster.IO;

/// <summary>What a cell's format makes of its number. A workbook stores dates and times as counts of days.</summary>
internal enum CellFormat
{
    Number,
    Date,

    /// <summary>A time of day or a duration.</summary>
    Time,
}

/// <summary>The number formats of ECMA-376, part 1, sections 18.8.30 and 18.8.31.</summary>
internal static class NumberFormats
{
    /// <summary>A format that a workbook uses without spelling it out.</summary>
    public static CellFormat BuiltIn(int id) =>
        id switch
        {
            (>= 18 and <= 21) or (>= 45 and <= 47) or 32 or 33 or 75 or 76 or (>= 78 and <= 80) => CellFormat.Time,

            // Those from 27 on are Chinese, Japanese, Korean and Thai.
            (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81) => CellFormat.Date,
            _ => CellFormat.Number,
        };

    /// <summary>A format such as <c>yyyy-mm-dd</c>, <c>[h]:mm</c> or <c>[Red]0.0" days"</c>.</summary>
    public static CellFormat Parse(string code)
    {
        bool hasDays = false;
        bool hasClock = false;
        bool hasMonthsOrMinutes = false;
        var rest = code.ToLowerInvariant().Replace("standard", "", StringComparison.Ordinal).AsSpan();
        while (rest is not ([] or [';', ..]))
        {
            // Quotes and brackets enclose literals, colours and locales; \, _ and * each take the next character.
            int length = rest[0] switch
            {
                '"' => rest[1..].IndexOf('"') + 2,
                '[' => Math.Max(rest.IndexOf(']') + 1, 1),
                '\\' or '_' or '*' => Math.Min(2, rest.Length),
                _ => 1,
            };
            var token = rest[..length];
            bool isElapsed = token is ['[', _, .., ']'] && !token[1..^1].ContainsAnyExcept("hms");
            hasDays |= token is "y" or "d";
            hasClock |= token is "h" or "s" || isElapsed;
            hasMonthsOrMinutes |= token is "m";
            rest = rest[length..];
        }
        if (hasClock && !hasDays)
            return CellFormat.Time;
        return hasDays || hasMonthsOrMinutes ? CellFormat.Date : CellFormat.Number;
    }
}
