using System.Reflection;
using HybridCluster.Data;

namespace HybridCluster.Tests;

/// <summary>The assertions in unsafe code are of use only if the tests run with them.</summary>
public class AssertionTests
{
    [Fact]
    public void A_broken_invariant_fails_a_test()
    {
        var build = typeof(Rows).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>();
        Prerequisite.Require(build?.Configuration == "Debug", "the Debug build, which has the assertions");
        var rows = Rows.CopyOf([1, 2, 3, 4], columns: 2);
        var failure = Assert.ThrowsAny<Exception>(() => rows.Source(2));
        Assert.Contains("(uint)row < (uint)Count", failure.Message, StringComparison.Ordinal);
    }
}
