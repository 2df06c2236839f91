namespace HybridCluster.Testing;

/// <summary>
/// Things that a clone does not bring. A test that lacks one skips visibly, except in CI, where it fails.
/// </summary>
internal static class Prerequisite
{
    /// <summary>The folder that holds HybridCluster.sln.</summary>
    public static string RepositoryRoot { get; } = FindRoot();

    public static void Require(bool present, string what)
    {
        if (present)
            return;
        Assert.False(Environment.GetEnvironmentVariable("HYBRIDCLUSTER_REQUIRE_ALL") == "1", $"Missing: {what}.");
        Assert.Skip($"Needs {what}.");
    }

    /// <summary>The path of one of the public data sets in ../shared/data.</summary>
    public static string SharedData(string name)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data", name));
        Require(File.Exists(path), $"../shared/data/{name}");
        return path;
    }

    /// <summary>The path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Require(path is not null, name);
        return path!;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HybridCluster.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        return folder.FullName;
    }
}
