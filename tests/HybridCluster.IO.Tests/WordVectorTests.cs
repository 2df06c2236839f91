namespace HybridCluster.IO.Tests;

public sealed class WordVectorTests : FileTest
{
    private static readonly string[] Odd = ["the", "\"", "#", ",", "1999", ". . .", "a\u00A0b", "nan", "#tag", "total"];

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 0)]
    [InlineData(false, 2000)]
    public void Any_word_only_names_its_row(bool hasCounts, int plainWordsFirst)
    {
        string[] words = [.. Enumerable.Range(0, plainWordsFirst).Select(i => $"w{i}"), .. Odd];
        string text = (hasCounts ? $"{words.Length} 2\n" : "") + Lines(words.Length, i => $"{words[i]} {i}.5 -1 ");
        using var loaded = DataFile.Read(Save(text, ".txt"), new() { Truth = "1" });
        Assert.Equal(string.Join("; ", words.Select((_, i) => $"{i}.5 -1")), Spell(loaded.Data));
        Assert.Equal(words, loaded.Truth!.Codes.Select(code => loaded.Truth.Names[code]));
    }

    [Fact]
    public void Words_that_are_all_numbers_need_the_line_of_counts() =>
        Assert.Equal("0.5 1; 2 3", Values(Save("2 2\n7 0.5 1\n9 2 3\n", ".emb")));

    [Theory]
    [InlineData("a 1 2\n# b 3 4\nc 5 6\n")]
    [InlineData("\"a b\" 1 2\n\"c\" 5 6\n")]
    public void An_ordinary_table_between_spaces_keeps_its_comments_and_quotes(string text)
    {
        using var loaded = DataFile.Read(Save(text, ".txt"));
        Assert.Equal("1 2; 5 6", Spell(loaded.Data));
        Assert.IsType<CsvSource>(loaded.Shards.Sources[0]);
    }

    [Theory]
    [InlineData("3 2\na 1 2\nb 3 4\n", "promises 3 words, but it has 2")]
    [InlineData("2 2\na 1 2\nb 3\n", "line 3: it has 1 value")]
    [InlineData("2 2\na 1 2\nb 3 4 5\n", "line 3: it has 3 values")]
    public void Faults_are_refused(string text, string expected) =>
        Assert.Contains(expected, Refusal(Save(text, ".vec")));
}
