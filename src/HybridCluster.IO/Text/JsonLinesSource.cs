namespace HybridCluster.IO;

/// <summary>
/// One JSON object or array on each line. The members of objects are the fields, in any order and named a.b where they
/// nest; a member that a line lacks is missing. Lines that are arrays have a field for each item, and no names.
/// </summary>
internal sealed class JsonLinesSource : CellSource
{
    private readonly TextEncoding encoding;
    private readonly Member root = new("");

    // The members that are fields, once all are known.
    private readonly List<Member> members = [];
    private int memberCount;

    // What the first line sets for all others: the length of an array, or null for objects.
    private int? arrayLength;
    private bool hasShape;

    public JsonLinesSource(Input input, ReadOptions options)
        : base(input, options)
    {
        encoding = DetectEncoding(options);

        // Any line may bring a new member, so a first pass finds them all.
        long rows = CountRows();
        bool isDeclared = options.Format is not null || Formats.Extension(input.Name) is ".jsonl" or ".ndjson";
        if (rows == 1 && !isDeclared && root.Children.Exists(member => member.HasParts))
        {
            throw input.Refuse(
                "it is one JSON value, not JSON Lines, which has one row on each line. Save it so, or as CSV; if it "
                    + "is a single row, give ReadOptions.Format = FileFormat.JsonLines."
            );
        }
        root.Children.ForEach(member => member.AddFields(members));
        if (rows > 0)
            InferFields();
    }

    public override bool NestsFields => true;

    public override bool IsEmpty => CountRows() == 0;

    /// <summary>Whether the first line is a whole JSON value.</summary>
    public static bool Recognizes(Input input, TextEncoding encoding)
    {
        using var lines = new LineReader(input, encoding);
        if (!lines.NextFilled())
            return false;

        // No table starts so. A fault further along the line is better told by the reader.
        if (lines.Text.Trim() is ['{', '"', .., '}'])
            return true;
        try
        {
            var scanner = new JsonScanner(lines);
            scanner.ReadValue(0);
            scanner.ExpectEnd();
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    public override CellReader OpenCells() => new Reader(this, [.. members], new(Input, encoding));

    private void InferFields()
    {
        Sample sample;
        using (var cells = OpenCells())
            sample = new(cells, Identifiers.SampledRows, Marks);
        string[]? names = arrayLength is null ? [.. members.ConvertAll(member => member.Name)] : null;
        var fields = FieldKinds.OfAll(sample.All, members.Count, names);
        SetFields(fields, hasNames: names is not null);
        if (!sample.IsWhole)
            SettleEmptyFields();

        // JSON tells the text "12" from the number. A list in a string, as databases export one, is still a list.
        fields = [.. Fields];
        for (int i = 0; i < fields.Length; i++)
        {
            if (fields[i] is { Kind: ColumnKind.Number, ListLength: 0 } && !members[i].HasUnquotedValue)
                fields[i] = new(fields[i].Name, ColumnKind.Text, "numbers in quotes, which ReadOptions.Columns takes");
        }
        SetFields(fields, hasNames: names is not null);
    }

    /// <summary>A place in the lines' values, with the places within it and its value in the current line.</summary>
    private sealed class Member(string name)
    {
        public string Name => name;

        public List<Member> Children { get; } = [];

        public Dictionary<string, Member> ByKey { get; } = [];

        /// <summary>Whether some line has anything but null or an object here.</summary>
        public bool HasValue { get; set; }

        public bool HasUnquotedValue { get; set; }

        /// <summary>Whether some line has an array or an object here.</summary>
        public bool HasParts { get; set; }

        /// <summary>The number of the last record, over all passes, that had this member.</summary>
        public long Record { get; set; }

        public Range Value { get; set; }

        /// <summary>Adds the members that are fields, in the order in which the file first has them.</summary>
        public void AddFields(List<Member> fields)
        {
            if (HasValue || Children.Count == 0)
                fields.Add(this);
            Children.ForEach(child => child.AddFields(fields));
        }
    }

    private sealed class Reader(JsonLinesSource source, Member[] fields, LineReader lines) : CellReader
    {
        private long Record => source.root.Record;

        public override bool Next()
        {
            if (!lines.NextFilled())
                return false;
            Line = lines.Number;
            Count = fields.Length;
            source.root.Record++;
            var scanner = new JsonScanner(lines);
            int? length = null;
            if (scanner.Peek() == '[')
                length = ReadItems(ref scanner);
            else if (scanner.Peek() == '{')
                ReadMembers(ref scanner, source.root, 0);
            else
                throw scanner.Expected("{ or [");
            scanner.ExpectEnd();
            CheckShape(length);
            return true;
        }

        public override ReadOnlySpan<char> Raw(int column) =>
            fields[column].Record == Record ? lines.Text[fields[column].Value] : default;

        public override ReadOnlySpan<char> Text(int column) =>
            Raw(column) is ['"', ..] ? JsonScanner.Unquote(Raw(column)) : Raw(column);

        public override void Dispose() => lines.Dispose();

        private static string Shape(int? length) =>
            length is null ? "an object" : $"an array of {Wording.Count(length.Value, "item")}";

        private void CheckShape(int? length)
        {
            if (source.hasShape && length != source.arrayLength)
                throw lines.Refuse(
                    $"it is {Shape(length)}, but the first line is {Shape(source.arrayLength)}. Make them alike."
                );
            source.arrayLength = length;
            source.hasShape = true;
        }

        private int ReadItems(ref JsonScanner scanner)
        {
            var items = source.root.Children;
            int count = 0;
            for (bool more = scanner.Enter(']', 0); more; more = scanner.Continue(']'))
            {
                var item = count < items.Count ? items[count] : Add(source.root, "");
                ReadValue(ref scanner, item, 1);
                count++;
            }
            return count;
        }

        private void ReadMembers(ref JsonScanner scanner, Member parent, int depth)
        {
            var known = parent.ByKey.GetAlternateLookup<ReadOnlySpan<char>>();
            for (bool more = scanner.Enter('}', depth); more; more = scanner.Continue('}'))
            {
                var key = scanner.ReadKey();
                if (!known.TryGetValue(key, out var member))
                {
                    member = Add(parent, depth == 0 ? key.ToString() : $"{parent.Name}.{key}");
                    known[key] = member;
                }
                if (member.Record == Record)
                    throw lines.Refuse($"{Wording.Quote(member.Name)} comes twice. Give each name once in a line.");
                ReadValue(ref scanner, member, depth + 1);
            }
        }

        private void ReadValue(ref JsonScanner scanner, Member member, int depth)
        {
            char first = scanner.Peek();
            member.Record = Record;
            member.Value = default;
            member.HasParts |= first is '{' or '[';
            if (first == '{')
            {
                ReadMembers(ref scanner, member, depth);
                return;
            }
            var value = scanner.ReadValue(depth);
            if (first == 'n')
                return;
            member.Value = value;
            member.HasValue = true;
            member.HasUnquotedValue |= first != '"';
        }

        private Member Add(Member parent, string name)
        {
            const int LongestName = 1000;
            source.memberCount++;
            if (source.memberCount > Limits.TableColumns)
                throw lines.Refuse($"there are more than {Limits.TableColumns} fields, which is the limit.");
            var member = new Member(name[..Math.Min(name.Length, LongestName)]);
            parent.Children.Add(member);
            return member;
        }
    }
}
