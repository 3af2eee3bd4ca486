"""Jars made from a sample of classes, alike in all but the one respect that a section measures."""

import hashlib
import os
import re
import shutil
import struct
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mutate import read_layout

FACTOR = 10
SMALL_JARS = 200
LONGEST_CONSTANT = 65_535

Entry = tuple[str, bytes]


@dataclass(frozen=True)
class Workloads:
    """The folder of the made jars."""

    folder: Path

    @property
    def once(self) -> Path:
        """The sample's classes in one jar."""
        return self.folder / "once.jar"

    @property
    def tenfold(self) -> Path:
        """Ten copies of them, each in packages of its own."""
        return self.folder / "tenfold.jar"

    @property
    def padded(self) -> Path:
        """The classes of `once`, each padded to ten times its size with constants that nothing uses."""
        return self.folder / "padded.jar"

    @property
    def small_jars(self) -> list[Path]:
        """The classes of `tenfold`, dealt into many jars."""
        return [self.folder / f"part-{number}.jar" for number in range(SMALL_JARS)]


def prepare(sample: list[Path], parent: Path) -> Workloads:
    """Makes the jars, unless an earlier run left them."""
    recipe = repr((Path(__file__).read_bytes(), [(jar, os.path.getmtime(jar)) for jar in sample]))
    folder = parent / hashlib.sha256(recipe.encode()).hexdigest()[:12]
    if not folder.is_dir():
        print("making the workloads", flush=True)
        partial = folder.with_suffix(".partial")
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        write_all(sample, Workloads(partial))
        partial.rename(folder)
    return Workloads(folder)


def write_all(sample: list[Path], made: Workloads) -> None:
    classes = dict(entry for jar in reversed(sample) for entry in read_classes(jar))
    packages = package_pattern(classes)
    copies = [[renamed(entry, packages, copy) for entry in classes.items()] for copy in range(FACTOR)]
    everything = [entry for copy in copies for entry in copy]
    write_jar(made.once, copies[0])
    write_jar(made.padded, ((name, padded(data)) for name, data in copies[0]))
    write_jar(made.tenfold, everything)
    for number, jar in enumerate(made.small_jars):
        write_jar(
            jar, everything[len(everything) * number // SMALL_JARS : len(everything) * (number + 1) // SMALL_JARS]
        )


def read_classes(jar: Path) -> Iterator[Entry]:
    """The classes that are in a package, without module-info, package-info and META-INF."""
    with zipfile.ZipFile(jar) as archive:
        for name in archive.namelist():
            if name.endswith(".class") and "/" in name and "-" not in name:
                yield name, archive.read(name)


def write_jar(path: Path, entries: Iterable[Entry]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as jar:
        for name, data in entries:
            jar.writestr(name, data)


def package_pattern(names: Iterable[str]) -> re.Pattern[bytes]:
    """Matches the first one or two parts of the sample's packages: `org/apache/` but not the platform's `org/w3c/`."""
    roots = {"/".join(name.split("/")[:-1][:2]) + "/" for name in names}
    return re.compile(b"|".join(re.escape(root.encode()) for root in sorted(roots)))


def renamed(entry: Entry, packages: re.Pattern[bytes], copy: int) -> Entry:
    """The class with its packages' first letter changed, which leaves every length and offset as it was."""
    letter = bytes([ord("A") + copy])
    name, data = (packages.sub(lambda found: letter + found[0][1:], text) for text in (entry[0].encode(), entry[1]))
    return name.decode(), data


def padded(data: bytes) -> bytes:
    whole, rest = divmod(len(data) * (FACTOR - 1), LONGEST_CONSTANT)
    constants = [struct.pack(">BH", 1, size) + b"x" * size for size in [*[LONGEST_CONSTANT] * whole, rest]]
    count = struct.pack(">H", int.from_bytes(data[8:10], "big") + len(constants))
    end = read_layout(bytearray(data)).pool_end
    return b"".join([data[:8], count, data[10:end], *constants, data[end:]])
