using System.Globalization;

namespace HybridCluster.IO;

/// <summary>
/// Gathers labels. Spellings of one number, such as 1, 1.0 and 1e0, are one label, and so are all missing ones.
/// </summary>
internal sealed class LabelList
{
    public const string Unknown = "NA";

    private readonly Dictionary<string, int> codeOfSpelling = [];
    private readonly Dictionary<string, int> codeOfName = [];
    private readonly List<string> names = [];
    private readonly List<int> codes = [];

    public int Count => codes.Count;

    public string this[int row] => names[codes[row]];

    public void Add(double number) => Add(double.IsNaN(number) ? Unknown : NameOf(number));

    public void Add(string spelling, char decimalMark = '.')
    {
        if (!codeOfSpelling.TryGetValue(spelling, out int code))
        {
            string name = NameOf(spelling, decimalMark);
            if (!codeOfName.TryGetValue(name, out code))
            {
                code = names.Count;
                codeOfName[name] = code;
                names.Add(name);
            }
            codeOfSpelling[spelling] = code;
        }
        codes.Add(code);
    }

    /// <summary>
    /// The labels of <paramref name="count"/> rows from <paramref name="first"/>, or of those among them that are kept.
    /// </summary>
    public LabelSet ToSet(int first, int count, int[]? kept = null)
    {
        string[] sorted = [.. names];
        Array.Sort(sorted, Compare);
        int[] rank = new int[sorted.Length];
        for (int i = 0; i < sorted.Length; i++)
            rank[codeOfName[sorted[i]]] = i;
        int[] result = new int[kept?.Length ?? count];
        for (int i = 0; i < result.Length; i++)
            result[i] = rank[codes[first + (kept?[i] ?? i)]];
        return new(result, sorted);
    }

    private static string NameOf(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    // Doubles would merge long identifiers, so whole numbers beyond 15 digits stay as they are spelled.
    private static string NameOf(string spelling, char decimalMark)
    {
        if (spelling.Length == 0)
            return Unknown;
        bool isNumber = Numbers.TryParsePlain(spelling, decimalMark, out double number) && Math.Abs(number) < 1e15;
        return isNumber ? NameOf(number) : spelling;
    }

    private static int Compare(string a, string b)
    {
        int order = Value(a).CompareTo(Value(b));
        return order != 0 ? order : string.CompareOrdinal(a, b);

        static double Value(string name) =>
            Numbers.TryParsePlain(name, '.', out double value) ? value : double.PositiveInfinity;
    }
}
