using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

internal static unsafe class DivisiveExports
{
    private static readonly DivisiveOptions[] Presets =
    [
        DivisiveOptions.Bisecting,
        DivisiveOptions.Pddp,
        DivisiveOptions.DePddp,
        DivisiveOptions.BikmR,
        DivisiveOptions.BikmRA,
    ];

    [UnmanagedCallersOnly(EntryPoint = "hc_divisive_options_init")]
    public static int Init(Options* options, nuint size, int preset) =>
        Guard(() => Write(new(Preset(preset)), options, size));

    [UnmanagedCallersOnly(EntryPoint = "hc_divisive_fit")]
    public static int Fit(nint data, Options* options, nint* result) =>
        Handles.Make(result, () => Grow(data, options is null ? Options.Defaults : Read(options)));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_cut")]
    public static int CutResult(nint tree, long k, nint* cut) =>
        Handles.Make(cut, () => new ResultHandle(Result(tree).Cut(Narrow(k, "k"))));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_cut")]
    public static int CutModel(nint tree, long k, nint* cut) =>
        Handles.Make(cut, () => new ModelHandle(Model(tree).Cut(Narrow(k, "k"))));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_linkage")]
    public static int Linkage(nint tree, double* linkage, long capacity) =>
        Guard(() => Copy([.. Model(tree).ToLinkage().Cast<double>()], linkage, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_model_get_split")]
    public static int GetSplit(nint tree, long split, SplitInfo* info) =>
        Guard(() =>
        {
            var splits = Model(tree).Splits;
            if (split < 0 || split >= splits.Count)
                throw Invalid($"split is {split}, but the tree has {splits.Count} splits.");
            var s = splits[(int)split];
            Write(new(0, s.First, s.Second, s.Weight, s.Cost, s.Gain, s.Share), info);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_model_loadings")]
    public static int Loadings(nint tree, long split, double* loadings, long capacity) =>
        Guard(() => Copy(Model(tree).Loadings(Count(split)), loadings, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_base_vector")]
    public static int BaseVector(nint tree, long split, double* vector, long capacity) =>
        Guard(() => Copy(Result(tree).BaseVector(Count(split)), vector, capacity));

    private static DivisiveOptions Preset(int preset) =>
        (uint)preset < Presets.Length
            ? Presets[preset]
            : throw Invalid($"preset is {preset}, but it must be one of HC_PRESET_*.");

    private static ResultHandle Grow(nint data, Options given)
    {
        var rows = Handles.Get<Dataset>(data);
        var options = given.ToLibrary();
        var tree = given.Supervision.Run(
            (progress, stop) => DivisiveClustering.Fit(rows, options with { Progress = progress }, stop)
        );
        return new(tree);
    }

    private static DivisiveResult Result(nint tree) =>
        Handles.Get<ResultHandle>(tree).Tree ?? throw Invalid("tree is the result of k-means, not of hc_divisive_fit.");

    private static TreeModel Model(nint tree) =>
        Handles.Get<ModelHandle>(tree).Model as TreeModel ?? throw Invalid("tree is a flat model.");

    /// <summary>hc_split_info.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct SplitInfo(
        nuint Size,
        long First,
        long Second,
        double Weight,
        double Cost,
        double Gain,
        double Share
    ) : ISized<SplitInfo>
    {
        public static int FirstSize => 56;
    }

    /// <summary>hc_divisive_options.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Options(DivisiveOptions preset) : ISized<Options>
    {
        public nuint Size;
        public int Choice = (int)preset.Choice;
        public int Split = (int)preset.Split;
        public int Start = (int)preset.Start;
        public int Stop = (int)preset.Stop;
        public int Scaling;
        public int Threads;
        public int Hartigan;
        public int Trials = preset.Trials;
        public long K;
        public long MinSize = preset.MinSize;
        public long MaxDepth = -1;
        public long MaxIterations = preset.MaxIterations;
        public long Directions;
        public long Seed;
        public double MultimodalShare = preset.MultimodalShare;
        public CollectiveCallbacks* Collective;
        public Supervision Supervision;

        public static int FirstSize => 128;

        public static Options Defaults => new(DivisiveOptions.Bisecting);

        public readonly DivisiveOptions ToLibrary() =>
            new()
            {
                Choice = (LeafChoice)Choice,
                Split = (SplitRule)Split,
                Start = (SplitStart)Start,
                Stop = (SplitStop)Stop,
                Scaling = (Scaling)Scaling,
                Threads = Threads,
                Hartigan = Hartigan != 0,
                Trials = Trials,
                K = K == 0 ? null : Narrow(K, "k"),
                MinSize = Narrow(MinSize, "min_size"),
                MaxDepth = MaxDepth == -1 ? null : Narrow(MaxDepth, "max_depth"),
                MaxIterations = Narrow(MaxIterations, "max_iterations"),
                Directions = Directions == 0 ? null : Narrow(Directions, "directions"),
                Seed = Seed,
                MultimodalShare = MultimodalShare,
                Collective = CollectiveCallbacks.From(Collective),
            };
    }
}
