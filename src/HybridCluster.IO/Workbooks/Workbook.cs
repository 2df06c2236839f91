using System.Globalization;

namespace HybridCluster.IO;

/// <summary>A tab of a workbook.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Path">The part that holds its cells; null if it has none, as a chart has not.</param>
/// <param name="IsVisible">Whether Excel shows it.</param>
internal sealed record SheetEntry(string Name, string? Path, bool IsVisible);

/// <summary>
/// What the sheets of an Office Open XML workbook (ECMA-376) share: strings, formats and the calendar.
/// </summary>
internal sealed class Workbook : IDisposable
{
    private readonly Input input;
    private readonly Archive archive;
    private readonly List<string> strings = [];
    private readonly List<CellFormat> styles = [];
    private bool countsFrom1904;

    public Workbook(Input input)
    {
        this.input = input;
        archive = new(input);
        string? path = ReadLinks("").Find(link => link.Type == "officeDocument")?.Target;
        if (path is null || !path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
            throw input.Refuse("it is not an .xlsx workbook. If it is an .xlsb, save it as .xlsx or as CSV.");
        var links = ReadLinks(path);
        ReadSheets(path, links);
        ReadStrings(links.Find(link => link.Type == "sharedStrings")?.Target);
        ReadStyles(links.Find(link => link.Type == "styles")?.Target);
    }

    public List<SheetEntry> Sheets { get; } = [];

    public XmlPart Open(string path) =>
        XmlPart.Open(input, archive, path)
        ?? throw input.Refuse($"the workbook lacks its part {Wording.Quote(path)}. Save it again, or as CSV.");

    /// <summary>Null if there is no such string.</summary>
    public string? SharedString(string index) =>
        Index(index) is { } number && number < strings.Count ? strings[number] : null;

    /// <summary>A cell's number as its style shows it: itself, a date, or the text of a time.</summary>
    public object Interpret(double number, string? style)
    {
        const double LastDay = 2_950_000;
        int index = Index(style) ?? 0;
        var format = index < styles.Count ? styles[index] : CellFormat.Number;
        if (format == CellFormat.Number || !(Math.Abs(number) < LastDay))
            return number;

        // Excel keeps milliseconds.
        long milliseconds = (long)Math.Round(number * TimeSpan.MillisecondsPerDay);
        if (format == CellFormat.Time && number < 10_000)
            return Wording.Clock(milliseconds, 1000);

        // The calendar of 1900 has a 29 February that never was, as day 60.
        var dayZero = countsFrom1904
            ? new DateTime(1904, 1, 1)
            : new DateTime(1899, 12, number is > 0 and < 60 ? 31 : 30);
        return number < -600_000 ? number : dayZero.AddTicks(milliseconds * TimeSpan.TicksPerMillisecond);
    }

    public void Dispose() => archive.Dispose();

    private static int? Index(string? text) =>
        int.TryParse(text.AsSpan().Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            ? index
            : null;

    private static string Resolve(string folder, string target)
    {
        List<string> steps = [];
        foreach (string step in (target.StartsWith('/') ? target : folder + target).Split('/', '\\'))
        {
            if (step == ".." && steps.Count > 0)
                steps.RemoveAt(steps.Count - 1);
            else if (step is not ("" or "."))
                steps.Add(step);
        }
        return string.Join('/', steps);
    }

    /// <summary>The parts that a part refers to; those of the whole package if the path is empty.</summary>
    private List<Link> ReadLinks(string path)
    {
        string folder = path[..(path.LastIndexOf('/') + 1)];
        using var part = XmlPart.Open(input, archive, $"{folder}_rels/{path[folder.Length..]}.rels");
        List<Link> links = [];
        while (part is not null && part.Find("Relationship"))
        {
            string type = (part.Attribute("Type") ?? "").Split('/')[^1];
            links.Add(new(part.Attribute("Id") ?? "", type, Resolve(folder, part.Attribute("Target") ?? "")));
        }
        return links;
    }

    private void ReadSheets(string path, List<Link> links)
    {
        Dictionary<string, string> worksheets = [];
        foreach (var link in links.FindAll(link => link.Type == "worksheet"))
            worksheets[link.Id] = link.Target;
        using var part = Open(path);
        while (part.NextElement())
        {
            if (part.Name == "workbookPr")
                countsFrom1904 |= part.Attribute("date1904") is "1" or "true";
            if (part.Name != "sheet")
                continue;
            string? cells = worksheets.GetValueOrDefault(part.Attribute("id") ?? "");
            bool isVisible = part.Attribute("state") is null or "visible";
            Sheets.Add(new(XmlPart.Unescape(part.Attribute("name") ?? ""), cells, isVisible));
        }
    }

    private void ReadStrings(string? path)
    {
        using var part = XmlPart.Open(input, archive, path);
        while (part is not null && part.Find("si"))
            strings.Add(part.ReadRichText());
    }

    // Elements of the same names also stand in the styles' templates and in conditional formats.
    private void ReadStyles(string? path)
    {
        Dictionary<int, CellFormat> custom = [];
        using var part = XmlPart.Open(input, archive, path);
        while (part is not null && part.NextElement())
        {
            if (part.Name is not ("numFmts" or "cellXfs"))
                continue;
            int list = part.Enter();
            while (part.NextWithin(list))
            {
                int id = Index(part.Attribute("numFmtId")) ?? 0;
                if (part.Name == "numFmt")
                    custom[id] = NumberFormats.Parse(part.Attribute("formatCode") ?? "");
                else if (part.Name == "xf")
                    styles.Add(custom.GetValueOrDefault(id, NumberFormats.BuiltIn(id)));
            }
        }
    }

    private sealed record Link(string Id, string Type, string Target);
}
