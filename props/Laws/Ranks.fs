/// However the rows are cut among ranks, the labels are those of one process, wherever docs/scaling.md says so.
module HybridCluster.Props.RankLaws

open System
open System.Threading
open System.Threading.Tasks
open HybridCluster
open HybridCluster.Props
open HybridCluster.Props.Generators

/// Threads stand in for processes.
let private onRanks size (body: ICollective -> 'a) =
    use barrier = new Barrier(size)
    let board = Array.create size [||]

    let meet () =
        if not (barrier.SignalAndWait 60_000) then
            failwith "A rank did not come."

    let collective rank =
        { new ICollective with
            member _.Rank = rank
            member _.Size = size

            member _.Sum values =
                board[rank] <- values.ToArray()
                meet ()
                (Array.reduce (Array.map2 (+)) board: float[]).CopyTo values
                meet ()
        }

    Array.init size (fun rank ->
        Task.Factory.StartNew((fun () -> body (collective rank)), TaskCreationOptions.LongRunning))
    |> Task.WhenAll
    |> _.GetAwaiter().GetResult()

/// Cuts anywhere, so that a rank may have one row, or fewer rows than there are centres.
let private sameOnAnyCut what (fit: Dataset -> ICollective -> ClusteringResult) (case: Case) =
    let random = Random case.Seed

    let cuts =
        Array.randomSampleWith random (min (case.Count - 1) (random.Next(1, 4))) [| 1 .. case.Count - 1 |]

    let parts = Array.pairwise [| 0; yield! Array.sort cuts; case.Count |]

    let ownRows rank =
        Product.dataset (Case.selectRows [| fst parts[rank] .. snd parts[rank] - 1 |] case)

    let alone = fit (Product.dataset case) null
    let shared = onRanks parts.Length (fun world -> fit (ownRows world.Rank) world)
    countsIf (parts.Length > 1)
    equal $"Labels of {what}, cut at %A{cuts}" alone.Labels (shared |> Array.collect _.Labels)
    let resolution = approximate (Oracle.mass case.Points) * Product.resolution case

    for result in shared do
        equal "Centres on each rank" (shared[0].Model.Centers.ToArray()) (result.Model.Centers.ToArray())
        near $"Cost of {what}" (1e-11 * alone.Cost + resolution + 1e-20) (exact alone.Cost) result.Cost

[<Law(80)>]
let ``From given centres, any cut of the rows gives Lloyd's labels, ties and all`` () =
    forAll (hard { small with Rows = 40 } (Squared :: Squared :: Oracle.priced)) (fun case ->
        let options world =
            KMeansOptions(
                Metric = Product.metric case,
                Refinement = Refinement.Lloyd,
                InitialCenters = Dataset.Dense case.Start,
                Threads = 1,
                Collective = world
            )

        sameOnAnyCut "Lloyd" (fun data world -> KMeans.Fit(data, case.K, options world)) case)

[<Law(80)>]
let ``So it does from every seeding but Ward's, with weights, scalings and restarts`` () =
    forAll (generic { Rows = 60; Columns = 5; K = 5 } (Squared :: Squared :: Oracle.priced)) (fun case ->
        let random = Random(case.Seed + 1)
        let any (choices: 'a[]) = Array.randomChoiceWith random choices
        let seeding = any (Enum.GetValues<Seeding>() |> Array.except [ Seeding.WardSample ])

        let scaling =
            if case.Distance = Squared then
                any (Enum.GetValues<Scaling>())
            else
                Scaling.None

        let restarts = random.Next(1, 3)

        let weights =
            any [| None; Some(Array.init case.Count (fun _ -> 0.1 + random.NextDouble())) |]

        let options world =
            KMeansOptions(
                Metric = Product.metric case,
                Refinement = Refinement.Lloyd,
                Seeding = seeding,
                Scaling = scaling,
                Restarts = restarts,
                Seed = case.Seed,
                Threads = 1,
                Collective = world
            )

        { case with Weights = weights }
        |> sameOnAnyCut $"{seeding} with {scaling}" (fun data world -> KMeans.Fit(data, case.K, options world)))

[<Law(40)>]
let ``So it does for the trees of PDDP and bisecting k-means`` () =
    forAll (generic { Rows = 60; Columns = 5; K = 5 } [ Squared ]) (fun case ->
        let split =
            if case.Seed % 2 = 0 then
                SplitRule.PrincipalMean
            else
                SplitRule.TwoMeans

        let options world =
            DivisiveOptions(Split = split, K = Nullable case.K, Seed = case.Seed, Threads = 1, Collective = world)

        sameOnAnyCut split (fun data world -> DivisiveClustering.Fit(data, options world)) case)
