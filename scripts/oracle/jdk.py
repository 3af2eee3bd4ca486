"""Finding a JDK, and the options under which Oracle.java runs on it."""

import os
import re
import shutil
import sys
from pathlib import Path

ORACLE = Path(__file__).resolve().with_name("Oracle.java")
ORACLE_OPTIONS = ["--add-opens", "java.base/java.lang.invoke=ALL-UNNAMED", "--add-modules", "ALL-DEFAULT"]
OLDEST_RELEASE = 17


def release_of(home: Path) -> int:
    """The feature release of the JDK at `home`, or 0 if there is no JDK there."""
    if not (home / "release").is_file() or not (home / "bin/javac").is_file():
        return 0
    version = re.search(r'JAVA_VERSION="(?:1\.)?(\d+)', (home / "release").read_text())
    return int(version[1]) if version else 0


def find_jdk() -> Path:
    """The JDK that ORACLE_JDK names, or else the newest one installed."""
    if named := os.environ.get("ORACLE_JDK"):
        homes = [Path(named)]
    else:
        homes = sorted(Path("/usr/lib/jvm").glob("*"))
        homes += [Path(home) for home in [os.environ.get("JAVA_HOME")] if home]
        homes += [Path(javac).resolve().parents[1] for javac in [shutil.which("javac")] if javac]
    newest = max(homes, key=release_of, default=None)
    if newest is None or release_of(newest) < OLDEST_RELEASE:
        sys.exit(f"found no JDK {OLDEST_RELEASE} or newer: install one, or set ORACLE_JDK to its home")
    return newest.resolve()


if __name__ == "__main__":
    print(find_jdk())
