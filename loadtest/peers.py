"""The other verifiers, each a small Java program in peers/."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from jdk import ORACLE, ORACLE_OPTIONS, release_of
from measure import Cost, measure_once

SOURCES = Path(__file__).resolve().with_name("peers")
ASM = Path(os.environ.get("ASM_JAR") or "/usr/share/java/asm-all.jar")


@dataclass(frozen=True)
class Peer:
    """A verifier to compare with, and what it needs."""

    title: str
    main_class: str
    oldest_jdk: int = 0
    uses_asm: bool = False

    def why_absent(self, jdk: Path) -> str | None:
        if release_of(jdk) < self.oldest_jdk:
            return f"needs JDK {self.oldest_jdk} or newer"
        if self.uses_asm and not ASM.is_file():
            return f"needs {ASM} (Debian's libasm-java), or ASM_JAR"
        return None

    def run(self, jdk: Path, jars: list[Path], work: Path) -> tuple[Cost, str]:
        """The cost of one run, compiling aside, and the peer's count of its answers."""
        classes, answers = work / "peers", work / "answers.txt"
        path = os.pathsep.join(map(str, [classes, ASM] if self.uses_asm else [classes]))
        sources = [ORACLE, SOURCES / "Peer.java", SOURCES / f"{self.main_class}.java"]
        subprocess.run([jdk / "bin/javac", "-cp", path, "-d", classes, *sources], check=True)
        cost = measure_once([jdk / "bin/java", *ORACLE_OPTIONS, "-cp", path, self.main_class, *jars], (0,), answers)
        return cost, answers.read_text().strip()


PEERS = {
    "hotspot": Peer("HotSpot loading and linking", "HotSpotPeer"),
    "classfile": Peer("the JDK's ClassFile.verify", "ClassFilePeer", oldest_jdk=24),
    "asm-analyzer": Peer("ASM Analyzer with BasicVerifier", "AsmAnalyzerPeer", uses_asm=True),
    "asm-check": Peer("ASM CheckClassAdapter", "AsmCheckPeer", uses_asm=True),
}
