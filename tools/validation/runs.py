"""Runs of the program, kept for as long as the program and its input stay the same."""

import csv
import hashlib
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("ROULEAU", str(ROOT / "build" / "rouleau"))
RESULTS = Path(os.environ.get("ROULEAU_RESULTS", ROOT / "results" / "validation")).absolute()
DATA = Path(os.environ.get("ROULEAU_DATA", ROOT.parent / "shared" / "data"))


def program_file() -> Path:
    return Path(shutil.which(PROGRAM) or PROGRAM).absolute()


def named_files(case: Path, options: Sequence[str]) -> list[Path]:
    """The surfaces and tables of a case: whichever of its words and quotations names a file."""
    text = " ".join([case.read_text(), *options])
    words = re.findall(r"""[^\s,=:'"\[\]{}]+""", text) + re.findall(r'"([^"\n]+)"', text)
    return [case.parent / word for word in words if os.path.isfile(case.parent / word)]


def fingerprint(case: Path, options: Sequence[str]) -> str:
    digest = hashlib.sha256(json.dumps(list(options)).encode())
    for path in (program_file(), case, *named_files(case, options)):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def folder_for(name: str, case: Path, options: Sequence[str]) -> Path:
    """What another program or another input left there is removed, checkpoints included."""
    folder, stamp, now = RESULTS / name, RESULTS / f"{name}.sha256", fingerprint(case, options)
    if folder.exists() and not (stamp.exists() and stamp.read_text() == now):
        print(f"  {name} is of another build or input, and is run again", flush=True)
        shutil.rmtree(folder)
    stamp.write_text(now)
    return folder


def set_options(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def run(name: str, case: Path, *settings: str, command: str = "run") -> Any:
    """Returns the summary."""
    options = set_options(*settings)
    summary = folder_for(name, case, options) / "summary.json"
    if not summary.exists() or json.loads(summary.read_text())["status"] != "completed":
        subprocess.run([PROGRAM, command, str(case), "-o", str(summary.parent), "--resume",
                        "--quiet", *options], check=True)
    return json.loads(summary.read_text())


def sweep(name: str, case: Path, *options: str) -> list[dict[str, str]]:
    """Returns the rows of its table."""
    folder = folder_for(name, case, options)
    subprocess.run([PROGRAM, "sweep", str(case), "-o", str(folder), "--quiet",
                    "--set", "output.fields=false", *options], check=True)
    with (folder / "sweep.csv").open() as file:
        return list(csv.DictReader(file))


def example(name: str) -> Path:
    return ROOT / "inputs" / f"{name}.yaml"


def starter(name: str, surface: Path, unit: str) -> Path:
    case = RESULTS / f"{name}.yaml"
    subprocess.run([PROGRAM, "inspect", str(surface), "--unit", unit, "-o", str(case),
                    "--overwrite"], check=True, stdout=subprocess.DEVNULL)
    return case


def plot(name: str) -> None:
    subprocess.run([str(ROOT / "tools" / "install-packages"), "plots"], check=True)
    subprocess.run(["/usr/bin/python3", str(ROOT / "tools" / "plots.py"), name, str(RESULTS)],
                   check=True)
