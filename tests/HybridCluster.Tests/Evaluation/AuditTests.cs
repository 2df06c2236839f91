using static HybridCluster.Tests.Samples;

namespace HybridCluster.Tests;

public class AuditTests
{
    // Corollary 5.2 of Slonim, Aharoni and Crammer.
    private static readonly Dataset Corollary = Column(-5, 0, 0, 0, 0, 0, 1);

    [Fact]
    public void ALloydMinimumThatHartigansMethodImproves()
    {
        var report = Audit.Run(Corollary, [7, 7, 7, 7, 7, 7, -3]);
        Assert.Equal(125.0 / 6, report.Cost, report.CostError!.Value);
        Assert.Equal((0, 6, AuditLevel.Lloyd), (report.MisassignedRows, report.ImprovingMoves, report.Level));
        Assert.Equal(5.0 / 6, report.PolishedCost!.Value, 1e-14);
        Assert.Equal(5.0 / 6, report.LowerBound!.Value, 1e-11);
        Assert.EndsWith(
            "Verdict: A Lloyd minimum, but not a Hartigan minimum: 6 rows would lower the cost by moving alone. "
                + "A polish gains 96%. The best clustering gains 96%.",
            report.ToString()
        );
        Assert.Equal(AuditLevel.Optimal, Audit.Run(Corollary, report.PolishedLabels).Level);
        Assert.Equal([-3, 7], report.PolishedLabels!.Distinct().Order());
    }

    [Fact]
    public void TheLevelsAreToldApart()
    {
        var data = Column(0, 1, 10, 11, 20, 21);
        Assert.Equal(AuditLevel.None, Audit.Run(data, [0, 0, 0, 1, 2, 2]).Level);
        Assert.Equal(
            AuditLevel.Hartigan,
            Audit.Run(Column(0, 1, 10, 10, 10, 14, 14, 14), [0, 1, 2, 2, 2, 2, 2, 2]).Level
        );
        Assert.Equal(AuditLevel.Optimal, Audit.Run(data, [0, 0, 1, 1, 2, 2]).Level);
        Assert.Equal(AuditLevel.Lloyd, Audit.Run(data, [0, 0, 1, 1, 2, 2], new() { Metric = Metric.Manhattan }).Level);
    }

    [Fact]
    public void TheLowerBoundIsTheScatterBeyondTheLeadingDirections()
    {
        // The scatter matrix is diag(200, 4, 2) and the best split is across the first axis.
        double[][] rows =
        [
            [-5, -1, 0],
            [-5, 1, 0],
            [-5, 0, 0],
            [-5, 0, 0],
            [5, -1, 0],
            [5, 1, 0],
            [5, 0, -1],
            [5, 0, 1],
        ];
        foreach (var data in new[] { Table(rows), Sparse(rows), Table(Map(rows, value => value + 1e9)) })
        {
            var report = Audit.Run(data, [0, 0, 0, 0, 1, 1, 1, 1]);
            Assert.InRange(report.LowerBound!.Value, 6 - 1e-9, 6);
            Assert.Equal(AuditLevel.Optimal, report.Level);
            Assert.InRange(Audit.Run(data, [0, 0, 0, 0, 1, 1, 1, 2]).LowerBound!.Value, 2 - 1e-9, 2);
        }
        Assert.Null(Audit.Run(Table(rows), new int[8], new() { LowerBound = false }).LowerBound);
    }

    [Fact]
    public void ClaimsAreChecked()
    {
        var data = Dataset.Dense(new float[] { 40000, 40001, 40004, 40005 }, 1);
        var report = Audit.Run(
            data,
            [1, 1, 3, 3],
            new() { ClaimedCost = 0, ClaimedCenters = Column(40000, 40000, 40001.5) }
        );
        Assert.Equal((1, -1, 3), (report.Cost, report.ClaimedCostError, report.ClaimedCenterError));
        Assert.Equal((19.5, 1), (report.CostAtClaimedCenters, report.MisassignedByClaimedCenters));
        Assert.Equal((3, 1, 1, 4), (report.K, report.EmptyClusters, report.DuplicateCenters, report.FragileRows));
        Assert.Equal(AuditLevel.Lloyd, report.Level);
        Assert.Contains("The claimed cost is too low by 100%.", report.Verdict);
        Assert.Equal(0, Audit.Run(Column(0, 1, 4, 5), [0, 0, 1, 1]).FragileRows);
    }

    [Fact]
    public void RowsWithoutLabelOrWeightAreLeftOut()
    {
        var report = Audit.Run(Column(0, 4, 1000, 77, 9).WithWeights(new double[] { 3, 1, 1, 0, 0 }), [0, 0, -1, 0, 5]);
        Assert.Equal((12, 3, 1), (report.Cost, report.LeftOutRows, report.EmptyClusters));
        Assert.Equal([0, 0, -1, 0, 5], report.PolishedLabels!);
    }

    [Fact]
    public void TheCostIsAboutMeansThatNoDoubleHolds()
    {
        var report = Audit.Run(Column(1e16, 1e16 + 2), [0, 0]);
        Assert.Equal(2, report.Cost);
        Assert.InRange(report.CostError!.Value, 0, 1e-12);
    }

    [Fact]
    public void WhatCannotBeAuditedIsRefused()
    {
        Assert.Throws<InvalidInputException>(() => Audit.Run(Corollary, [0, 1]));
        Assert.Throws<InvalidInputException>(() => Audit.Run(Column(1, 2).WithWeights(new double[] { 0, 1 }), [0, -1]));
        Assert.Throws<InvalidInputException>(() => Audit.Run(Column(1, 2), [0, 1], new() { ClaimedCost = double.NaN }));
        Assert.Contains(
            "3 claimed centres",
            Assert
                .Throws<InvalidInputException>(() =>
                    Audit.Run(Column(1, 2), [0, 9], new() { ClaimedCenters = Column(1, 2, 3) })
                )
                .Message
        );
        Assert.Contains(
            "claimed centres",
            Assert
                .Throws<InvalidInputException>(() =>
                    Audit.Run(Column(1, 2), [0, 1], new() { ClaimedCenters = Column(1, double.NaN) })
                )
                .Message
        );
    }
}
