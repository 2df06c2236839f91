using HybridCluster.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HybridCluster.Adapters.Tests;

public class TrainerTests
{
    private readonly MLContext context = new(seed: 0);

    private readonly float[][] rows =
    [
        .. Table
            .Of(Synthetic.Intermix(k: 4, spread: 0.5, rows: 400, columns: 3).Data)
            .Select(row => Array.ConvertAll(row, value => (float)value)),
    ];

    private ClusteringCatalog.ClusteringTrainers Trainers => context.Clustering.Trainers;

    [Fact]
    public void The_output_columns_are_those_of_the_standard_trainer()
    {
        var view = View(rows);
        var ours = Trainers.HybridKMeans(numberOfClusters: 4).Fit(view);
        var theirs = Trainers.KMeans(numberOfClusters: 4).Fit(view);
        Assert.Equal(Describe(theirs.Transform(view).Schema), Describe(ours.Transform(view).Schema));
        Assert.Equal(
            Describe(theirs.GetOutputSchema(theirs.Transform(view).Schema)).Order(),
            Describe(ours.GetOutputSchema(ours.Transform(view).Schema)).Order()
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e5f)] // Here |x|^2 - 2 x.c + |c|^2 in float would keep no digit.
    public void Labels_and_Evaluate_agree_with_the_library(float offset)
    {
        float[][] shifted = [.. rows.Select(row => Array.ConvertAll(row, value => value + offset))];
        var fit = KMeans.Fit(Dataset.Dense(shifted), 4);
        var model = Trainers.HybridKMeans(numberOfClusters: 4).Fit(View(shifted));
        var scored = model.Transform(View(shifted));
        Assert.Equal(fit.Labels, Labels(scored));

        var metrics = context.Clustering.Evaluate(scored, featureColumnName: "Features");
        Assert.Equal(1, metrics.AverageDistance * rows.Length / fit.Cost, 1e-6);
        Assert.True(metrics.DaviesBouldinIndex > 0);

        VBuffer<float>[]? centroids = null;
        model.Model.GetClusterCentroids(ref centroids, out int k);
        Assert.Equal(4, k);
        Assert.Equal(fit.Model.Center(3).ToArray().Select(value => (float)value), centroids[3].DenseValues());
    }

    [Fact]
    public void A_saved_pipeline_predicts_the_same_in_a_new_context()
    {
        var view = View(rows);
        var options = new KMeansOptions { Metric = Metric.Cosine, OutlierShare = 0.05 };
        var model = context
            .Transforms.NormalizeMinMax("Scaled", "Features")
            .Append(Trainers.HybridKMeans("Scaled", numberOfClusters: 4, options: options))
            .Append(context.Transforms.CopyColumns("Cluster", "PredictedLabel"))
            .Fit(view);
        using var file = new MemoryStream();
        context.Model.Save(model, view.Schema, file);

        var other = new MLContext();
        var loaded = other.Model.Load(file, out _);
        int[] labels = Labels(model.Transform(view));
        Assert.Equal(20, labels.Count(label => label < 0));
        Assert.Equal(labels, Labels(loaded.Transform(view)));

        using var engine = other.Model.CreatePredictionEngine<Point, Prediction>(loaded);
        var predictions = rows.Select(row => engine.Predict(new() { Features = new(3, row) })).ToArray();
        Assert.Equal(labels, predictions.Select(prediction => (int)prediction.PredictedLabel - 1));
        Assert.Equal(model.Transform(view).GetColumn<float[]>("Score"), predictions.Select(one => one.Score));
    }

    [Fact]
    public void A_pipeline_of_the_first_format_still_loads()
    {
        string path = Path.Combine(Prerequisite.RepositoryRoot, "tests/HybridCluster.Adapters.Tests/Fixtures/1.zip");
        using var engine = context.Model.CreatePredictionEngine<Point, Prediction>(context.Model.Load(path, out _));

        // Its centres are (0, 0, 1) and (9, 9, 9).
        var prediction = engine.Predict(new() { Features = new(3, [9, 9, 7]) });
        Assert.Equal(2u, prediction.PredictedLabel);
        Assert.Equal([198, 4], prediction.Score);
    }

    [Fact]
    public void Text_stays_sparse_and_is_cross_validated()
    {
        string[] topics = ["red green blue pink grey", "cat dog horse sheep goat", "oak elm ash yew fir"];
        var documents = Enumerable
            .Range(0, 90)
            .Select(i => new Document { Topic = i % 3, Text = $"{topics[i % 3]} word{i}" });
        var view = context.Data.LoadFromEnumerable(documents);
        var pipeline = context
            .Transforms.Text.ProduceWordBags("Features", "Text")
            .Append(context.Transforms.Conversion.MapValueToKey("Label", "Topic"))
            .Append(Trainers.HybridKMeans(numberOfClusters: 3, options: new() { Metric = Metric.Cosine }));
        var folds = context.Clustering.CrossValidate(view, pipeline, numberOfFolds: 2, labelColumnName: "Label");
        Assert.All(folds, fold => Assert.Equal(1, fold.Metrics.NormalizedMutualInformation, 1e-9));
    }

    [Theory]
    [InlineData(0.5f, "euclidean")]
    [InlineData(-0.5f, "euclidean")]
    [InlineData(0.5f, "mahalanobis")]
    [InlineData(-0.5f, "zscore")]
    public void Dense_and_sparse_rows_may_be_mixed(float least, string kind)
    {
        var options = new KMeansOptions
        {
            Refinement = Refinement.Lloyd,
            Metric = kind == "mahalanobis" ? Metric.Mahalanobis : Metric.Euclidean,
            Scaling = kind == "zscore" ? Scaling.ZScore : Scaling.None,
        };
        float[][] thinned = [.. rows.Select(row => Array.ConvertAll(row, value => value > least ? value : 0))];
        var view = context.Data.LoadFromEnumerable(thinned.Select(row => new Point { Features = Sparse(row) }));
        var model = Trainers.HybridKMeans(numberOfClusters: 4, options: options).Fit(view);
        Assert.Equal(KMeans.Fit(Dataset.Dense(thinned), 4, options).Labels, Labels(model.Transform(view)));
    }

    [Fact]
    public void Weights_count_and_rows_with_missing_features_are_left_out()
    {
        var view = View(
            [
                [0, 0, 0],
                [float.NaN, 5, 5],
                [4, 0, 0],
            ],
            [3, 1, 1]
        );
        var model = Trainers.HybridKMeans(exampleWeightColumnName: "Weight", numberOfClusters: 1).Fit(view);
        Assert.Equal([1, 0, 0], model.Model.Centers.ToArray());
        Assert.Equal(["Rows left out for a missing or infinite feature: 1."], model.Notices);
        Assert.Equal([0, -1, 0], Labels(model.Transform(view)));
        Assert.Equal(
            [
                [1],
                [float.NaN],
                [9],
            ],
            model.Transform(view).GetColumn<float[]>("Score")
        );
    }

    [Fact]
    public void Without_a_number_of_clusters_it_is_found() =>
        Assert.Equal(KMeans.Fit(Dataset.Dense(rows)).Model.K, Trainers.HybridKMeans().Fit(View(rows)).Model.K);

    [Fact]
    public void Refusals_name_the_column_or_the_row_of_the_view()
    {
        var view = View(
            [
                [float.NaN, 0, 0],
                [0, 0, 0],
                [1, 1, 1],
            ],
            [1, 1, -1]
        );
        Table.AssertRefused("no column 'X'", () => Trainers.HybridKMeans("X").Fit(view));
        Table.AssertRefused("must be a vector of Single", () => Trainers.HybridKMeans("Weight").Fit(view));
        Table.AssertRefused("weights must be Single", () => Trainers.HybridKMeans("Features", "Features").Fit(view));
        Table.AssertRefused("Row 2 ", () => Trainers.HybridKMeans("Features", "Weight").Fit(view));
        Table.AssertRefused("k is 3", () => Trainers.HybridKMeans(numberOfClusters: 3).Fit(view));
        Table.AssertRefused("no rows", () => Trainers.HybridKMeans().Fit(View([])));
        Table.AssertRefused("Every row has a missing", () => Trainers
                .HybridKMeans()
                .Fit(
                    View([
                        [0, 0, float.NaN],
                    ])
                ));
        Table.AssertRefused("it has 2 features", () => Trainers
                .HybridKMeans()
                .Fit(
                    View([
                        [0, 0],
                    ])
                ));

        var model = Trainers.HybridKMeans(numberOfClusters: 1).Fit(view);
        var wider = context.Transforms.Concatenate("Features", "Features", "Weight").Fit(view).Transform(view);
        Table.AssertRefused("The model has 3 features", () => model.Transform(wider));
    }

    private static int[] Labels(IDataView scored) =>
        [.. scored.GetColumn<uint>("PredictedLabel").Select(label => (int)label - 1)];

    private static VBuffer<float> Sparse(float[] row)
    {
        int[] indices = [.. Enumerable.Range(0, row.Length).Where(column => row[column] != 0)];
        return new(row.Length, indices.Length, Array.ConvertAll(indices, column => row[column]), indices);
    }

    private static IEnumerable<string> Describe(DataViewSchema schema) =>
        schema.Select(column =>
            $"{column.Name} {column.Type} {column.IsHidden}: "
            + string.Join(", ", column.Annotations.Schema.Select(note => Describe(column.Annotations, note)).Order())
        );

    private static string Describe(DataViewSchema.Annotations annotations, DataViewSchema.Column note)
    {
        ReadOnlyMemory<char> text = default;
        uint number = 0;
        if (note.Type is TextDataViewType)
            annotations.GetValue(note.Name, ref text);
        if (note.Type is KeyDataViewType)
            annotations.GetValue(note.Name, ref number);
        return $"{note.Name} {note.Type} {text} {number}";
    }

    private IDataView View(float[][] features, float[]? weights = null) =>
        context.Data.LoadFromEnumerable(
            features.Select((row, i) => new Point { Features = new(row.Length, row), Weight = weights?[i] ?? 1 })
        );

    private sealed class Point
    {
        [VectorType(3)]
        public VBuffer<float> Features { get; set; }

        public float Weight { get; set; }
    }

    private sealed class Prediction
    {
        public uint PredictedLabel { get; set; }

        public float[] Score { get; set; } = [];
    }

    private sealed class Document
    {
        public int Topic { get; set; }

        public string Text { get; set; } = "";
    }
}
