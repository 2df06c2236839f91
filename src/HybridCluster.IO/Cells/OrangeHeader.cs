namespace HybridCluster.IO;

/// <summary>
/// The header of Orange's tables: below the names, a line of types and a line of roles. Its short form puts both before
/// each name, as in <c>cD#species</c>.
/// </summary>
/// <param name="Types">The line of types; null if it is blank.</param>
/// <param name="Roles">The line of roles; null if it is blank.</param>
internal sealed record OrangeHeader(SampleRow? Types, SampleRow? Roles)
{
    public const int Lines = 3;

    /// <summary>The header, if the first rows make one.</summary>
    public static OrangeHeader? Find(List<SampleRow> rows)
    {
        if (rows[0].Line != 1 || rows[^1].Line <= Lines || rows[^1].NumberCount == 0)
            return null;
        var header = new OrangeHeader(rows.Find(row => row.Line == 2), rows.Find(row => row.Line == 3));
        string[] types = header.Types?.Cells ?? [];
        string[] roles = header.Roles?.Cells ?? [];

        // A type may also be the list of a category's values.
        bool fits =
            Array.TrueForAll(types, type => type.Length == 0 || IsType(type) || type.Contains(' '))
            && Array.TrueForAll(roles, flags => Array.TrueForAll(Flags(flags), IsFlag));
        int keywords = Array.FindAll(types, IsType).Length + Array.FindAll(roles, flags => flags.Length > 0).Length;
        return fits && (keywords >= 2 || Array.IndexOf(roles, "class") >= 0) ? header : null;
    }

    /// <summary>Marks the fields that are no features by the header, or by the short form if there is none.</summary>
    public static void Apply(Field[] fields, OrangeHeader? header)
    {
        if (header is not null)
        {
            for (int i = 0; i < fields.Length; i++)
                fields[i] = Declared(fields[i], Cell(header.Types, i), Cell(header.Roles, i));
            return;
        }

        // One name such as "C# skill" proves nothing.
        int letters = 0;
        foreach (var field in fields)
            letters += Prefix(field.Name).Length;
        for (int i = 0; letters >= 2 && i < fields.Length; i++)
        {
            string prefix = Prefix(fields[i].Name);
            if (prefix.Length == 0)
                continue;
            string type = char.IsUpper(prefix[^1]) ? prefix[^1..].ToLowerInvariant() : "";
            string role = char.IsLower(prefix[0]) ? prefix[..1] : "";
            fields[i] = Declared(fields[i] with { Name = fields[i].Name[(prefix.Length + 1)..] }, type, role);
        }
    }

    private static string Prefix(string name) =>
        name switch
        {
            ['c' or 'm' or 'i', 'C' or 'D' or 'S' or 'T', '#', not ' ', ..] => name[..2],
            ['c' or 'm' or 'i' or 'C' or 'D' or 'S' or 'T', '#', not ' ', ..] => name[..1],
            _ => "",
        };

    private static Field Declared(Field field, string type, string flags)
    {
        if (Array.Find(Flags(flags), flag => Role(flag) is not null) is { } role)
            return new(field.Name, ColumnKind.Text, $"its role is {Role(role)}");
        return type switch
        {
            "" => field,
            "c" or "continuous" when field.Kind == ColumnKind.Empty => field,
            "c" or "continuous" => new(field.Name, ColumnKind.Number)
            {
                MayBeIdentifier = field.Kind == ColumnKind.Identifier,
            },
            "t" or "time" => new(field.Name, ColumnKind.Date),
            "s" or "string" or "text" => new(field.Name, ColumnKind.Text),
            _ => new(field.Name, ColumnKind.Text, "categories"),
        };
    }

    private static string Cell(SampleRow? row, int index) => index < row?.Count ? row.Cells[index] : "";

    // A space within a flag has a backslash before it.
    private static string[] Flags(string cell) =>
        cell.Replace("\\ ", "_").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static bool IsType(string cell) =>
        cell is "c" or "continuous" or "d" or "discrete" or "s" or "string" or "text" or "t" or "time";

    private static bool IsFlag(string flag) => Role(flag) is not null || flag.Contains('=');

    private static string? Role(string flag) =>
        flag switch
        {
            "c" or "class" => "class",
            "m" or "meta" => "meta",
            "i" or "ignore" => "ignore",
            "w" or "weight" => "weight",
            _ => null,
        };
}
