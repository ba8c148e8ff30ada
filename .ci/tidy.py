"""Runs clang-tidy on what build folders compile, and skips the files that passed as they are now.

Usage: tidy.py STAMPS BUILD... [--only TEXT], with a folder of STAMPS that remembers what passed.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TIDY = "clang-tidy-19"


def fingerprint(entry: dict[str, str], settings: bytes) -> str:
    """Of the flags and of every file that the source includes, wherever the clone is."""
    words = shlex.split(entry["command"])
    output = words.index("-o")
    del words[output:output + 2]
    rule = subprocess.run([*words, "-M"], cwd=entry["directory"], capture_output=True, text=True,
                          check=True).stdout
    digest = hashlib.sha256(settings + " ".join(words).replace(str(ROOT), "").encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update(Path(entry["directory"], name).read_bytes())
    return digest.hexdigest()


def check(build: Path, entry: dict[str, str], stamps: Path, settings: bytes) -> bool:
    stamp = stamps / fingerprint(entry, settings)
    if stamp.exists():
        return True
    done = subprocess.run([TIDY, "--quiet", "-p", str(build), entry["file"],
                           "--extra-arg=-Wno-unknown-warning-option"],
                          capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stamps", type=Path)
    parser.add_argument("builds", type=Path, nargs="+")
    parser.add_argument("--only", default="", help="the files whose path holds this text")
    arguments = parser.parse_args()
    arguments.stamps.mkdir(parents=True, exist_ok=True)
    settings = subprocess.check_output([TIDY, "--version"]) + (ROOT / ".clang-tidy").read_bytes()
    work = [(build, entry) for build in arguments.builds
            for entry in json.loads((build / "compile_commands.json").read_text())
            if arguments.only in entry["file"]]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda job: check(job[0], job[1], arguments.stamps, settings), work))
    print(f"clang-tidy: {sum(passed)} of {len(passed)} files passed")
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
