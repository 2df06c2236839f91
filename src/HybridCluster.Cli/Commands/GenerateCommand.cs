using System.Globalization;

namespace HybridCluster.Cli;

/// <summary>hybridcluster generate.</summary>
internal static class GenerateCommand
{
    private static readonly Flag Output = new(
        "--output",
        "FILE",
        "Where the rows go, as .csv, .tsv or .npy (default: CSV on standard output)."
    );
    private static readonly Flag Labels = new(
        "--labels",
        "FILE",
        "Write the classes here, and not in a column named class. An .npy file never has that column."
    );
    private static readonly Flag Clusters = new("-k", "N", "The number of clusters (default 9).");
    private static readonly Flag Spread = new(
        "--spread",
        "X",
        "The centres lie between -X and X in each column; the smaller, the more they mix (default 0.75)."
    );
    private static readonly Flag Rows = new("--rows", "N", "The number of rows (default 1500).");
    private static readonly Flag Columns = new("--columns", "N", "The number of columns (default 15).");
    private static readonly Flag Noise = new(
        "--noise",
        "X",
        "Add this share of uniform noise rows, such as 0.2, with the class -1."
    );
    private static readonly Flag MinSize = new(
        "--min-size",
        "N",
        "The fewest rows in a cluster (default 60, or as many as there is room for)."
    );
    private static readonly Flag Axes = new(
        "--semi-axes",
        Flag.List,
        "The length of each semi-axis, one for each column (default 1,0.7)."
    );
    private static readonly Flag NoiseColumns = new(
        "--noise-columns",
        "N",
        "The number of columns of pure noise (default 1000)."
    );
    private static readonly Flag Offset = new(
        "--offset",
        "X",
        "The clusters lie at -X and X in the first column (default 5)."
    );

    public static Verb Verb =>
        new("generate", "Make synthetic data with known clusters.")
        {
            Verbs =
            [
                Generator(
                    "intermix",
                    "Gaussian clusters that mix more or less (Kovaleva and Mirkin).",
                    [Clusters, Spread, Rows, Columns, Noise, MinSize],
                    (arguments, rows, seed) =>
                        Synthetic.Intermix(
                            arguments.Integer(Clusters, 1) ?? 9,
                            arguments.Number(Spread) ?? 0.75,
                            rows,
                            arguments.Integer(Columns, 1) ?? 15,
                            arguments.Number(Noise) ?? 0,
                            arguments.Integer(MinSize, 1),
                            seed
                        )
                ),
                Generator(
                    "ellipsoid",
                    "Rows spread evenly through one ellipsoid (Savaresi and Boley).",
                    [Rows, Axes],
                    (arguments, rows, seed) => Synthetic.Ellipsoid(rows, ReadAxes(arguments), seed)
                ),
                Generator(
                    "noisy-pair",
                    "Two Gaussian clusters hidden by columns of noise (Slonim, Aharoni and Crammer).",
                    [Rows, NoiseColumns, Offset],
                    (arguments, rows, seed) =>
                        Synthetic.NoisyPair(
                            rows,
                            arguments.Integer(NoiseColumns) ?? 1000,
                            arguments.Number(Offset) ?? 5,
                            seed
                        )
                ),
            ],
            Notes = """
                Example:
                  hybridcluster generate intermix -k 12 --spread 0.5 | hybridcluster fit - --truth class
                """,
        };

    private static Verb Generator(
        string name,
        string summary,
        Flag[] flags,
        Func<Arguments, int, long, SyntheticData> make
    ) =>
        new(name, summary)
        {
            Groups = [new("Shape", [.. flags, CommonFlags.Seed]), new("Results", Output, Labels)],
            Run = arguments =>
            {
                using var outputs = new Outputs(arguments, [], [Output, Labels]);
                if (outputs[Output] is null && outputs[Labels] is { IsStandardOutput: true })
                    throw new InvalidInputException(
                        $"The rows and {Labels.Name} would both go to standard output. Give one a file's name."
                    );
                var made = make(arguments, arguments.Integer(Rows, 1) ?? 1500, arguments.Long(CommonFlags.Seed) ?? 0);
                using var standard = outputs[Output] is null ? OutputFile.Create("-", []) : null;
                Write(standard ?? outputs[Output]!, outputs[Labels], made, arguments.Cancellation);
                outputs.Commit();
                return 0;
            },
        };

    private static double[] ReadAxes(Arguments arguments) =>
        Array.ConvertAll(arguments.List(Axes) ?? ["1", "0.7"], text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double length)
                ? length
                : throw arguments.Refuse(Axes, "numbers between commas")
        );

    private static void Write(OutputFile rows, OutputFile? labels, SyntheticData made, CancellationToken cancellation)
    {
        var data = made.Data;
        bool withClass = labels is null && Formats.Extension(rows.Path) != ".npy";
        string[] names =
        [
            .. Enumerable.Range(1, data.Columns).Select(column => $"x{column}"),
            .. withClass ? ["class"] : Array.Empty<string>(),
        ];
        NumberFile.Write(
            rows,
            names,
            data.Rows,
            names.Length,
            (row, values) =>
            {
                data.CopyRow(row, values);
                if (withClass)
                    values[^1] = made.Labels[row];
            },
            cancellation
        );
        if (labels is not null)
            NumberFile.Write(labels, made.Labels, cancellation);
    }
}
