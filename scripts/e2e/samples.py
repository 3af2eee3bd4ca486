"""Artifacts that no server has seen, and what must be said of each."""

import hashlib
import io
import secrets
import zipfile
from pathlib import Path
from typing import NamedTuple

from doors import Json

LIBRARY = Path("/usr/share/java/commons-lang3.jar")


class Sample(NamedTuple):
    content: bytes
    classes: int
    rejected: int

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def check(self, result: Json) -> None:
        verdict = "VERDICT_REJECTED" if self.rejected else "VERDICT_VERIFIED"
        assert (result["state"], result.get("verdict")) == ("STATE_DONE", verdict), result
        assert (result["counts"]["classes"], result["counts"]["rejected"]) == (self.classes, self.rejected), result
        assert [row["input"] for row in result["inputs"]] == [self.digest], result


def small(is_broken: bool = False) -> Sample:
    code = f"{'fconst_0' if is_broken else 'iconst_0'}\nireturn"
    text = f".class public a/C{secrets.token_hex(8)}\n.method public static m()I\n{code}\n.end method\n"
    return Sample(text.encode(), 1, int(is_broken))


def library(is_broken: bool = False, padding: int = 16) -> Sample:
    """A real jar with random bytes added, and perhaps a class that is cut short."""
    content = io.BytesIO(LIBRARY.read_bytes())
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("padding", secrets.token_bytes(padding))
        if is_broken:
            archive.writestr("Cut.class", b"\xca\xfe\xba\xbe")
        classes = sum(name.endswith(".class") for name in archive.namelist())
    return Sample(content.getvalue(), classes, int(is_broken))
