/// The package passes every correct k-means, and names the law that a faulty one breaks.
module HybridCluster.Props.Package

open System
open System.Threading
open Xunit
open FsCheck
open FsCheck.FSharp
open HybridCluster
open HybridCluster.Laws
open HybridCluster.Props
open HybridCluster.Props.Programs

let private ours refinement =
    Fit(fun rows start limit ->
        let options =
            KMeansOptions(
                Refinement = refinement,
                InitialCenters = Dataset.Dense start,
                MaxIterations = limit,
                Threads = 1
            )

        let fit = KMeans.Fit(Dataset.Dense rows, start.Length, options)
        Reply(fit.Labels, Product.centers fit, fit.Cost))

/// The package throws its own failures, so each seed reaches an assertion.
let private checkSeeds (check: int -> unit) =
    Prop.forAll (Arb.fromGen (Gen.choose (0, 1_000_000_000))) check

[<Law(2)>]
let ``Our own methods keep the laws that any k-means owes`` () =
    checkSeeds (fun seed ->
        KMeansLaws(ours Refinement.Lloyd, Seed = seed, Cases = 100).CheckAll KMeansMethod.Lloyd
        KMeansLaws(ours Refinement.Hartigan, Seed = seed, Cases = 100).CheckAll KMeansMethod.Hartigan)

[<Law(40)>]
let ``No correct program raises a false alarm`` () =
    checkSeeds (fun seed ->
        let random = Random seed
        let any (choices: 'a list) = List.randomChoiceWith random choices
        let method = any [ KMeansMethod.Lloyd; KMeansMethod.Lloyd; KMeansMethod.Hartigan ]

        let style =
            { plain with
                Method = method
                Precision = any [ Precision.Double; Precision.Float ]
                TiesGoLast = any [ true; false ]
                EndsOnAveraging = any [ true; false ]
                KeepsSums = any [ true; false ]
                Empty =
                    match method with
                    | KMeansMethod.Hartigan -> any [ Stays; IsNaN; IsRefused ]
                    | _ ->
                        any
                            [
                                Stays
                                IsNaN
                                GoesToOrigin
                                GoesToFarthestRow
                                GoesToAnyRow
                                SplitsLargest
                                IsRefused
                            ]
            }

        try
            KMeansLaws(fit style, Precision = style.Precision, Seed = seed, Cases = 20).CheckAll method
        with :? LawBrokenException as alarm ->
            failwith $"{style}\n{alarm.Message}")

let private breaks (law: string) (laws: KMeansLaws) =
    Assert.Throws<LawBrokenException>(fun () -> laws.Check law).Message

[<Fact>]
let ``Each usual fault breaks the law that it should`` () =
    let faulty fault = { plain with Fault = fault }

    for law, style in
        [
            "nearest", faulty Programs.Manhattan
            "nearest", faulty DotProductForm
            "shift", faulty DotProductForm
            "shift",
            { faulty DotProductForm with
                Precision = Precision.Float
            }
            "start", faulty SkipsLastCenter
            "start", faulty IgnoresStart
            "scale", faulty StopsAtSmallShift
            "means", faulty StopsAfterTen
            "means", faulty DividesByOneMore
            "limit",
            { faulty DividesByOneMore with
                EndsOnAveraging = true
            }
            "cost", faulty StaleCost
            "descent", faulty Overshoots
            "repeat", faulty RandomTies
            "hartigan", plain
            "hartigan",
            { faulty NoFactors with
                Method = KMeansMethod.Hartigan
            }
        ] do
        Assert.StartsWith($"{law}:", breaks law (KMeansLaws(fit style, Precision = style.Precision)))

[<Fact>]
let ``Floats do not pass for doubles`` () =
    let laws =
        KMeansLaws(
            fit
                { plain with
                    Precision = Precision.Float
                }
        )

    Assert.Throws<LawBrokenException>(fun () -> laws.CheckAll KMeansMethod.Lloyd)
    |> ignore

[<Fact>]
let ``A failure is shrunk to a few rows`` () =
    let message =
        breaks "means" (KMeansLaws(fit { plain with Fault = DividesByOneMore }))

    Assert.Matches("""request:  {"rows": \[\[[^],]+\]\], "centers": \[\[[^],]+\]\], "max_iterations": 1000}""", message)

[<Fact>]
let ``A function that throws, returns nonsense or hangs is reported`` () =
    let answer (fit: Fit) = breaks "nearest" (KMeansLaws fit)
    Assert.Contains("no such luck", answer (Fit(fun _ _ _ -> failwith "no such luck")))
    Assert.Contains("labels and centres", answer (Fit(fun _ _ _ -> Reply(null, null, 0.0))))
    Assert.Contains("the label -1", answer (Fit(fun rows start _ -> Reply(Array.create rows.Length -1, start, 0.0))))
    use release = new ManualResetEventSlim()

    let hangs =
        Fit(fun _ _ _ ->
            release.Wait()
            failwith "released")

    Assert.Contains("none within 0.1 s", breaks "cost" (KMeansLaws(hangs, Timeout = TimeSpan.FromSeconds 0.1)))
    release.Set()

[<Fact>]
let ``The laws are FsCheck properties too`` () =
    let check style =
        let config = Config.QuickThrowOnFailure.WithReplay(1UL, 3UL).WithQuietOnSuccess true
        Check.One(config, KMeansLaws(fit style).Property "cost")

    check plain
    Assert.Contains("cost:", Assert.ThrowsAny<exn>(fun () -> check { plain with Fault = StaleCost }).ToString())
