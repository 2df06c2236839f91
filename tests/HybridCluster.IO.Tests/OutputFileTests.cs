namespace HybridCluster.IO.Tests;

public sealed class OutputFileTests : FileTest
{
    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void Only_a_commit_replaces_the_old_file_and_nothing_is_left_behind(bool commit, string expected)
    {
        string path = Save("old");
        using (var output = OutputFile.Create(path, []))
        {
            Assert.Equal([path], Directory.GetFiles(Folder));
            using (var writer = new StreamWriter(output.Stream))
                writer.Write("new");
            Assert.Equal("old", File.ReadAllText(path));
            if (commit)
                output.Commit();
        }
        Assert.Equal(expected, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Folder));
    }

    [Theory]
    [InlineData(@"\\.\pipe\labels", true)]
    [InlineData(@"\\server\PIPE\jobs\labels", true)]
    [InlineData("//./pipe/labels", true)]
    [InlineData(@"\\server\share\pipe\labels", false)]
    [InlineData(@"C:\pipe\labels", false)]
    public void The_pipes_of_Windows_are_told_by_their_names(string path, bool isPipe) =>
        Assert.Equal(isPipe, FileIdentity.HasPipeForm(path));

    [Fact]
    public void A_full_disk_under_one_output_replaces_none()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        string path = Save("old");
        using (
            OutputFile good = OutputFile.Create(path, []),
                full = OutputFile.Create("/dev/full", [])
        )
        {
            good.Stream.Write("new"u8);
            full.Stream.Write("new"u8);
            Assert.Throws<IOException>(() => OutputFile.CommitAll([good, full]));
        }
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Folder));
    }

    [Fact]
    public void No_name_of_an_input_is_written()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs links.");
        string input = Save("data");
        string hard = Path.Combine(Folder, "hard");
        Run("ln", input, hard);
        string soft = File.CreateSymbolicLink(Path.Combine(Folder, "soft"), Path.GetFileName(input)).FullName;
        string viaFolder = Path.Combine(
            Directory.CreateSymbolicLink(Path.Combine(Folder, "here"), ".").FullName,
            Path.GetFileName(input)
        );
        foreach (string alias in (string[])[input, hard, soft, viaFolder, Path.GetRelativePath(".", input)])
        {
            Assert.Contains("overwrite the input", Refusal(alias, "class", null, input));
            Assert.Contains("overwrite the input", Refusal(input, alias));
        }
    }

    [Fact]
    public void Unusable_paths_are_refused_up_front()
    {
        Assert.Contains("folder does not exist", Refusal(Path.Combine(Folder, "absent", "x.csv"), []));
        Assert.Contains("is a folder", Refusal(Folder, []));
        Assert.Contains("not a usable name", Refusal("", []));
        using var first = OutputFile.Create(Path.Combine(Folder, "x"), []);
        Assert.Contains(
            "another output",
            Assert
                .Throws<InvalidInputException>(() => OutputFile.Create(Path.Combine(Folder, ".", "x"), [], [first]))
                .Message
        );
    }

    [Fact]
    public void A_link_stays_a_link_and_the_file_keeps_its_permissions()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Needs Unix permissions.");
            return;
        }
        string path = Save("old");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        string link = File.CreateSymbolicLink(Path.Combine(Folder, "link"), path).FullName;
        using var output = OutputFile.Create(link, []);
        output.Stream.Write("new"u8);
        output.Commit();
        Assert.Equal(
            ("new", path, UnixFileMode.UserRead | UnixFileMode.UserWrite),
            (File.ReadAllText(path), new FileInfo(link).LinkTarget, File.GetUnixFileMode(path))
        );
    }

    [Fact]
    public async Task A_pipe_is_written_not_replaced()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs a named pipe.");
        string pipe = MakePipe();
        using var output = OutputFile.Create(pipe, []);
        var reading = Task.Run(() => Values(pipe));
        output.Stream.Write("1,2\n"u8);
        output.Commit();
        Assert.Equal("1 2", await reading);
    }

    private static string Refusal(string path, params string?[] inputs) =>
        Assert.Throws<InvalidInputException>(() => OutputFile.Create(path, inputs)).Message;
}
