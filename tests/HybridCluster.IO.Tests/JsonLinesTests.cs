namespace HybridCluster.IO.Tests;

public sealed class JsonLinesTests : FileTest
{
    [Theory]
    [InlineData("{'a': 1.5, 'b': -2}\n{'b': 4e0, 'a': 3}\n", "a b")]
    [InlineData("\uFEFF{'a':1.5,'t':'x\\'}{,','b':-2}\r\n\r\n{'t':'','a':3,'b':4,'late':true}", "a b")]
    [InlineData("{'p': {'x': 1.5, 'q': {'y': -2}}}\n{'p': {'q': {'y': 4}, 'x': 3}}\n", "p.x p.q.y")]
    [InlineData("{'zip': '12345', 'v': [1.5, -2]}\n{'zip': '54321', 'v': [3, 4]}\n", "v[1] v[2]")]
    [InlineData("{'v': '[1.5,-2]'}\n{'v': '[3,4]'}\n", "v[1] v[2]")]
    [InlineData("{'\\u00e9': 1.5, 'b': -2, 'm': [{'k': 1}]}\n{'é': 3, 'b': 4, 'm': [[1], [2]]}\n", "é b")]
    [InlineData("[1.5, -2]\n[3, 4]\n", null)]
    [InlineData("['#a', [1.5, -2]]\n['Total', [3, 4]]\n", null)]
    public void Objects_and_arrays_give_the_same_table(string text, string? names)
    {
        using var loaded = DataFile.Read(Save(text.Replace('\'', '"'), ".txt"));
        Assert.Equal("1.5 -2; 3 4", Spell(loaded.Data));
        Assert.Equal(names?.Split(' '), loaded.Data.ColumnNames);
    }

    [Fact]
    public void Null_NaN_and_an_absent_member_are_missing_however_late_it_first_comes()
    {
        string text =
            Lines(2000, i => $"{{'a': {i}.5}}") + "{'a': null, 'b': 1}\n{'a': NaN, 'b': 2}\n{'a': 7, 'b': 3}\n";
        string path = Save(text.Replace('\'', '"'), ".jsonl");
        Assert.Equal("7 3", Values(path, new() { Missing = MissingValues.Drop }));
        Assert.Contains("line 1, column 2 (\"b\"): the value is missing", Refusal(path));
    }

    [Theory]
    [InlineData("{'a': 1}\n{'a': 2}\n{'a': 'oops'}\n", "line 3, column 1 (\"a\"): \"oops\" is not a number")]
    [InlineData("{'a': 1}\n{'a': 2", "line 2: it ends where a comma or }")]
    [InlineData("{'a': 1}\n{'a': 2, 'a': 3}\n", "line 2: \"a\" comes twice")]
    [InlineData("{'a': 1}\n{'a': 2} {'a': 3}\n", "line 2: character 10")]
    [InlineData("[1, 2]\n[3]\n", "line 2: it is an array of 1 item")]
    [InlineData("{'v': [1.5, 2]}\n{'v': [1.5, 2]}\n{'v': [1.5,, 2]}\n", "line 3: the list \"v\"")]
    [InlineData("[{'a': 1}, {'a': 2}]", "not JSON Lines")]
    [InlineData("{'a': {'0': 1, '1': 2}}", "not JSON Lines")]
    [InlineData("[\n{'a': 1},\n{'a': 2}\n]", "not JSON Lines")]
    public void Faults_are_refused_by_line(string text, string expected) =>
        Assert.Contains(expected, Refusal(Save(text.Replace('\'', '"'), ".json")));

    [Theory]
    [InlineData("[")]
    [InlineData("{\"a\":")]
    public void Endless_nesting_is_refused(string opening) =>
        Assert.Contains(
            "nested more than",
            Refusal(Save(string.Concat(Enumerable.Repeat(opening, 100_000)), ".jsonl"))
        );
}
