"""samples.py ROOT CSHARP SHELL FSHARP: gathers the samples of the README and the docs into three programs.

Each C# block becomes a method; types that it declares come last in it. Of the shell blocks, the lines that call the tool or printf are taken.
"""
import re
import sys
from pathlib import Path

root = Path(sys.argv[1])
pages = [root / "README.md", *sorted((root / "docs").glob("*.md"))]


def blocks(language):
    found = [block for page in pages for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)]
    assert found, f"The docs have no {language} sample."
    return found


classes = []
for number, block in enumerate(blocks("csharp")):
    block = re.sub(r"^using [\w.]+;\n", "", block, flags=re.M)
    statements, *types = re.split(r"^(?=(?:sealed )?class )", block, maxsplit=1, flags=re.M)
    classes.append(f"static class Sample{number}\n{{\npublic static void Run()\n{{\n{statements}}}\n{''.join(types)}}}\n")
calls = "".join(f"Sample{number}.Run();\n" for number in range(len(classes)))
usings = "".join(sorted(set(re.findall(r"^using [\w.]+;\n", "".join(blocks("csharp")), re.M))))
Path(sys.argv[2]).write_text(f'{usings}\n{calls}Console.WriteLine("{len(classes)} samples ran.");\n\n' + "\n".join(classes))
Path(sys.argv[3]).write_text("".join(line for block in blocks("sh") for line in block.splitlines(True) if line.startswith(("hybridcluster ", "printf "))))
Path(sys.argv[4]).write_text("\n".join(blocks("fsharp")))
