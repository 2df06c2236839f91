using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace HybridCluster.Cli.Tests;

public class ReportTests : ToolTest
{
    [Fact]
    public void A_browser_draws_every_row_and_shows_the_users_markup_as_text()
    {
        const string Name = "</script><i id=intruder>{0}&amp";
        Write("marked.csv", Read("shops.csv").Replace("area_m2", Name, StringComparison.Ordinal));
        Succeed("fit marked.csv --scale zscore --report report.html");
        string page = Render();
        Assert.Equal(400 + 5, Count(Plot(page, "scatter"), "<path class=\"point"));
        Assert.Contains("class=\"point\"", Plot(page, "history"), StringComparison.Ordinal);

        // Each k from 2 to 20, and marks on the chosen one and three runners-up.
        Assert.Equal(19 + 1 + 3, Count(Plot(page, "evidence"), "<path class=\"point"));
        Assert.Contains("A Hartigan minimum", page, StringComparison.Ordinal);
        Assert.Contains($"<b>{WebUtility.HtmlEncode(Name)}</b>", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<i ", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<(script|link|img|iframe)[^>]* (src|href)=", page);
    }

    [Fact]
    public void A_browser_draws_a_trees_dendrogram_and_densities()
    {
        Succeed("fit shops.csv --method bisecting -k 6 --report report.html");
        string page = Render();
        Assert.Equal(5 + 6, Count(Plot(page, "dendrogram"), "<path class=\"point\""));
        Assert.Equal(5, Count(Plot(page, "densities"), "class=\"js-fill\""));
    }

    [Fact]
    public void Many_rows_are_sampled_but_a_tiny_cluster_is_still_drawn_and_explained()
    {
        Write(
            "many.csv",
            "x,y\n" + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i % 7},{i % 5}\n")) + "3,5000\n"
        );
        Write("start.csv", "0,0\n3,5000\n");
        Succeed("fit many.csv --init start.csv --method lloyd --report report.html");
        long[] rows =
        [
            .. PlotData().GetProperty("scatter").GetProperty("row").EnumerateArray().Select(row => row.GetInt64()),
        ];
        Assert.InRange(rows.Length, 5000, 10_000);
        Assert.Contains(100_001, rows);
        Assert.Matches("data-cluster=\"1\"[^\u25B2]*\u25B2\\s*<b>y</b> 5000 ", Read("report.html"));
    }

    [Fact]
    public void The_picture_is_on_the_principal_directions()
    {
        Succeed("fit - -k 1 --report report.html", "13,4,7\n7,-4,7\n10,0,8\n10,0,6\n");
        var axes = PlotData().GetProperty("scatter").GetProperty("axes");
        Assert.Equal(
            [5, -5, 0, 0, 0, 0, 1, -1],
            axes.EnumerateArray()
                .SelectMany(axis => Numbers(axis.GetProperty("rows")))
                .Select(value => Math.Round(value, 5))
        );
        Assert.Equal(50 / 52.0, axes[0].Number("share"), 1e-9);
    }

    private static int Count(string text, string part) => text.AsSpan().Count(part);

    private static string Plot(string page, string id) =>
        Regex.Match(page, $"<div id=\"{id}\".*?</section>", RegexOptions.Singleline).Value;

    private JsonElement PlotData() =>
        JsonElement.Parse(
            Regex.Match(Read("report.html"), "id=\"data\">(.*?)</script>", RegexOptions.Singleline).Groups[1].Value
        );

    /// <summary>
    /// The page after its scripts have run, without their text. The browser must have logged no error or blocked
    /// request.
    /// </summary>
    private string Render()
    {
        List<string> arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--enable-logging=stderr",
            $"--user-data-dir={PathOf("profile")}",
            "--dump-dom",
            new Uri(PathOf("report.html")).AbsoluteUri,
        ];
        if (Environment.IsPrivilegedProcess)
            arguments.Add("--no-sandbox");
        var outcome = Finish(Start(Prerequisite.Program("chromium"), arguments));
        Assert.DoesNotContain("CONSOLE", outcome.Error, StringComparison.Ordinal);
        return Regex.Replace(outcome.Output, "<script>.*?</script>", "", RegexOptions.Singleline);
    }
}
