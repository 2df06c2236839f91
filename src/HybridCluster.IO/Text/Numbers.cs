using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace HybridCluster.IO;

/// <summary>
/// Reads numbers as programs and people spell them, rounded correctly and whatever the machine's locale.
/// </summary>
internal static class Numbers
{
    private static ReadOnlySpan<double> PowersOfTen =>
        [
            1e0,
            1e1,
            1e2,
            1e3,
            1e4,
            1e5,
            1e6,
            1e7,
            1e8,
            1e9,
            1e10,
            1e11,
            1e12,
            1e13,
            1e14,
            1e15,
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
            1e22,
        ];

    /// <summary>A sign, digits with one decimal mark, and an exponent: nothing else.</summary>
    public static bool TryParsePlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.IsEmpty)
            return false;

        // Signs come at random, so they must cost no branch.
        int negative = text[0] == '-' ? 1 : 0;
        int start = negative | (text[0] == '+' ? 1 : 0);
        int i = start;
        int decimals = 0;
        ulong digits = 0;
        for (; (uint)i < (uint)text.Length && char.IsAsciiDigit(text[i]); i++)
            digits = digits * 10 + (uint)(text[i] - '0');
        int count = i - start;
        if ((uint)i < (uint)text.Length && text[i] == mark)
        {
            i++;
            int first = i;
            for (; (uint)i < (uint)text.Length && char.IsAsciiDigit(text[i]); i++)
                digits = digits * 10 + (uint)(text[i] - '0');
            decimals = i - first;
            count += decimals;
        }
        int exponent = 0;
        if (count == 0 || (i < text.Length && !TryParseExponent(text[i..], out exponent)))
            return false;

        bool isShort = count <= 19 && digits <= long.MaxValue;
        if (!isShort || !TryScale((long)digits, exponent - decimals, out value))
            value = ParseLong(text[start..], mark, count);
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) | (long)negative << 63);
        return true;
    }

    /// <summary>
    /// Clinger's fast path to digits * 10^exponent: where both are exact doubles, one operation rounds correctly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryScale(long digits, int exponent, out double value)
    {
        value = 0;
        if (digits is > 1L << 53 or < -(1L << 53) || exponent is < -22 or > 22)
            return false;
        value = exponent < 0 ? digits / PowersOfTen[-exponent] : digits * PowersOfTen[exponent];
        return true;
    }

    /// <summary>
    /// Also thousands separators, currency signs, percentages, accountants' negatives and Fortran's exponents.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value)
    {
        if (TryParsePlain(text, mark, out value))
            return true;
        if (text.Length > 100)
            return false;
        bool negative = text is ['(', .., ')'];
        text = WithoutCurrency(negative ? text[1..^1] : text);
        bool percent = text is [.., '%'];
        text = percent ? text[..^1].TrimEnd() : text;
        if (!negative && text is ['-' or '+' or '\u2212' or '\u2013', ..])
        {
            negative = text[0] != '+';
            text = WithoutCurrency(text[1..]);
        }
        else if (!negative && text is [.., '-'])
        {
            negative = true;
            text = text[..^1];
        }

        Span<char> plain = stackalloc char[text.Length + 3];
        int whole = 0;
        while (
            whole < text.Length && (char.IsAsciiDigit(text[whole]) || (text[whole] != mark && IsGroupMark(text[whole])))
        )
            whole++;
        int length = Ungroup(text[..whole], plain);
        if (length < 0 || text is ['-' or '+', ..])
            return false;
        bool hasSignedExponent = text[whole..].ContainsAny('+', '-');
        foreach (char c in text[whole..])
        {
            plain[length++] = c switch
            {
                'D' or 'd' when hasSignedExponent => 'e',
                '\u2212' => '-',
                _ => c,
            };
        }
        if (percent)
        {
            "e-2".CopyTo(plain[length..]);
            length += 3;
        }
        bool parsed = TryParsePlain(plain[..length], mark, out value);
        value = negative ? -value : value;
        return parsed;
    }

    /// <summary>For cells whose decimal mark is not known. The point is tried first.</summary>
    public static bool TryParseEitherMark(ReadOnlySpan<char> text, out double value) =>
        TryParse(text, '.', out value) || TryParse(text, ',', out value);

    /// <summary>Blanks and the spellings of a missing value give NaN, and those of infinity give that.</summary>
    public static bool TryParseSpecial(ReadOnlySpan<char> text, out double value)
    {
        value = double.NaN;
        if (text.Length > 12)
            return false;
        Span<char> lower = stackalloc char[text.Length];
        text.ToLowerInvariant(lower);
        if (lower is "inf" or "+inf" or "-inf" or "infinity" or "+infinity" or "-infinity" or "\u221E" or "-\u221E")
            value = lower[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return double.IsInfinity(value)
            || lower
                is ""
                    or "na"
                    or "n/a"
                    or "n.a."
                    or "nan"
                    or "-nan"
                    or "+nan"
                    or "<na>"
                    or "#n/a"
                    or "#na"
                    or "#n/a n/a"
                    or "#null!"
                    or "null"
                    or "(null)"
                    or "none"
                    or "nil"
                    or "missing"
                    or "\\n"
                    or "?"
                    or "."
                    or ".."
                    or "-"
                    or "--"
                    or "\u2013"
                    or "\u2014"
                    or "1.#qnan"
                    or "-1.#qnan"
                    or "1.#ind"
                    or "-1.#ind";
    }

    /// <summary>
    /// Whether it could be an IPv4 address. Some of those, such as 192.168.100.200, also read as billions; below ten
    /// billion, the number is likelier.
    /// </summary>
    public static bool SeemsAddress(ReadOnlySpan<char> text)
    {
        if (text.Length > 15 || text.Count('.') != 3 || text[1] == '.')
            return false;
        foreach (var range in text.Split('.'))
        {
            if (!byte.TryParse(text[range], NumberStyles.None, CultureInfo.InvariantCulture, out _))
                return false;
        }
        return true;
    }

    private static bool TryParseExponent(ReadOnlySpan<char> text, out int exponent)
    {
        exponent = 0;
        int start = text is [_, '-' or '+', ..] ? 2 : 1;
        if (text[0] is not ('e' or 'E') || start == text.Length)
            return false;
        foreach (char c in text[start..])
        {
            if (!char.IsAsciiDigit(c))
                return false;
            exponent = Math.Min(exponent * 10 + (c - '0'), 10 * Limits.LineLength);
        }
        exponent = text[1] == '-' ? -exponent : exponent;
        return true;
    }

    // Apart, so that files of short numbers never load the assembly. The framework's parser takes the rare very long
    // ones.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ParseLong(ReadOnlySpan<char> text, char mark, int digits) =>
        digits <= 24 && text.Length <= 32
            ? FastDoubleParser.ParseDouble(text, NumberStyles.Float, mark)
            : double.Parse(text.ToString().Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static bool IsGroupMark(char c) =>
        c is ',' or '.' or ' ' or '\'' or '\u2019' or '\u00A0' or '\u202F' or '\u2009';

    private static ReadOnlySpan<char> WithoutCurrency(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return text;
        if (char.GetUnicodeCategory(text[0]) == UnicodeCategory.CurrencySymbol)
            return text[1..].TrimStart();
        return char.GetUnicodeCategory(text[^1]) == UnicodeCategory.CurrencySymbol ? text[..^1].TrimEnd() : text;
    }

    /// <summary>
    /// Copies the digits and returns their count, or -1 unless one mark parts them in threes, or as in India's
    /// 12,34,567.
    /// </summary>
    private static int Ungroup(ReadOnlySpan<char> text, Span<char> digits)
    {
        int length = 0;
        int run = 0;
        char group = '\0';
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
            {
                digits[length++] = c;
                run++;
                continue;
            }
            bool endsFirstGroup = group == '\0' && run is >= 1 and <= 3 && text[0] != '0';
            bool endsLaterGroup = c == group && (run == 3 || (run == 2 && c == ','));
            if (!endsFirstGroup && !endsLaterGroup)
                return -1;
            group = c;
            run = 0;
        }
        return group == '\0' || run == 3 ? length : -1;
    }
}
