namespace HybridCluster.Cli;

/// <summary>The options that say how to read the data.</summary>
internal static class DataFlags
{
    public const string Formats =
        "CSV or other delimited text, .xlsx, .parquet, JSON Lines, .arff, word vectors, .npy, .npz, .mtx, svmlight or "
        + ".fvecs, plain or gzipped; - is standard input.";

    public static readonly Operand Data = new(
        "DATA",
        $"The rows: {Formats} Several files are read as one table.",
        many: true
    );
    public static readonly Flag Columns = new(
        "--columns",
        Flag.List,
        "The columns to use, by name or by number from 1; 3-7 is a range (default: all that hold numbers)."
    );
    public static readonly Flag Ignore = new("--ignore", Flag.List, "Columns to leave out.");
    public static readonly Flag Weights = new(
        "--weights",
        "COLUMN|FILE",
        "The rows' weights: 2 counts a row twice, 0 gives it no influence."
    );
    public static readonly Flag Truth = new(
        "--truth",
        "COLUMN|FILE",
        "Known classes to compare the clusters with (ARI, NMI, purity). They are not clustered."
    );

    public static readonly ChoiceFlag Missing = new(
        "--missing",
        "What to do about blanks and NA.",
        new("error", "Stop, and name the cell (default)."),
        new("drop", "Leave out the row; its label is -1."),
        new("mean", "Use the column's mean.")
    );

    private static readonly Flag MissingValue = new(
        "--missing-value",
        "X",
        "A number or a text that stands for a missing value, such as -999 or n.d. Give it again for another.",
        repeats: true
    );
    private static readonly ChoiceFlag Format = new(
        "--format",
        "The file's format.",
        "csv",
        "npy",
        "npz",
        "mtx",
        "svmlight",
        "fvecs",
        "parquet",
        "xlsx",
        "arff",
        "jsonl",
        "vec"
    );
    private static readonly Flag Separator = new(
        "--separator",
        "CHAR",
        "What stands between cells: a character, or comma, semicolon, tab or space."
    );
    private static readonly Flag Decimal = new("--decimal", "CHAR", "The decimal mark: point or comma.");
    private static readonly ChoiceFlag Header = new(
        "--header",
        "WORD",
        "Whether the first row names the columns.",
        ["yes", "no"]
    );
    private static readonly Flag Encoding = new(
        "--encoding",
        "NAME",
        "The text's encoding, such as utf-8, utf-16 or windows-1251."
    );
    private static readonly Flag Sheet = new(
        "--sheet",
        "NAME",
        "A workbook's sheet, by name or by number from 1, or an array in an .npz file."
    );
    private static readonly Flag FirstIndex = new(
        "--first-index",
        "0|1",
        "The index of an svmlight file's first column."
    );

    public static FlagGroup Selection => new("Data", Columns, Ignore, Weights, Truth, Missing, MissingValue);

    public static FlagGroup Dialect =>
        new(
            "Reading (each is detected unless you say)",
            Format,
            Separator,
            Decimal,
            Header,
            Encoding,
            Sheet,
            FirstIndex
        );

    /// <summary>The files that the data come from, which no output may replace.</summary>
    public static string?[] Inputs(Arguments arguments) =>
        [
            .. arguments.Values(Data),
            arguments.Text(Weights),
            arguments.Text(Truth),
            arguments.Text(CommonFlags.MetricMatrix),
        ];

    public static ReadOptions Options(Arguments arguments) =>
        new()
        {
            Columns = arguments.List(Columns),
            Ignore = arguments.List(Ignore),
            Weights = arguments.Text(Weights),
            Truth = arguments.Text(Truth),
            Missing = (MissingValues)(arguments.Choice(Missing) ?? 0),
            MissingMarks = arguments.Has(MissingValue) ? [.. arguments.Values(MissingValue).SelectMany(Marks)] : null,
            Format = (FileFormat?)arguments.Choice(Format),
            Separator = Character(arguments, Separator),
            DecimalMark = Character(arguments, Decimal),
            Header = arguments.Choice(Header) is { } header ? header == 0 : null,
            Encoding = arguments.Text(Encoding),
            Sheet = arguments.Text(Sheet),
            FirstIndex = arguments.Integer(FirstIndex),
        };

    /// <summary>
    /// Reads the data, and passes on the reader's notices. That of a swamping column is shown only if
    /// <paramref name="scaleMatters"/>.
    /// </summary>
    public static LoadedData Read(
        string[] paths,
        ReadOptions options,
        bool scaleMatters,
        CancellationToken cancellation
    )
    {
        var loaded = DataFile.Read(paths, options, cancellation);
        foreach (var notice in loaded.Notices)
        {
            if (scaleMatters || notice.Kind != NoticeKind.Scale)
                Terminal.Notice(notice.Message);
        }
        foreach (string name in options is { Columns: null, PickColumns: null } ? loaded.Data.ColumnNames ?? [] : [])
        {
            if (ColumnNames.Key(name) is "CLUSTER" or "LABEL" or "CLASS")
                Terminal.Notice(
                    $"The column {Wording.Quote(name)} counts as data. "
                        + $"If it holds labels, name it with {Truth.Name} or {Ignore.Name}."
                );
        }
        return loaded;
    }

    /// <summary>Reads the data for a fit with these options.</summary>
    public static LoadedData Read(
        string[] paths,
        ReadOptions options,
        KMeansOptions fit,
        CancellationToken cancellation
    ) =>
        Read(
            paths,
            options with
            {
                HoldsDistances = fit.IsPrecomputed,
            },
            !fit.IsPrecomputed && CommonFlags.ScaleMatters(fit.Metric, fit.Scaling),
            cancellation
        );

    /// <summary>
    /// Runs a library call, and names the place of a refusal as the file has it. <paramref name="firstRow"/> counts the
    /// rows that earlier ranks kept.
    /// </summary>
    public static T Locating<T>(this LoadedData loaded, Func<T> call, long firstRow = 0)
    {
        try
        {
            return call();
        }
        catch (InvalidInputException refusal)
            when (refusal.Row - firstRow is >= 0 and var row && row < loaded.Data.Rows)
        {
            throw new InvalidInputException($"{loaded.Describe(row, refusal.Column)}: {refusal.Reason}", refusal);
        }
    }

    // -200,0 is one number with a decimal comma, but -999,-99 can only be two.
    private static string[] Marks(string text)
    {
        string[] parts = text.Split(',');
        bool isList =
            !Numbers.TryParseEitherMark(text, out _)
            && Array.Exists(parts, part => Numbers.TryParsePlain(part, '.', out _));
        return isList ? parts : [text];
    }

    private static char? Character(Arguments arguments, Flag flag) =>
        arguments.Text(flag) switch
        {
            null => null,
            [var only] => only,
            "comma" => ',',
            "semicolon" => ';',
            "tab" or "\\t" => '\t',
            "space" => ' ',
            "point" or "dot" => '.',
            _ => throw arguments.Refuse(
                flag,
                "one character, or one of the words comma, semicolon, tab, space and point"
            ),
        };
}
