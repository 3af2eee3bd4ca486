"""Inputs that are built to take all the memory or time there is. Each gives its name, its bytes and its answer."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

MIB = 1 << 20


class Bomb(NamedTuple):
    name: str
    content: bytes
    # A pattern for what the command prints, and the service replies.
    answer: str


def lines(count: int, line: Callable[[int], str]) -> str:
    return "\n".join(map(line, range(count))) + "\n"


def method(version: int, body: str) -> bytes:
    return f".bytecode {version}.0\n.class A\n.method static m(I)V\n{body}\n.end method\n".encode()


def zip_of(entries: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return content.getvalue()


def zeros_under(names: list[str], mebibytes: int, claimed: int | None = None) -> bytes:
    """An archive in which all names point at one stream of zeros."""
    deflater = zlib.compressobj(wbits=-15)
    stream = (deflater.compress(bytes(MIB)) + deflater.flush(zlib.Z_FULL_FLUSH)) * mebibytes + b"\x03\0"

    def fields(name: str) -> bytes:
        return struct.pack("<5H3I2H", 20, 0, 8, 0, 33, 0, len(stream), claimed or mebibytes * MIB, len(name), 0)

    body = b"PK\3\4" + fields(names[0]) + names[0].encode() + stream
    directory = b"".join(b"PK\1\2\x14\0" + fields(name) + bytes(14) + name.encode() for name in names)
    return body + directory + struct.pack("<4s4x2H2I2x", b"PK\5\6", len(names), len(names), len(directory), len(body))


def naming_one_long_text(methods: list[tuple[int, bytes]], sealed_rows: int = 0) -> bytes:
    """A class whose methods and field share one name. A method is the number of its descriptor, and its code."""

    def text(value: str) -> bytes:
        return struct.pack(">BH", 1, len(value)) + value.encode()

    def attribute(name: int, body: bytes) -> bytes:
        return struct.pack(">HHI", 1, name, len(body)) + body

    # 1 is the text, 2 a class of that name, 4 this class, 6 Object, 11 the field, and from 12 on are descriptors.
    pool = [text("x" * 65_000), b"\7\0\1", text("A"), b"\7\0\3", text("java/lang/Object"), b"\7\0\5", text("Code")]
    pool += [text("PermittedSubclasses"), text("I"), b"\x0c\0\1\0\x09", b"\x09\0\2\0\x0a"]
    pool += [text(f"(LC{n};)V") for n in range(len(methods))]
    parts = [b"\xca\xfe\xba\xbe", struct.pack(">3H", 0, 61, len(pool) + 1), *pool]
    parts.append(struct.pack(">6H", 0x21, 4, 6, 0, 0, len(methods)))
    for number, code in methods:
        body = struct.pack(">HHI", 1, 1, len(code)) + code + bytes(4)
        parts.append(struct.pack(">3H", 8, 1, 12 + number) + attribute(7, body))
    parts.append(attribute(8, struct.pack(">H", sealed_rows) + b"\0\2" * sealed_rows) if sealed_rows else bytes(2))
    return b"".join(parts)


def archives() -> Iterator[Bomb]:
    yield Bomb("a class of 4 GB", zeros_under(["A.class"], 4000), "class-bytes")
    yield Bomb("a class of 4 GB that claims 100 bytes", zeros_under(["A.class"], 4000, 100), "(class|unpacked)-bytes")
    yield Bomb("a nested jar of 4 GB", zeros_under(["lib/a.jar"], 4000), "nested-archive-bytes")
    yield Bomb("overlapping entries", zeros_under([f"C{n}.class" for n in range(60_000)], 60), "overlap|unpacked-bytes")
    deep = wide = zip_of({"A.class": b""})
    for _ in range(500):
        deep = zip_of({"lib/a.jar": deep})
    yield Bomb("archives 500 deep", deep, "depth")
    for _ in range(4):
        wide = zip_of({f"lib/{n}.jar": wide for n in range(40)})
    yield Bomb("40 archives in each of 4 levels", wide, "nested-archives")


def classes() -> Iterator[Bomb]:
    ends = r"limit\.(steps|memory)|VERIFIED"
    for version, frame in ((49, ""), (61, ".stack same")):
        blocks = "".join(f"goto L{n}\nL{n}:\n{frame}\n" for n in range(21_000))
        text = method(version, f".limit locals 65535\n{blocks}return")
        yield Bomb(f"65,535 locals by 21,000 blocks, version {version}", text, ends)
        handlers = ".catch all from Start to End using End\n" * 20_000
        stores = "iconst_0\nistore_0\n" * 30_000
        body = f"Start:\n{stores}return\nEnd:\n.stack same stack java/lang/Throwable\nathrow\n{handlers}"
        yield Bomb(f"20,000 handlers, version {version}", method(version, body), ends)
    nulls = lines(4_900, lambda n: f"aconst_null\nastore {n + 1}")
    shifts = lines(4_899, lambda n: f"aload {n + 2}\nastore {n + 1}")
    text = method(49, f'{nulls}Loop:\n{shifts}ldc ""\nastore 4900\ngoto_w Loop')
    yield Bomb("a loop that settles one local in each pass", text, ends)
    chain = lines(50_000, lambda n: f".class C{n}\n.super C{n + 1}") + ".class C50000\n"
    yield Bomb("50,000 superclasses", chain.encode(), "hierarchy-depth")
    ireturn, read_field = b"\xac", b"\xb2\0\x0b\x57"
    yield Bomb("one long name, permitted 20,000 times", naming_one_long_text([], 20_000), "VERIFIED")
    for fault, code in (("fail", ireturn), ("have no code", b"")):
        content = naming_one_long_text([(n, code) for n in range(20_000)])
        yield Bomb(f"20,000 methods of one long name that {fault}", content, "REJECTED")
    content = naming_one_long_text([(n, read_field * 16_000 + ireturn) for n in range(100)])
    yield Bomb("failing paths that name a long field 16,000 times", content, "REJECTED")
    source = f'.class A\n.set a "{"x" * 1000}"\n' + ".debug $a\n" * 1_500_000
    yield Bomb("a short text that assembles to gigabytes", source.encode(), "limit")


def contracts() -> Iterator[Bomb]:
    """For examples/contracts/Countdown.j."""
    count = 200_000
    for name, clause in {
        "parentheses": "(" * count + "true" + ")" * count,
        "negations": "!" * count + "true",
        "a sum": "n + " * count + "n > 0",
        "implications": "true ==> " * count + "true",
        "conditionals": "true ? true : " * count + "true",
        "quantifiers": r"(\forall int i; " * count + "true" + ")" * count,
        "indices": "n" + "[n]" * count,
        "casts": "(int) " * count + "n > 0",
    }.items():
        text = f"class Countdown {{\n//@ ensures {clause};\nstatic int twice(int n);\n}}\n"
        yield Bomb(f"a contract of nested {name}", text.encode(), "nested past the limit")
    yield Bomb(
        "a contract of nested classes",
        b"class Countdown {" * count + b"\n//@ invariant true;\n",
        "nested past the limit",
    )
    yield Bomb("a contract of 15 million parentheses", b"class Countdown {\n//@ ensures " + b"(" * 15 * MIB, "tokens")
    for name, clauses, answer in (
        ("100,000 dimensions", f"requires (int{'[]' * 100_000}) null;", "255 dimensions"),
        ("invariants by cases", f"{'invariant true;' * 20_000} {'requires true; also ' * 20_000}pure", "limit"),
        ("two million comments like JML", "ensures true;" + "\n// @at" * 2_000_000, r"proof\.ignored"),
    ):
        text = f"class Countdown {{\n//@ {clauses}\nstatic int twice(int n);\n}}\n"
        yield Bomb(f"a contract with {name}", text.encode(), answer)
