#!/usr/bin/python3
"""Checks that the modules of a source tree lie in layers.

A module is a header and the .c file of the same name, or either alone. A .c file with no header
belongs to the modules whose headers declare its functions. A folder includes only from those before
it, and no modules include each other's headers, directly or by way of others.
"""
import argparse
import graphlib
import re
import sys
from pathlib import Path

FOLDERS = ("base geometry lattice plasma bodies cells suspension damage analysis formats imported "
           "case plan simulation checkpoint results report api cli").split()

# The public headers are outside the tree, and below all of it.
PUBLIC = "rouleau"

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"]+)"', re.MULTILINE)

# In formatted C, a function that is not static begins in the first column.
FUNCTION = r"^(?!static|typedef)(?:\w[\w *]*[ *])?(\w+)\([^;{}]*\)\s*"
DEFINITION = re.compile(FUNCTION + r"\{", re.MULTILINE)
DECLARATION = re.compile(FUNCTION + ";", re.MULTILINE)

Tree = dict[Path, str]


def read_tree(root: Path) -> Tree:
    """The text of each file, by its path from the root."""
    return {path.relative_to(root): path.read_text() for path in sorted(root.rglob("*.[ch]"))}


def includes(text: str) -> list[Path]:
    paths = map(Path, INCLUDE.findall(text))
    return [path for path in paths if path.parts[0] != PUBLIC]


def folder_faults(tree: Tree, order: list[str]) -> list[str]:
    present = {path.parts[0] for path in tree}
    faults = [f"{name} is not in the list of folders" for name in sorted(present - set(order))]
    faults += [f"{name} is in the list of folders, but has no source"
               for name in order if name not in present]
    rank = {name: index for index, name in enumerate(order)}
    for path, text in tree.items():
        for header in includes(text):
            if header not in tree:
                faults.append(f"{path} includes {header}, which is no path from the tree's root")
            elif rank.get(header.parts[0], -1) > rank.get(path.parts[0], len(order)):
                faults.append(f"{path} includes {header}, from a folder after its own")
    return faults


def modules_of(path: Path, tree: Tree, declared_in: dict[str, Path]) -> set[Path]:
    """The modules that a file is part of, each known by its path without a suffix."""
    if path.with_suffix(".h") in tree:
        return {path.with_suffix("")}
    headers = {declared_in[name] for name in DEFINITION.findall(tree[path]) if name in declared_in}
    return {owner.with_suffix("") for owner in headers or {path}}


def cycle_faults(tree: Tree) -> list[str]:
    declared_in = {name: path for path, text in tree.items() if path.suffix == ".h"
                   for name in DECLARATION.findall(text)}
    # For each module, those that it uses, and a file of its own that includes each.
    uses: dict[Path, dict[Path, Path]] = {}
    for path, text in tree.items():
        own = modules_of(path, tree, declared_in)
        used = sorted({header.with_suffix("") for header in includes(text)} - own)
        for module in sorted(own):
            uses.setdefault(module, {}).update(dict.fromkeys(used, path))
    faults: list[str] = []
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return faults
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            steps = [f"{uses[a][b]} includes {b}.h" for a, b in zip(cycle, cycle[1:])]
            faults.append("a cycle: " + ", ".join(steps))
            del uses[cycle[0]][cycle[1]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the folder that includes are relative to")
    parser.add_argument("--order", nargs="+", default=FOLDERS, help="its folders, the lowest first")
    arguments = parser.parse_args()
    tree = read_tree(arguments.root)
    faults = folder_faults(tree, arguments.order) + cycle_faults(tree)
    for fault in faults:
        print(f"{arguments.root}: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
