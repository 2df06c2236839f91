using System.Globalization;
using System.Net;

namespace HybridCluster.Cli;

/// <summary>Writes a page. Every value that is put into its markup is escaped.</summary>
internal sealed class Html(Stream stream) : IDisposable
{
    private readonly StreamWriter writer = new(stream, leaveOpen: true);

    public void Write(FormattableString markup)
    {
        object[] values = Array.ConvertAll(markup.GetArguments(), Escape);
        writer.Write(string.Format(CultureInfo.InvariantCulture, markup.Format + "\n", values));
    }

    /// <summary>An element that holds one of the tool's own resources.</summary>
    public void Embed(string element, string resource)
    {
        writer.Write($"<{element}>");
        writer.Flush();
        using (var content = typeof(Html).Assembly.GetManifestResourceStream(resource)!)
            content.CopyTo(stream);
        writer.Write($"</{element}>\n");
    }

    public void Embed(Json data) => writer.Write($"<script type=\"application/json\" id=\"data\">{data}</script>\n");

    public void Dispose() => writer.Dispose();

    private static object Escape(object? value)
    {
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        return WebUtility.HtmlEncode(Terminal.Plain(text, keepLines: true));
    }
}
