using System.Text.RegularExpressions;

namespace HybridCluster.Cli;

/// <summary>
/// Rewords a message of HybridCluster.IO for the command line: <c>ReadOptions.Header = true</c> becomes
/// <c>--header yes</c>.
/// </summary>
internal static partial class FlagWording
{
    public static string Apply(string message)
    {
        message = message.Replace("Scaling.ZScore", "--scale zscore", StringComparison.Ordinal);
        return message.Contains($"{nameof(ReadOptions)}.", StringComparison.Ordinal) ? RewordOptions(message) : message;
    }

    // Apart, so that other messages do not load the assembly for regular expressions.
    private static string RewordOptions(string message) => Setting().Replace(message, Reword);

    private static string Reword(Match setting)
    {
        if (FlagOf(setting.Groups["property"].Value) is not { } flag)
            return setting.Value;
        var value = setting.Groups["value"];
        return value.Success ? $"{flag} {Spell(value.Value)}" : flag;
    }

    private static string? FlagOf(string property) =>
        property switch
        {
            nameof(ReadOptions.Columns) => "--columns",
            nameof(ReadOptions.Ignore) => "--ignore",
            nameof(ReadOptions.Weights) => "--weights",
            nameof(ReadOptions.Truth) => "--truth",
            nameof(ReadOptions.Missing) => "--missing",
            nameof(ReadOptions.MissingMarks) => "--missing-value",
            nameof(ReadOptions.Format) => "--format",
            nameof(ReadOptions.Separator) => "--separator",
            nameof(ReadOptions.DecimalMark) => "--decimal",
            nameof(ReadOptions.Header) => "--header",
            nameof(ReadOptions.Encoding) => "--encoding",
            nameof(ReadOptions.Sheet) => "--sheet",
            nameof(ReadOptions.FirstIndex) => "--first-index",
            nameof(ReadOptions.Parts) => "--mpi",
            _ => null,
        };

    private static string Spell(string value) =>
        value switch
        {
            "true" => "yes",
            "false" => "no",
            nameof(FileFormat.JsonLines) => "jsonl",
            "." or "," => value,
            [';' or ' '] => $"\"{value}\"",
            _ => value.ToLowerInvariant(),
        };

    // A property, and perhaps its value: a character, a text, a list of one text, or a word after any enum's name.
    [GeneratedRegex(
        """ReadOptions\.(?<property>\w+)( = ('(?<value>.)'|\[?"(?<value>\w+)"\]?|([A-Z]\w+\.)?(?<value>\w+)))?"""
    )]
    private static partial Regex Setting();
}
