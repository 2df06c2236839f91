namespace HybridCluster.IO;

/// <summary>Finds what parts a text's cells by trying each candidate on its first lines.</summary>
internal static class Separators
{
    public const string TabRunsNotice =
        "only runs of tabs make the table even, so a run is read as one tab and not as blank cells.";

    // Commas and spaces come last, because they also occur inside the cells of files that use the others.
    private const string Candidates = "\t;|, ";
    private const int TriedRows = 60;

    public static char Detect(Input input, string start)
    {
        if (start is ['s', 'e', 'p', '=', ',' or ';' or '\t' or '|' or ':', '\r' or '\n', ..])
            return start[4];
        List<Trial> trials = [];
        int mostNumeric = 0;
        foreach (char candidate in Candidates)
        {
            if (!start.Contains(candidate))
                continue;
            trials.Add(new(input, start, candidate));
            mostNumeric = Math.Max(mostNumeric, trials[^1].SplitNumericRows);
        }

        Trial? best = null;
        foreach (var trial in trials)
        {
            bool eligible =
                mostNumeric > 0
                    ? 2 * trial.SplitNumericRows >= mostNumeric
                    : trial.IsEvenlySplit && trial.Separator != ' ';
            if (eligible && (best is null || trial.Beats(best)))
                best = trial;
        }
        char absent = Absent(start);
        if (best is null)
            return absent;

        // Spaces that only cut a cell apart, as in "a,0.5 0.25", leave a header that does not fit.
        if (best is { Separator: ' ', Header: null, AllNumbers: false })
            best = trials.Find(trial => trial.IsNamedText) ?? best;
        if (best is not { Width: 2, Header: null, Separator: ',' or ' ' })
            return best.Separator;

        // Under a lone name, 1,5 may as well be one number as two.
        var whole = new Trial(input, start, absent);
        if (whole is not { Header: { } header, AllNumbers: true } || header.Cells[0].Contains(best.Separator))
            return best.Separator;
        throw input.Refuse(
            $"its lines could be one column of numbers that contain {(best.Separator == ',' ? "commas" : "spaces")}, "
                + "or two columns. Give ReadOptions.Separator = ';' for one or "
                + $"ReadOptions.Separator = '{best.Separator}' for two."
        );
    }

    /// <summary>
    /// Whether a run of separators counts as one. It does for spaces, and for tabs that were doubled to line columns
    /// up: then the rows differ in their number of tabs, but not in their number of values.
    /// </summary>
    public static bool MergesRuns(Input input, string start, char separator)
    {
        if (separator != '\t' || !start.Contains("\t\t", StringComparison.Ordinal))
            return separator == ' ';
        using var reader = new CsvReader(input, new StringReader(start), separator);
        var sampled = new Sample(reader, Identifiers.SampledRows).Rows;

        // A header counts, but a title does not.
        var rows = sampled.FindAll(row => row.NumberCount > 0);
        int above = rows.Count > 0 ? sampled.IndexOf(rows[0]) - 1 : -1;
        if (above >= 0 && sampled[above].Filled > 1)
            rows.Add(sampled[above]);
        return rows.TrueForAll(row => row.Filled == rows[0].Filled)
            && rows.Exists(row => row.Count != rows[0].Count)
            && rows.Exists(row => row.Extent != rows[0].Extent);
    }

    /// <summary>A separator that leaves the lines whole.</summary>
    private static char Absent(string start)
    {
        foreach (char candidate in ",;\t|^")
        {
            if (!start.Contains(candidate))
                return candidate;
        }
        return '~';
    }

    private sealed class Trial
    {
        private readonly int merit;
        private readonly int numbers;

        public Trial(Input input, string start, char separator)
        {
            bool mergesRuns = MergesRuns(input, start, separator);
            using var reader = new CsvReader(input, new StringReader(start), separator) { MergesRuns = mergesRuns };
            var sample = new Sample(reader, TriedRows);
            var rows = sample.Rows;
            Separator = separator;
            Width = sample.UsualCount();
            var numeric = rows.FindAll(row => row.NumberCount > 0 && row.Count == Width);
            SplitNumericRows = Width > 1 ? numeric.Count : 0;
            IsEvenlySplit = Width > 1 && rows.TrueForAll(row => row.Count == Width);
            IsNamedText = IsEvenlySplit && numeric.Count == 0 && Array.TrueForAll(rows[0].Cells, IsName);
            AllNumbers =
                2 * numeric.FindAll(row => row.TextCount == 0).Count > rows.FindAll(row => row.NumberCount > 0).Count;
            var above = numeric.Count > 0 ? NamesAbove(rows, numeric[0]) : null;
            Header = above?.Count == Width ? above : null;
            bool headerIsOneShort = above?.Count == Width - 1 && Width > 2;
            merit =
                (AllNumbers ? 4 : 0)
                + (Header is not null || headerIsOneShort ? 2 : 0)
                + (rows.TrueForAll(row => row.NumberCount == 0 || row.Count == Width) ? 1 : 0);
            foreach (var row in numeric)
                numbers += row.NumberCount + row.ListItems;
        }

        public char Separator { get; }

        public int Width { get; }

        /// <summary>The rows of the usual width that have a number, if that width is above one.</summary>
        public int SplitNumericRows { get; }

        public bool IsEvenlySplit { get; }

        /// <summary>Whether the rows are even and have no numbers, and the first consists of words.</summary>
        public bool IsNamedText { get; }

        /// <summary>Whether most rows with a number have no text.</summary>
        public bool AllNumbers { get; }

        /// <summary>The row of names right above the data, if it is as wide as they are.</summary>
        public SampleRow? Header { get; }

        /// <summary>
        /// Whether this is better than an earlier candidate. Commas cut "a 1,5 2,5" evenly too, but into fewer numbers.
        /// </summary>
        public bool Beats(Trial other)
        {
            if (merit != other.merit)
                return merit > other.merit;
            bool spacesOverCommas = Separator == ' ' && other.Separator == ',';
            return numbers > other.numbers && (spacesOverCommas || SplitNumericRows > other.SplitNumericRows);
        }

        private static bool IsName(string cell) => !cell.AsSpan().ContainsAnyInRange('0', '9');

        // The wrong separator leaves scraps of numbers, such as "5 2", which are no names.
        private static SampleRow? NamesAbove(List<SampleRow> rows, SampleRow firstData)
        {
            int index = rows.IndexOf(firstData) - 1;
            if (index < 0 || rows[index].NumberCount > 0)
                return null;
            return Array.TrueForAll(rows[index].Cells, cell => Remarks.IsProse(cell)) ? rows[index] : null;
        }
    }
}
