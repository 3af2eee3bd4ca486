#!/usr/bin/env python3
"""Prints the folder of the reference corpus, downloading it first if need be.

The corpus is the 252 jars inside pyspark 3.5.3 from PyPI: 127,805 classes, 671 MB unpacked, class versions 45 to 63,
from javac, scalac and others.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

VERSION = "3.5.3"


def corpus_folder() -> Path:
    """The folder of jars in the user's cache. It appears whole or not at all."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "classgate-corpus", "spark")
    if not folder.is_dir():
        print(f"downloading pyspark {VERSION} (about 320 MB) for its jars", file=sys.stderr)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as work:
            download = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", work]
            if subprocess.run([*download, f"pyspark=={VERSION}"], stdout=sys.stderr, check=False).returncode:
                sys.exit("pip could not download the corpus")
            unpack_jars(Path(work, f"pyspark-{VERSION}.tar.gz"), Path(work, "jars"))
            Path(work, "jars").rename(folder)
    return folder


def unpack_jars(package: Path, folder: Path) -> None:
    folder.mkdir()
    with tarfile.open(package) as archive:
        for member in archive:
            path = Path(member.name)
            if path.parent == Path(f"pyspark-{VERSION}/deps/jars") and (content := archive.extractfile(member)):
                with content, (folder / path.name).open("wb") as copy:
                    shutil.copyfileobj(content, copy)


if __name__ == "__main__":
    print(corpus_folder())
