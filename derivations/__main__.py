"""Check the derivations, and write the code and the record that follow from them."""

import argparse
import pkgutil
import sys
from pathlib import Path

import derivations
from derivations.framework.output import ROOT, existing
from derivations.framework.running import run_all


def main() -> int:
    found = pkgutil.iter_modules(derivations.__path__)
    known = sorted(m.name for m in found if not m.ispkg and not m.name.startswith("_"))
    parser = argparse.ArgumentParser(prog="python -m derivations", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help="all of them by default")
    parser.add_argument("--check", action="store_true", help="write nothing; fail on stale files")
    options = parser.parse_args()
    if unknown := set(options.topics) - set(known):
        parser.error(f"no topic {min(unknown)}; there are {', '.join(known)}")

    # Nothing is written until every claim has held.
    files: dict[Path, str] = {}
    failed = False
    for outcome in run_all(options.topics or known):
        print(outcome.summary, file=sys.stderr if outcome.failed else sys.stdout, flush=True)
        files |= outcome.files
        failed |= outcome.failed
    if failed:
        return 1

    on_disk = {path for name in options.topics or ["*"] for path in existing(name)}
    stale = sorted(path for path in on_disk | set(files) if _read(path) != files.get(path))
    for path in stale:
        if options.check:
            print(f"{path} is stale: run python -m derivations", file=sys.stderr)
        elif path in files:
            (ROOT / path).write_text(files[path], encoding="utf-8", newline="\n")
        else:
            (ROOT / path).unlink()
    return int(options.check and bool(stale))


def _read(path: Path) -> str | None:
    return (ROOT / path).read_text(encoding="utf-8") if (ROOT / path).exists() else None


if __name__ == "__main__":
    sys.exit(main())
