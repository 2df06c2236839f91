using System.Text.Json;

namespace HybridCluster.Cli.Tests;

/// <summary>Real MPI on this machine alone: shared memory and loopback.</summary>
public class MpiTests : ToolTest
{
    private const string OpenMpi = "mpirun.openmpi";
    private const string Mpich = "mpiexec.hydra";

    public MpiTests() => Succeed("generate intermix -k 7 --rows 1001 --spread 0.2 --output x.npy --labels truth.txt");

    [Theory]
    [InlineData(OpenMpi, 1)]
    [InlineData(OpenMpi, 2)]
    [InlineData(OpenMpi, 3)]
    [InlineData(Mpich, 3)]
    public void Lloyd_from_given_centres_and_PCA_Part_give_the_labels_of_one_process(string launcher, int ranks)
    {
        Succeed("fit x.npy -k 9 --method lloyd --init random --max-iter 1 --centers start.npy");
        AssertSame(launcher, ranks, "x.npy -k 9 --method lloyd --init start.npy --truth truth.txt");
        AssertSame(launcher, ranks, "x.npy -k 9 --method pca-part");
    }

    [Theory]
    [InlineData("--method lloyd --metric cosine --scale zscore")]
    [InlineData("--method pddp")]
    [InlineData("--method bisecting")]
    public void Seeding_scaling_and_trees_do_too(string options) => AssertSame(OpenMpi, 2, $"x.npy -k 6 {options}");

    [Fact]
    public void Shards_may_be_uneven_and_a_rank_may_have_no_rows()
    {
        string[] lines = File.ReadAllLines(PathOf("shops.csv"));
        File.WriteAllLines(PathOf("a.csv"), lines[..8]);
        File.WriteAllLines(PathOf("b.csv"), [lines[0], .. lines[8..]]);
        AssertSame(OpenMpi, 3, "a.csv b.csv -k 5 --method pca-part --scale range --truth kind");

        Write("two.csv", "0,1\n5,7\n");
        AssertSame(OpenMpi, 3, "two.csv -k 2 --method pca-part");
        AssertSame(Mpich, 3, "two.csv -k 2 --method lloyd --init two.csv");
    }

    [Theory]
    [InlineData("SLURM_STEP_NUM_TASKS", 2)]
    [InlineData("SLURM_NTASKS", 0)]
    public void A_task_of_srun_that_is_a_world_of_one_is_refused_but_a_batch_script_is_not(string variable, int code)
    {
        Prerequisite.Program(Mpich);
        var outcome = Run(
            "fit x.npy -k 2 --method lloyd --mpi --labels l.txt",
            "",
            (variable, "4"),
            ("HYBRIDCLUSTER_MPI", "libmpich.so.12"),
            ("UCX_TLS", "self,sm")
        );
        Assert.Equal((code, code == 0), (outcome.Code, File.Exists(PathOf("l.txt"))));
        Assert.Equal(code != 0, outcome.Error.Contains("srun --mpi=", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("hwthread", true)]
    [InlineData("none", false)]
    public void A_binding_that_leaves_processors_idle_gets_a_notice(string binding, bool told)
    {
        Assert.SkipWhen(Environment.ProcessorCount < 2, "Needs two processors.");
        var outcome = Launch(OpenMpi, 1, "x.npy -k 2 --method lloyd", "--bind-to", binding);
        Assert.Equal((0, told), (outcome.Code, outcome.Error.Contains("--bind-to none", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_model_has_the_means_of_all_ranks_rows()
    {
        Write("rows.csv", "a,b\n0,1\n2,3\n4,5\n6,7\n");
        Assert.Equal(0, Launch(OpenMpi, 3, "rows.csv -k 1 --method lloyd --model m").Code);
        Assert.Equal("cluster_0\n4\n", Succeed("predict m - --missing mean --distances -", "a,b\nNA,6\n").Output);
    }

    [Fact]
    public void The_default_searches_and_says_that_it_left_the_polish_out()
    {
        var outcome = Launch(OpenMpi, 2, "x.npy -k 7 --json");
        Assert.Contains("Hartigan's polish", outcome.Error);
        Assert.InRange(
            JsonElement.Parse(outcome.Output).Number("cost") / Json("fit x.npy -k 7").Number("cost"),
            0.999,
            1.002
        );
    }

    [Theory]
    [InlineData(OpenMpi, "bad.csv -k 2", "line 300")]
    [InlineData(Mpich, "bad.csv -k 2", "line 300")]
    [InlineData(OpenMpi, "negative.csv -k 2 --metric kl", "line 300")]
    [InlineData(OpenMpi, "x.npy -k 2 --method hartigan", "hartigan method cannot run over several ranks")]
    public void A_refusal_on_any_rank_ends_all_with_its_message_and_writes_nothing(
        string launcher,
        string line,
        string words
    )
    {
        string good = string.Concat(Enumerable.Range(1, 299).Select(i => $"{i},{i % 7}\n"));
        Write("bad.csv", good + "1,oops\n");
        Write("negative.csv", good + "1,-1\n");
        Write("labels.txt", "old");
        string[] before = FileNames;

        var outcome = Launch(launcher, 3, line + " --labels labels.txt");
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(
            words,
            Assert.Single(outcome.Error.Split('\n'), text => text.StartsWith("error:", StringComparison.Ordinal))
        );
        Assert.Equal(before, FileNames);
        Assert.Equal("old", Read("labels.txt"));
    }

    // The crash that the patches cause is rare, so this looks at UCX's log of them.
    [Fact]
    public void UCX_does_not_patch_the_C_library_under_running_threads_unless_asked()
    {
        const string Patch = "installing bistro hook";
        string[] logged = ["-genv", "UCX_MEM_LOG_LEVEL", "debug"];
        var asked = Launch(Mpich, 1, "x.npy -k 1", [.. logged, "-genv", "UCX_MEM_EVENTS", "yes"]);
        Prerequisite.Require((asked.Output + asked.Error).Contains(Patch), "an MPICH built on UCX");

        var usual = Launch(Mpich, 1, "x.npy -k 1", logged);
        Assert.Equal(0, usual.Code);
        Assert.DoesNotContain(Patch, usual.Output + usual.Error);
    }

    [Fact]
    public void A_rank_that_fails_alone_ends_the_others()
    {
        // The second rank is given centres that cannot be read, while the first goes on into the fit.
        Succeed("fit x.npy -k 3 --method lloyd --centers start.npy");
        Write("broken.npy", "\u0093NUMPY");
        string[] before = FileNames;
        var outcome = Launch(
            OpenMpi,
            1,
            "x.npy -k 3 --method lloyd --labels labels.txt --init start.npy --mpi "
                + $": -n 1 {Launcher} fit x.npy -k 3 --method lloyd --labels labels.txt --init broken.npy"
        );
        Assert.NotEqual(0, outcome.Code);
        Assert.Contains("On rank 1: ", outcome.Error);
        Assert.Contains("broken.npy", outcome.Error);
        Assert.Equal(before, FileNames);
    }

    private Outcome Launch(string launcher, int ranks, string line, params string[] launcherFlags)
    {
        string[] local =
            launcher == OpenMpi
                ?
                [
                    "--allow-run-as-root",
                    "--oversubscribe",
                    "--mca",
                    "pml",
                    "ob1",
                    "--mca",
                    "btl",
                    "self,vader",
                    "--mca",
                    "oob_tcp_if_include",
                    "lo",
                    "--mca",
                    "mpi_yield_when_idle",
                    "1",
                ]
                :
                [
                    "-launcher",
                    "fork",
                    "-hosts",
                    "127.0.0.1",
                    "-localhost",
                    "127.0.0.1",
                    "-genv",
                    "UCX_TLS",
                    "self,sm",
                ];
        return Finish(
            Start(
                Prerequisite.Program(launcher),
                [.. local, .. launcherFlags, "-n", $"{ranks}", Launcher, "fit", .. line.Split(' '), "--mpi"]
            )
        );
    }

    private void AssertSame(string launcher, int ranks, string line)
    {
        var alone = Json($"fit {line} --labels alone.txt");
        var outcome = Launch(launcher, ranks, $"{line} --labels ranks.txt --json");
        Assert.True(outcome.Code == 0, outcome.Error);
        var shared = JsonElement.Parse(outcome.Output);
        Assert.Equal(Read("alone.txt"), Read("ranks.txt"));
        Assert.Equal(ranks, shared.Number("ranks"));
        foreach (
            string key in alone.TryGetProperty("ari", out _)
                ? ["rows", "iterations", "cost", "ari", "nmi"]
                : new[] { "rows", "iterations", "cost" }
        )
            Assert.Equal(alone.Number(key), shared.Number(key), 1e-12 * alone.Number(key));
    }
}
