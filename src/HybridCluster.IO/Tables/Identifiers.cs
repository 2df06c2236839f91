namespace HybridCluster.IO;

/// <summary>
/// Tells columns that number or identify the rows from measurements. Values alone never leave a column out, because a
/// measurement may rise from row to row too: the name must agree.
/// </summary>
internal static class Identifiers
{
    /// <summary>The rows that the judgement rests on.</summary>
    public const int SampledRows = 1000;

    // Fewer values than these can all differ, or leave no gaps, by chance.
    private const int FewestIfNamed = 4;
    private const int FewestIfUnnamed = 10;

    private const string IdWords = " ID IDS UID UUID GUID IDENTIFIER IDENTIFIANT FID OID PK SKU EAN UPC ISBN MRN ";
    private const string NumberSigns = " NO NR # N\u00BA N\u00B0 \u2116 ";
    private const string NumberWords = " NUMBER NUM NBR NUMMER NUMERO CODE KEY REF INDEX IDX ID" + NumberSigns;
    private const string Counted =
        " ACCOUNT ACCT ARTICLE ARTIKEL AUFTRAGS BOOKING CARD CASE CLIENT CLIENTE CUST CUSTOMER DEVICE DOC DOCUMENT EMP"
        + " EMPLOYEE ENTRY EVENT ID INVOICE ITEM KUNDEN LOAN MATRIKEL MEMBER MOVIE OBJECT OBS ORDER PARTICIPANT"
        + " PASSENGER PATIENT PATIENTEN PERSON PERSONAL PHONE PLAYER POLICY PRODUCT RECHNUNGS RECORD REF REFERENCE"
        + " RESPONDENT ROLL ROW S SAMPLE SERIAL SESSION SHOP SL SR STORE STUDENT SUBJECT TICKET TRANSACTION USER ";
    private const string Steps = " YEAR MONTH WEEK DAY HOUR MINUTE SECOND TIME AGE ";

    private enum Naming
    {
        Nothing,
        Suggests,
        States,
    }

    /// <summary>Whether the name alone gives cause to look at a column's values.</summary>
    public static bool IsSuspect(string name) => Weigh(name) != Naming.Nothing || NamesRowNumbers(name, []);

    /// <summary>The field as an identifier, as a possible one, or as it was.</summary>
    /// <param name="field">A field of numbers.</param>
    /// <param name="values">Its first values, with NaN for those that are missing.</param>
    /// <param name="isFirst">Whether it is the file's first field.</param>
    /// <param name="names">The names of all fields; null if they have none.</param>
    public static Field Judge(Field field, double[] values, bool isFirst, string[]? names)
    {
        if (names is [_] || !Array.TrueForAll(values, double.IsInteger))
            return field;
        if (names is not null && IsRowNumber(field.Name, values, isFirst, names))
            return field with { Kind = ColumnKind.Identifier };

        var naming = Weigh(field.Name);
        if (values.Length < (naming == Naming.States ? FewestIfNamed : FewestIfUnnamed))
            return field;
        double[] sorted = [.. values];
        Array.Sort(sorted);
        bool distinct = AreDistinct(sorted);
        if (naming == Naming.States && distinct)
            return field with { Kind = ColumnKind.Identifier, Reason = "IDs" };

        bool gapless = sorted[^1] - sorted[0] == sorted.Length - 1;
        bool countsRows = gapless && !Words(field.Name).Exists(word => IsIn(Steps, word));
        return field with
        {
            MayBeIdentifier = naming == Naming.States || (distinct && (countsRows || naming == Naming.Suggests)),
        };
    }

    /// <summary>The words of a name in upper case: those of CustomerID and of "customer_id" are the same.</summary>
    public static List<string> Words(string name)
    {
        List<string> words = [];
        int start = 0;
        for (int i = 0; i <= name.Length; i++)
        {
            bool inWord = i < name.Length && (char.IsLetterOrDigit(name[i]) || name[i] == '\u00B0');
            bool startsWord = inWord && i > start && char.IsUpper(name[i]) && char.IsLower(name[i - 1]);
            if (inWord && !startsWord)
                continue;
            if (i > start)
                words.Add(name[start..i].ToUpperInvariant());
            if (i < name.Length && name[i] is '#' or '\u2116')
                words.Add(name[i].ToString());
            start = startsWord ? i : i + 1;
        }
        return words;
    }

    // Beyond 2^53, doubles merge IDs that differ.
    private static bool AreDistinct(double[] sorted)
    {
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == sorted[i - 1] && Math.Abs(sorted[i]) < 1L << 53)
                return false;
        }
        return true;
    }

    private static Naming Weigh(string name)
    {
        var words = Words(name);
        if (words.Count == 0)
            return Naming.Nothing;
        string last = words[^1];
        bool numbersThings = words.Count > 1 && IsIn(NumberWords, last) && IsIn(Counted, words[^2]);
        if (IsIn(IdWords, last) || numbersThings || IsCompound(last))
            return Naming.States;

        // As in id_cliente, "Loan No." and "Numero cliente"; but "No. of rooms" and "Mach number" are measurements.
        bool suggests =
            words.Contains("ID")
            || IsIn(NumberSigns, last)
            || last is "KEY" or "SERIAL" or "IDX"
            || words is ["NUMERO" or "CODE" or "CODIGO", "CLIENT" or "CLIENTE"];
        return suggests ? Naming.Suggests : Naming.Nothing;
    }

    // As in userid and Kundennummer, but not "paid" or "humid". The Chinese, Japanese and Korean words end a name.
    private static bool IsCompound(string word)
    {
        for (int cut = 2; cut < Math.Min(word.Length - 1, 12); cut++)
        {
            if (IsIn(Counted, word[..cut]) && IsIn(NumberWords, word[cut..]))
                return true;
        }
        return word
            is [.., '编' or '序' or '番', '号']
                or [.., '編', '號']
                or [.., '번', '호']
                or [.., > '\u2E80', 'I', 'D'];
    }

    private static bool IsIn(string list, string word) => list.Contains($" {word} ", StringComparison.Ordinal);

    private static bool IsRowNumber(string name, double[] values, bool isFirst, string[] names)
    {
        // What pandas and R call the index that they wrote without a name.
        if ((isFirst && name is "" or "...1" or "#") || name.StartsWith("Unnamed: 0", StringComparison.Ordinal))
            return true;
        if (values.Length < 3 || values[0] is not (0 or 1) || !NamesRowNumbers(name, names))
            return false;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != values[0] + i)
                return false;
        }
        return true;
    }

    // R calls the column X when it reads its own file back.
    private static bool NamesRowNumbers(string name, string[] names) =>
        (name == "X" && Array.IndexOf(names, "Y") < 0)
        || name.StartsWith("Unnamed: 0", StringComparison.Ordinal)
        || IsIn(" ID INDEX ROW ROWNAMES ROWNUMBER ROWID NO NO. NR ", ColumnNames.Key(name));
}
