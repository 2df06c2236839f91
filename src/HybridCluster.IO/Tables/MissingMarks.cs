namespace HybridCluster.IO;

/// <summary>
/// What the user says stands for a missing value. A mark that is a number matches by value, however a file spells or
/// stores it; any other matches by its text.
/// </summary>
internal sealed class MissingMarks
{
    private readonly List<string> texts = [];
    private readonly List<double> numbers = [];

    public MissingMarks(ReadOptions options)
    {
        foreach (string mark in options.MissingMarks ?? [])
        {
            string text = mark.Trim();
            if (TryParse(text, options.DecimalMark, out double number))
                numbers.Add(number);
            else
                texts.Add(text);
        }
    }

    public bool HasNumbers => numbers.Count > 0;

    public bool Matches(ReadOnlySpan<char> cell)
    {
        foreach (string text in texts)
        {
            if (cell.Equals(text, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    /// <param name="value">A value of the file.</param>
    /// <param name="isSingle">Whether the file held it as a float, and so could only come near the mark.</param>
    public bool Matches(double value, bool isSingle)
    {
        foreach (double number in numbers)
        {
            if (value == number || (isSingle && value == (float)number))
                return true;
        }
        return false;
    }

    private static bool TryParse(string text, char? decimalMark, out double number) =>
        Numbers.TryParse(text, decimalMark ?? '.', out number)
        || Numbers.TryParseEitherMark(text, out number)
        || (Numbers.TryParseSpecial(text, out number) && double.IsInfinity(number));
}
