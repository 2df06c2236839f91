namespace HybridCluster.Laws

open System
open FsCheck
open FsCheck.FSharp

/// <summary>The laws that every correct k-means keeps, for a k-means of your own.</summary>
/// <param name="fit">
/// Runs from the given centres, with squared Euclidean distances, until no label changes or the limit is reached.
/// </param>
[<Sealed>]
type KMeansLaws(fit: Fit) =
    do ArgumentNullException.ThrowIfNull(fit, nameof fit)

    static let all = Owed.laws KMeansMethod.Hartigan

    static let find name =
        match all |> List.tryFind (fun law -> law.Name = name) with
        | Some law -> law
        | None ->
            let names = String.Join(", ", all |> List.map _.Name)
            invalidArg "law" $"There is no law \"{name}\". The laws are {names}."

    /// The arithmetic of the function. The default is double.
    member val Precision = Precision.Double with get, set

    /// How many cases Check draws for each law. The default is 300.
    member val Cases = Runner.defaultCases with get, set

    /// The seed of Check's cases. The default is 0.
    member val Seed = 0L with get, set

    /// How long one call may take before it counts as a hang. The default is 20 seconds.
    member val Timeout = Subject.defaultTimeout with get, set

    /// The names of the laws that a method owes.
    static member Names(method: KMeansMethod) =
        [| for law in Owed.laws method -> law.Name |]

    /// The same names, as the rows of an xunit theory.
    static member Theory(method: KMeansMethod) =
        KMeansLaws.Names method |> Seq.map (fun name -> [| box name |])

    member private this.NewSubject() =
        Subject(Subject.call fit, this.Precision, this.Timeout)

    member private this.Check(laws: Owed.Law list) =
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(this.Cases, "Cases")

        let failures =
            [
                for verdict in Runner.check (this.NewSubject()) false this.Cases this.Seed laws do
                    for failure in Option.toList verdict.Failure -> Runner.describe verdict.Law failure
            ]

        if not failures.IsEmpty then
            raise (LawBrokenException(String.Join("\n", failures)))

    /// <summary>Checks one law, in any test framework.</summary>
    /// <exception cref="LawBrokenException">It does not hold, or the function gave no answer.</exception>
    member this.Check(law: string) = this.Check [ find law ]

    /// <summary>Checks all the laws that a method owes.</summary>
    /// <exception cref="LawBrokenException">One or more do not hold.</exception>
    member this.CheckAll(method: KMeansMethod) = this.Check(Owed.laws method)

    /// One law as an FsCheck property. FsCheck then sets the number of cases and the seed, and shrinks.
    member this.Property(law: string) : Property =
        let law, subject = find law, this.NewSubject()

        // A thread that hangs cannot be ended, so no other is started after it.
        let hang = ref None

        Prop.forAll (law.Cases this.Precision) (fun case ->
            match hang.Value |> Option.defaultWith (fun () -> law.Check subject case) with
            | Holds
            | Excused -> ()
            | Fails failure -> raise (LawBrokenException(Runner.describe law failure))
            | NoAnswer(failure, hung) as finding ->
                if hung then
                    hang.Value <- Some finding

                raise (LawBrokenException(Runner.describe Owed.answers failure)))
