namespace HybridCluster.Cli.Tests;

public class OutputTests : ToolTest
{
    private const string Endless = "fit shops.csv -k 20 --method lloyd --restarts 1000000000";

    [Fact]
    public void Results_line_up_with_the_input_and_keep_its_units_and_dialect()
    {
        Write("in.csv", "name;x;y\r\n=A1;0,5;100\r\nb;;100\r\nc;1,5;100\r\nd;10;900\r\n");
        Write("start.csv", "0,100\n10,900\n");
        Succeed(
            "fit in.csv --init start.csv --method lloyd --missing drop --scale range "
                + "--labels labels.txt --output out.csv --centers centers.csv"
        );
        Assert.Equal("0\n-1\n0\n1\n", Read("labels.txt"));
        Assert.Equal(
            "name;x;y;cluster\r\n'=A1;0,5;100;0\r\nb;;100;-1\r\nc;1,5;100;0\r\nd;10;900;1\r\n",
            Read("out.csv")
        );
        Assert.Equal("x,y\n1,100\n10,900\n", Read("centers.csv"));
    }

    [Theory]
    [InlineData("centers.npy")]
    [InlineData("centers.tsv.gz")]
    public void Centres_read_back_to_the_bit(string name) =>
        Assert.Equal(
            Numbers(Json($"fit shops.csv -k 3 --method lloyd --centers {name}").GetProperty("centers")),
            Values(Load(name))
        );

    [Theory]
    [InlineData("--output ./shops.csv", "overwrite the input")]
    [InlineData("--labels a.txt --model a.txt", "another output")]
    [InlineData("--model absent/a.model", "folder does not exist")]
    [InlineData("--centers a.parquet", "End its name")]
    [InlineData("--labels - --json", "both go to standard output")]
    public void A_bad_output_is_refused_before_the_fit(string flags, string words)
    {
        AssertRefused($"{Endless} {flags}", words);
        Assert.Equal(["shops.csv"], FileNames);
    }

    [Fact]
    public void A_full_disk_replaces_no_file()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        Write("labels.txt", "old");
        var outcome = Run("fit shops.csv -k 2 --method lloyd --labels labels.txt --model /dev/full");
        Assert.Equal((1, "old"), (outcome.Code, Read("labels.txt")));
        Assert.Equal(["labels.txt", "shops.csv"], FileNames);
    }

    [Fact]
    public void An_interrupt_ends_the_fit_and_changes_no_file()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        Write("labels.txt", "old");
        var process = Start(Launcher, $"{Endless} --labels labels.txt".Split(' '));
        Assert.StartsWith("note:", process.StandardError.ReadLine(), StringComparison.Ordinal);

        // A shell's background jobs inherit that SIGINT is ignored, so the other signal follows.
        Finish(Start("sh", ["-c", $"kill -INT {process.Id}; sleep 2; kill -TERM {process.Id}"]));
        var outcome = Finish(process);
        Assert.Contains("Interrupted", outcome.Error, StringComparison.Ordinal);
        Assert.Equal((1, "old"), (outcome.Code, Read("labels.txt")));
        Assert.Equal(["labels.txt", "shops.csv"], FileNames);
    }

    [Fact]
    public void A_terminal_sees_progress()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs util-linux's script.");
        string line = $"'{Launcher}' fit shops.csv -k 20 --method lloyd --restarts 2000";
        var outcome = Finish(Start(Prerequisite.Program("script"), ["-qec", line, "/dev/null"], "", ("TERM", "xterm")));
        Assert.Matches(@"\r\[[# ]{20}\] .*lloyd \d+: cost", outcome.Output);
        Assert.Equal(0, outcome.Code);
    }
}
