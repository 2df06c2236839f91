using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace HybridCluster.IO.Tests;

/// <summary>Damages good files at random. HYBRIDCLUSTER_FUZZ_ROUNDS makes the run longer.</summary>
public sealed class FuzzTests : FileTest
{
    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("HYBRIDCLUSTER_FUZZ_ROUNDS") ?? "600",
        CultureInfo.InvariantCulture
    );

    private static readonly string[] Tokens =
    [
        "\"",
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        " ",
        "#",
        "%",
        ":",
        ".",
        "-",
        "e",
        "0",
        "1",
        "NA",
        "Total",
        "\0",
        "é",
        "\uFEFF",
        "65536",
        "4294967296",
        "1e999",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "\\",
        "'",
        "?",
    ];

    [Theory]
    [InlineData(
        ".csv",
        "Title\n,name,x,y\n0,\"a,\"\"b\"\"\",1.5,2\n# note\n1,c,NA,\"1,000.5\"\n2,d,3,4\nTotal,,4.5,6\n"
    )]
    [InlineData(".csv", "x;y\r\n1,5;2\r\n3;1.000,5\r\n")]
    [InlineData(".txt", "# x y\n1 2\n3 4\n")]
    [InlineData(".txt", "a\n1\n2\n")]
    [InlineData(".txt", "1 1:0.5 3:2\n-1 qid:2 2:1 # note\n")]
    [InlineData(".mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n3 1 1.5\n2 2 2\n2 1 3\n")]
    [InlineData(".mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")]
    [InlineData(".csv", "n,v,x\nm,,kg\na,\"[1.5, 2]\",1\nb,[3. 4.],2\nc,\"array([5, 6])\",3\n")]
    [InlineData(".tab", "x\ty\tk\nc\tc\td\n\t\tclass\n1\t2\ta\n3\t\t4\tb\n")]
    [InlineData(".jsonl", "{\"t\":\"a\\u00e9\\n\",\"p\":{\"x\":1},\"v\":[1.5,2]}\n{\"v\":[3,NaN],\"p\":{\"x\":2}}\n")]
    [InlineData(".txt", "[1,[2,3],{\"a\":4}]\n[5,[6,7],{\"a\":8}]\n")]
    [InlineData(".arff", "@relation r\n@attribute 'a\\'' real\n@attribute k {1,b}\n@data\n1,b % c\n{0 ?},{2}\n")]
    [InlineData(".arff", "@relation r\n@attribute a real\n@attribute b real\n@data\n{0 1, 1 2}\n{}\n3,4\n{1 5}\n")]
    [InlineData(".vec", "3 2\nthe 1 2\n\" 3 4\n# 5 6\n")]
    [InlineData(".txt", "the 1 2\n, 3 4\n. . . 5 6\n")]
    public void Damaged_text_is_read_or_refused(string extension, string text) =>
        Fuzz(extension, random => Damage(Encoding.UTF8.GetBytes(text), random));

    [Fact]
    public void Damaged_arrays_are_read_or_refused()
    {
        Fuzz(".npy", random =>
            Damage(File.ReadAllBytes(Fixture(random.Next(4) == 0 ? "names.npy" : "version2.npy")), random)
        );
        Fuzz(".fvecs", random => Damage(Fvecs(3, 2), random));
    }

    [Theory]
    [InlineData("csr.npz")]
    [InlineData("coo.npz")]
    [InlineData("bsr.npz")]
    [InlineData("dia.npz")]
    public void Damaged_archives_are_read_or_refused(string name) => Fuzz(".npz", random =>
        {
            byte[] original = File.ReadAllBytes(Fixture(name));
            if (random.Next(4) == 0)
                return Damage(original, random);

            // Damage inside a member, with the checksum mended, reaches the code behind the archive's own checks.
            var copy = new MemoryStream();
            copy.Write(original);
            using (var zip = new ZipArchive(copy, ZipArchiveMode.Update))
            using (var member = zip.Entries[random.Next(zip.Entries.Count)].Open())
            {
                member.Position =
                    random.Next(4) == 0 ? random.NextInt64(member.Length) : random.NextInt64(128, member.Length);
                member.WriteByte((byte)(random.Next(2) == 0 ? random.Next(6) : random.Next(256)));
            }
            return copy.ToArray();
        });

    [Theory]
    [InlineData("duckdb-deltas.parquet")]
    [InlineData("duckdb-types.parquet")]
    public void Damaged_Parquet_is_read_or_refused(string name) => Fuzz(".parquet", random =>
        {
            // Bytes are replaced, because moving any would only lose the footer.
            byte[] bytes = File.ReadAllBytes(Fixture(name));
            for (int edits = random.Next(1, 4); edits > 0; edits--)
                bytes[random.Next(bytes.Length)] = (byte)(random.Next(2) == 0 ? random.Next(16) : random.Next(256));
            return bytes;
        });

    [Fact]
    public void Damaged_workbooks_are_read_or_refused() => Fuzz(".xlsx", random =>
        {
            var copy = new MemoryStream();
            copy.Write(File.ReadAllBytes(Fixture("book.xlsx")));
            using (var zip = new ZipArchive(copy, ZipArchiveMode.Update))
            using (var member = zip.Entries[random.Next(zip.Entries.Count)].Open())
            {
                byte[] xml = new byte[member.Length];
                member.ReadExactly(xml);

                // A changed digit mostly leaves the XML whole, and so reaches what is made of it.
                int digit = Array.FindIndex(xml, random.Next(xml.Length), b => char.IsAsciiDigit((char)b));
                byte[] token = Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)]);
                member.SetLength(0);
                member.Write(
                    digit < 0 || random.Next(4) == 0
                        ? Damage(xml, random)
                        : [.. xml[..digit], .. token, .. xml[(digit + 1)..]]
                );
            }
            return copy.ToArray();
        });

    [Fact]
    public void Random_tables_in_random_dialects_are_read_exactly()
    {
        string[] notes = ["plain", "two words", "a,b", "a;b", "1;2", "say \"hi\"", "two\nlines", "tab\there", "é|x"];
        for (int seed = 0; seed < Rounds; seed++)
        {
            var random = new Random(seed);
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var separator = Any(',', ';', '\t', '|', ' ');
            var mark = Any('.', ',');
            var newLine = Any("\n", "\r\n", "\r");
            var columns = random.Next(2, 6);
            var quoteAll = random.Next(4) == 0;
            var header = random.Next(3) > 0;
            var noteAt = random.Next(-3, 3);
            string Line(IEnumerable<string> cells, string note) =>
                string.Join(
                    separator,
                    (noteAt < 0 ? cells : [.. cells.Take(noteAt), note, .. cells.Skip(noteAt)]).Select(cell =>
                        quoteAll || cell.AsSpan().ContainsAny([separator, '"', '\n'])
                            ? $"\"{cell.Replace("\"", "\"\"")}\""
                            : cell
                    )
                ) + newLine;

            double[] values =
            [
                .. Enumerable
                    .Range(0, columns * random.Next(3, 9))
                    .Select(i => i == 0 ? 0.25 : Math.Round(random.Next(-999, 9999) / Any(1.0, 10, 1000), 3) + 0.0),
            ];
            string text =
                (header ? Line(Enumerable.Range(0, columns).Select(i => $"c{i}"), "note") : "")
                + string.Concat(
                    values
                        .Chunk(columns)
                        .Select(row =>
                            Line(
                                row.Select(value => value.ToString(CultureInfo.InvariantCulture).Replace('.', mark)),
                                Any(notes).Replace('\t', separator == ' ' ? '_' : '\t')
                            )
                        )
                );
            string path = Save(text);
            string read;
            try
            {
                read = Values(path);
            }
            catch (InvalidInputException refusal)
            {
                read = refusal.Message;
            }
            Assert.True(Spell(Dataset.Dense(values, columns)) == read, $"Seed {seed}:\n{text}\ngave {read}");
            File.Delete(path);
        }
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            int length = Math.Min(random.Next(1, 12), bytes.Count - at);
            byte[] token = Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)]);
            switch (random.Next(8))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 4 or 5:
                    bytes[at] = token[0];
                    break;
                default:
                    bytes.InsertRange(at, token);
                    break;
            }
        }
        return [.. bytes];
    }

    private void Fuzz(string extension, Func<Random, byte[]> make)
    {
        int read = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = make(random);
            string path = Save(bytes, extension);
            try
            {
                read += Use(path, seed) ? 1 : 0;
            }
            catch (Exception failure)
            {
                Assert.Fail($"Seed {seed}, {Convert.ToHexString(bytes)}: {failure}");
            }
            File.Delete(path);
        }
        Assert.InRange(read, 1, Rounds - 1);
    }

    /// <summary>Does with a file all that the tool would. Returns false if it is refused.</summary>
    private static bool Use(string path, int seed)
    {
        try
        {
            if (seed % 7 == 0)
                return DataFile.ReadLabels(path, 2).Codes.Length == 2;
            using var loaded = DataFile.Read(
                path,
                new()
                {
                    Missing = (MissingValues)(seed % 3),
                    Parts = seed % 5 == 0 ? 2 : 1,
                    Header = seed % 11 == 0 ? seed % 2 == 0 : null,
                    Truth = seed % 13 == 0 ? "1" : null,
                }
            );
            for (int row = 0; row < Math.Min(loaded.Data.Rows, 9) && loaded.Data.Columns < 1 << 20; row++)
            {
                Assert.DoesNotContain(double.NaN, Row(loaded.Data, row));
                Assert.StartsWith(path, loaded.Describe(row, 0));
            }
            if (loaded.InputRows < 1000)
            {
                using var output = OutputFile.Create(path + (seed % 10 == 1 ? ".out.parquet" : ".csv"), [path]);
                ClusterTable.Write(loaded, new int[loaded.Shards.TotalRows], output);
            }
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
