"""Writes THIRD-PARTY-NOTICES.txt: the licences of the code that is compiled into the wheel and the command."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
NOTICES = ROOT / "THIRD-PARTY-NOTICES.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-apple-darwin"]
LICENCE_FILE = re.compile(r"(un)?licen[sc]e|copying|copyright|notice", re.IGNORECASE)
# Code and data inside a crate that have a licence of their own. HiGHS's other third-party code is not compiled.
BUNDLED = {
    "dejavu": {"The DejaVu fonts": "assets/dejavu-fonts-ttf-2.37/LICENSE"},
    "highs-sys": {
        "HiGHS": "HiGHS/LICENSE.txt",
        "pdqsort, in HiGHS": "HiGHS/extern/pdqsort/license.txt",
        "zstr, in HiGHS": "HiGHS/extern/zstr/LICENSE",
    },
}
HEAD = """\
The routebound command and Python package contain the software below. `cargo xtask notices` writes this file.

They also contain the Rust standard library (MIT OR Apache-2.0; copyright The Rust Project Contributors). The Linux
wheel contains LLVM's libc++, libc++abi and libunwind (Apache-2.0 WITH LLVM-exception).
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def compiled_crates() -> list[dict[str, Any]]:
    """The metadata of each crate from elsewhere that ends up in the binary."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--package=routebound-python", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    crates = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in used]


def read(path: Path) -> str:
    return "\n".join(line.rstrip() for line in path.read_text(encoding="utf-8").splitlines()).strip("\n")


def licence_texts(crate: dict[str, Any]) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    files = sorted(path for path in folder.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))
    # Where a crate offers a choice, the MIT licence is taken.
    if "AND" not in (crate["license"] or "") and any("MIT" in path.name.upper() for path in files):
        files = [path for path in files if "APACHE" not in path.name.upper()]
    authors = ", ".join(re.sub(r" <.*>", "", author) for author in crate["authors"]) or "its authors"
    return [read(path) for path in files] or [f"By {authors}, under {crate['license']}. The crate has no licence file."]


def notices() -> str:
    users_by_text = defaultdict(set)
    for crate in compiled_crates():
        for text in licence_texts(crate):
            users_by_text[text].add(f"{crate['name']} ({crate['license']})")
        for name, file in BUNDLED.get(crate["name"], {}).items():
            users_by_text[read(Path(crate["manifest_path"]).parent / file)].add(name)
    sections = sorted(("\n".join(sorted(users)), text) for text, users in users_by_text.items())
    return HEAD + "".join(f"\n{'=' * 80}\n{users}\n{'-' * 80}\n{text}\n" for users, text in sections)


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        NOTICES.write_text(notices(), encoding="utf-8")
    elif NOTICES.read_text(encoding="utf-8") != notices():
        sys.exit(f"{NOTICES.name} is out of date: run `cargo xtask notices`")
