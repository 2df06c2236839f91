namespace HybridCluster.Cli;

/// <summary>Expands * and ? in the names of files, which the shells of Windows leave to the program.</summary>
internal static class Wildcards
{
    /// <summary>
    /// Each pattern's files, in the order of their names. The name of a file that exists, and a pattern that matches
    /// nothing, stay as they are.
    /// </summary>
    public static string[] Expand(string[] paths)
    {
        List<string> files = [];
        foreach (string path in paths)
        {
            var matches = IsPattern(path) && !File.Exists(path) ? Matches(path, wantsFolders: false) : [];
            files.AddRange(matches.Count > 0 ? matches : [path]);
        }
        return [.. files];
    }

    // The root of a long path on Windows, \\?\C:\, has a question mark of its own.
    private static bool IsPattern(string path) =>
        path.AsSpan(Path.GetPathRoot(path.AsSpan()).Length).ContainsAny('*', '?');

    private static List<string> Matches(string pattern, bool wantsFolders)
    {
        string parent = Path.GetDirectoryName(pattern) ?? "";
        string name = Path.GetFileName(pattern);

        // As in a shell, hidden files are passed over. Spark leaves a .crc file beside each part.
        var options = new EnumerationOptions { MatchType = MatchType.Simple };
        List<string> matches = [];
        foreach (string folder in IsPattern(parent) ? Matches(parent, wantsFolders: true) : [parent])
        {
            var place = new DirectoryInfo(folder.Length > 0 ? folder : ".");
            if (!place.Exists || name.Length == 0)
                continue;
            foreach (var entry in place.EnumerateFileSystemInfos(name, options))
            {
                if (entry is DirectoryInfo == wantsFolders)
                    matches.Add(Path.Join(folder, entry.Name));
            }
        }
        matches.Sort(StringComparer.Ordinal);
        return matches;
    }
}
