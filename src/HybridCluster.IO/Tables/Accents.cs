using System.Globalization;
using System.Text;

namespace HybridCluster.IO;

/// <summary>
/// Gives one form to texts that Unicode calls equal: macOS writes an accent apart from its letter, and keyboards write
/// them as one. <see cref="string.Normalize()"/> needs the ICU library, which the tool starts without.
/// </summary>
internal static partial class Accents
{
    // A Hangul syllable is a leading consonant, a vowel, and perhaps a trailing consonant.
    private const int FirstSyllable = 0xAC00;
    private const int Leads = 19;
    private const int Vowels = 21;
    private const int Trails = 28;

    /// <summary>The letters, each followed by its accents in the order of their codes.</summary>
    public static string Decompose(string text)
    {
        var result = new StringBuilder();
        foreach (char c in text)
            AppendParts(result, c);
        return result.ToString();
    }

    private static void AppendParts(StringBuilder result, char c)
    {
        int syllable = c - FirstSyllable;
        if (syllable is >= 0 and < Leads * Vowels * Trails)
        {
            result.Append((char)(0x1100 + syllable / (Vowels * Trails)));
            result.Append((char)(0x1161 + syllable / Trails % Vowels));
            if (syllable % Trails > 0)
                result.Append((char)(0x11A7 + syllable % Trails));
            return;
        }

        int index = Composed.IndexOf(c);
        if (index >= 0)
        {
            foreach (char part in Parts.AsSpan(2 * index, 2).TrimEnd('\0'))
                AppendParts(result, part);
            return;
        }

        // No script stacks more than a few accents on a letter.
        int earliest = Math.Max(result.Length - 8, 0);
        int place = result.Length;
        while (place > earliest && IsAccent(c) && IsAccent(result[place - 1]) && result[place - 1] > c)
            place--;
        result.Insert(place, c);
    }

    private static bool IsAccent(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;
}
