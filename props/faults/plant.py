"""Plants the faults of faults.toml in a copy of the library, and reports which of them the laws catch.

    dotnet build props -c Release && python3 props/faults/plant.py [PART OF A FAULT'S NAME...]

All faults are compiled at once, each behind a switch, so the library is built only once. A fault meets its likeliest
laws first, and the others only if it survives those. The exit code is 1 if one survives them all.
"""
import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = Path("src/HybridCluster")
SWITCH = """
internal static class Planted
{
    public static readonly int Fault = int.Parse(System.Environment.GetEnvironmentVariable("PLANTED_FAULT")!);
}
"""
NO_FAULT = -1
NAMESPACE = "HybridCluster.Props."
LONGEST_RUN_SECONDS = 1800


@dataclass
class Fault:
    name: str
    file: str
    line: str  # with the right expression between << and >>
    wrong: str
    laws: str  # how the full names of its likeliest laws begin


def plant(library: Path, number: int, fault: Fault) -> None:
    before, right, after = re.split("<<|>>", fault.line)
    path = library / fault.file
    source = path.read_text()
    if source.count(before + right + after) != 1:
        sys.exit(f"{fault.name}: {fault.file} must have exactly one `{before + right + after}`.")
    switched = f"(Planted.Fault == {number} ? {fault.wrong} : {right})"
    path.write_text(source.replace(before + right + after, before + switched + after))


def build(work: Path, faults: list[Fault]) -> Path:
    """The folder of the built laws, with the faulty library in it."""
    for folder in (LIBRARY, Path("native-interop/lapack")):
        shutil.copytree(ROOT / folder, work / folder, ignore=shutil.ignore_patterns("bin", "obj"))
    for file in ("Directory.Build.props", "Directory.Packages.props", "src/Directory.Build.props"):
        shutil.copy(ROOT / file, work / file)
    (work / LIBRARY / "Planted.cs").write_text(SWITCH)
    for number, fault in enumerate(faults):
        plant(work / LIBRARY, number, fault)
    options = ["-c", "Release", "-v", "quiet", "-p:RunAnalyzers=false", "-p:TreatWarningsAsErrors=false"]
    subprocess.run(["dotnet", "build", str(work / LIBRARY), "-o", str(work / "library"), *options], check=True)
    shutil.copytree(ROOT / "props/bin/Release/net10.0", work / "laws")
    shutil.copy(work / "library/HybridCluster.dll", work / "laws")
    return work / "laws"


def first_broken(laws: Path, number: int, *selection: str) -> str | None:
    """The first of the selected laws that fails with this fault switched on."""
    options = [":1", "-stopOnFail", "-parallelMode", "none", "-noColor", "-noAutoReporters", *selection]
    command = ["dotnet", str(laws / "HybridCluster.Props.dll"), *options]
    environment = {**os.environ, "PLANTED_FAULT": str(number)}
    try:
        run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=LONGEST_RUN_SECONDS)
    except subprocess.TimeoutExpired:
        return "(the laws did not end)"
    if failed := re.search(re.escape(NAMESPACE) + r"(.*) \[FAIL\]", run.stdout):
        if number != NO_FAULT:
            require_sound(laws, failed[1])
        return failed[1]
    return f"(the laws ended with exit code {run.returncode})" if run.returncode else None


@functools.cache
def require_sound(laws: Path, law: str) -> None:
    """A law that fails anyway would seem to catch every fault."""
    if first_broken(laws, NO_FAULT, "-displayName", NAMESPACE + law):
        sys.exit(f"This law fails without any fault: {law}")


def main(parts: list[str]) -> int:
    listed = [Fault(**fields) for fields in tomllib.loads((Path(__file__).parent / "faults.toml").read_text())["fault"]]
    faults = [fault for fault in listed if not parts or any(part in fault.name for part in parts)]
    if not faults:
        sys.exit("No fault has such a name.")
    caught = 0
    with tempfile.TemporaryDirectory() as work:
        laws = build(Path(work), faults)
        for number, fault in enumerate(faults):
            likely = f"{NAMESPACE}{fault.laws}*"
            broken = first_broken(laws, number, "-method", likely) or first_broken(laws, number, "-method-", likely)
            caught += broken is not None
            print(f"{fault.name}: {broken or 'SURVIVED'}", flush=True)
    print(f"Caught {caught} of {len(faults)}.")
    return 0 if caught == len(faults) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
