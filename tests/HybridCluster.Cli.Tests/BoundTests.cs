namespace HybridCluster.Cli.Tests;

/// <summary>The tight bound in audit and fit, and the script that checks its certificate.</summary>
public class BoundTests : ToolTest
{
    private const string Python = "/usr/bin/python3";

    private static readonly string Checker = Path.Combine(Prerequisite.RepositoryRoot, "samples", "check_bound.py");

    [Fact]
    public void A_certified_fit_gives_the_bound_of_the_audit_and_says_it_plainly()
    {
        var fit = Json("fit shops.csv -k 6 --scale zscore --certify --labels labels.txt --report page.html");
        var audit = Json("audit shops.csv labels.txt --scale zscore --bound tight");
        Assert.InRange(fit.Number("lower_bound") / fit.Number("cost"), 0.9, 1);
        Assert.Equal(audit.Number("lower_bound"), fit.Number("lower_bound"));
        const string Plainly = @"is at most [\d.]+% above the best possible";
        Assert.Matches(Plainly, audit.Text("verdict"));
        Assert.Matches($"<p id=\"verdict\">[^<]*{Plainly}", Read("page.html"));
    }

    [Fact]
    public void A_bound_that_cannot_be_had_does_not_cost_the_fit()
    {
        var outcome = Succeed("fit shops.csv -k 3 --metric manhattan --certify --json");
        Assert.Contains("No lower bound is known for the manhattan metric", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("\"lower_bound\": null", outcome.Output, StringComparison.Ordinal);
        Assert.Contains(
            "cut short",
            Succeed("fit shops.csv -k 3 --certify --bound-seconds 0").Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("audit shops.csv l.txt --certificate c.npz", "--certificate needs --bound tight")]
    [InlineData("audit shops.csv l.txt --bound tight --no-lower-bound", "does not go with --bound tight")]
    [InlineData("audit shops.csv l.txt --bound tight --bound-seconds -1", "0 or more")]
    [InlineData("audit shops.csv l.txt --bound tight --certificate shops.csv", "overwrite the input")]
    [InlineData("fit shops.csv --bound-seconds 1", "needs --certify")]
    public void Options_that_do_not_fit_are_refused(string line, string words) => AssertRefused(line, words);

    [Theory]
    [InlineData("points.csv --weights w --scale zscore", "")]
    [InlineData("points.csv --columns a", "")]
    [InlineData("points.svm --metric cosine", "")]
    [InlineData("points.svm", "--bound-seconds 0")]
    public void NumPy_confirms_the_certificate(string data, string more)
    {
        var report = Certify(data, more, rows: 1000);
        Assert.True(report.Number("lower_bound") > 0);
        var outcome = RunPython(Checker, "proof.npz");
        Assert.True(outcome.Code == 0, outcome.Error);
        double claim = double.Parse(
            outcome.Output.Split(' ')[^1].TrimEnd('\n', '.'),
            System.Globalization.CultureInfo.InvariantCulture
        );

        // For one column the audit knows the best cost, and the certificate proves nearly that.
        double least = data.EndsWith("--columns a", StringComparison.Ordinal) ? 0.95 : 1 - 1e-8;
        Assert.InRange(claim / report.Number("lower_bound"), least, 1 + 1e-8);
    }

    [Fact]
    public void NumPy_refuses_a_certificate_that_was_tampered_with()
    {
        Certify("points.csv --ignore w", "", rows: 100);
        string[] changes =
        [
            "f['bound'] *= 1.05",
            "f['bound'] *= 1.05; f['m_0'] *= 2",
            "f['bound'] *= 1.05; f['weights_0'] *= 2; f['m_0'] *= 2; f['multipliers_0'] *= 2",
            "f['rows'] /= 2",
            "f['k'] += 1",
            // Parts of k rows cost nothing, so all that a huge M gives them is rounding, which has either sign.
            "f['bound'] *= 1.05; f['parts'] = 20; f.update({f'{name}_{p}': value for p in range(20) for name, value in "
                + "dict(rows=np.arange(3) + 3 * p + 10, weights=np.ones(3), cuts=np.zeros((0, 3), int), "
                + "multipliers=[], m=-1e30 * (p + 1) * np.array([0, 1, 0, 2, 3, 0])).items()})",
        ];
        foreach (string change in changes)
        {
            string forge = $"import numpy as np; f = dict(np.load('proof.npz')); {change}; np.savez('forged.npz', **f)";
            Assert.Equal(0, RunPython("-c", forge).Code);
            var outcome = RunPython(Checker, "forged.npz");
            Assert.Equal((1, ""), (outcome.Code, outcome.Output));
            Assert.Matches("proves only|more weight", outcome.Error);
        }
    }

    // Audits labels in turn, one of which is -1, of random rows that have weights, zeros and a row of zeros.
    private System.Text.Json.JsonElement Certify(string data, string more, int rows)
    {
        Prerequisite.Require(File.Exists(Python) && RunPython("-c", "import numpy.typing").Code == 0, "NumPy");
        var random = new Random(1);
        int[][] values = new int[rows][];
        for (int i = 0; i < rows; i++)
            values[i] = [.. Enumerable.Range(0, 4).Select(_ => i == 5 ? 0 : Math.Max(0, random.Next(-20, 100)))];
        static string Stored(int[] row) =>
            string.Concat(row.Select((value, j) => value == 0 ? "" : $" {j + 1}:{value}"));
        Write("points.csv", "a,b,c,w\n" + string.Concat(values.Select(row => string.Join(',', row) + "\n")));
        Write("points.svm", string.Concat(values.Select(row => $"1{Stored(row)}\n")));
        Write("labels.txt", string.Concat(Enumerable.Range(0, rows).Select(i => $"{(i == 7 ? -1 : i % 3)}\n")));
        return Json($"audit {data} labels.txt --bound tight --certificate proof.npz {more}");
    }

    private Outcome RunPython(params string[] arguments) =>
        Finish(Start(Python, arguments, "", ("OPENBLAS_NUM_THREADS", "1")));
}
