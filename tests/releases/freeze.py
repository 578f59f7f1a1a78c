"""Pin a release: in a checkout of it, run `python -m tests.releases.freeze`, and commit the folder.

The folder is named for the commit. It holds a file of each stored format, written by that commit's
own command, its `interface.json` and its version, which must be above all earlier ones.
The tests find it by themselves. Never edit one afterwards.
"""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from packaging.version import Version

from symrel import __version__
from tests.networks import ROOT
from tests.releases.sample import OWNERS, SAMPLE

# That of the releases which do not state theirs.
FIRST_VERSION = "0.1.0"
# From each table to the arguments that write it, and that must resume it.
BATCHES = {
    "batch.csv": ["network.csv", "--pairs", "--exact"],
    "batch.jsonl": ["network.json", "network.graphml", "--pairs", "--max-hops", "2"],
}


def symrel(folder, *arguments, status=0):
    done = subprocess.run([sys.executable, "-m", "symrel", *arguments], cwd=folder, check=False)
    assert done.returncode == status, arguments


def write_networks(folder):
    nodes = [{"id": n, "p": str(SAMPLE.node_p.get(n, ""))} for n in SAMPLE.nodes]
    edges = [
        {"id": name, "source": u, "target": v, "p": str(p), "directed": name in SAMPLE.one_way}
        | {"owner": OWNERS.get(name)}
        for name, u, v, p in SAMPLE.links
    ]
    (folder / "input.json").write_text(json.dumps({"nodes": nodes, "edges": edges}))
    for suffix in ("csv", "graphml", "json"):
        symrel(folder, "convert", "input.json", f"network.{suffix}")
    (folder / "input.json").unlink()


def write_half_finished_batches(folder):
    for name, arguments in BATCHES.items():
        symrel(folder, "batch", *arguments, "-o", name)
        lines = (folder / name).read_bytes().splitlines(keepends=True)
        half = len(lines) // 2
        (folder / name).write_bytes(b"".join(lines[:half]) + lines[half][:20])


def write_verification(folder):
    small = ["--max-links", "5", "--per-kind", "2", "--failing-nodes", "--directed"]
    symrel(folder, "verify", "--export", "corpus.json", *small)
    engine = shlex.join([sys.executable, "-c", "print(0.5)"]) + " {}"
    few = ["--max-links", "1", "--per-kind", "1", "--skip", "certain,components,high,low"]
    symrel(folder, "verify", "--engine", engine, "--save", "failures", *few, status=1)


def check_version(version, folder):
    """Refuse a version that is not above that of every release in the folder."""
    for release in (path.parent for path in folder.glob("*/interface.json")):
        stated = release / "version.txt"
        earlier = stated.read_text("utf-8").strip() if stated.exists() else FIRST_VERSION
        if Version(version) <= Version(earlier):
            sys.exit(f"{release.name} is {earlier}. Raise the version in symrel/__init__.py.")


if __name__ == "__main__":
    check_version(__version__, Path(__file__).parent)
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], text=True).strip()
    release = Path(__file__).with_name(commit)
    release.mkdir()
    (release / "version.txt").write_text(f"{__version__}\n", "utf-8")
    shutil.copy(ROOT / "tests" / "interface.json", release)
    write_networks(release)
    write_half_finished_batches(release)
    write_verification(release)
