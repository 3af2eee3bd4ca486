"""A second reader of the certificate format, written from docs/certificate-format.md.

Takes the `bundle` and `class` lines of vectors.txt, and prints them with what it reads in them.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

CONSTANT_SIZES = {
    3: 5,
    4: 5,
    5: 9,
    6: 9,
    7: 3,
    8: 3,
    9: 5,
    10: 5,
    11: 5,
    12: 5,
    15: 4,
    16: 3,
    17: 5,
    18: 5,
    19: 3,
    20: 3,
}


class Reader:
    def __init__(self, data: bytes, position: int = 0) -> None:
        self.data, self.position = data, position

    def __bool__(self) -> bool:
        return self.position < len(self.data)

    def take(self, length: int) -> bytes:
        self.position += length
        assert self.position <= len(self.data), "cut short"
        return self.data[self.position - length : self.position]

    def fixed(self, length: int) -> int:
        return int.from_bytes(self.take(length))

    def number(self) -> int:
        byte = self.fixed(1)
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def sized(self) -> bytes:
        return self.take(self.number())


def hash_of(items: list[int | bytes]) -> int:
    state = 0
    for item in items:
        if isinstance(item, int):
            words = [item]
        else:
            words = [len(item), *(int.from_bytes(item[start : start + 4]) for start in range(0, len(item) + 1, 4))]
        for word in words:
            state = (state ^ word) * 0x9E3779B1 % 2**32
            state = (state << 15 | state >> 17) % 2**32
    return state


def identify(class_file: bytes) -> tuple[bytes, int]:
    """A class's name and fingerprint."""
    reader = Reader(class_file, 8)
    count, index, texts, others = reader.fixed(2), 1, {}, {}
    while index < count:
        tag = reader.fixed(1)
        if tag == 1:
            texts[index] = reader.take(reader.fixed(2))
        else:
            others[index] = bytes([tag]) + reader.take(CONSTANT_SIZES[tag] - 1)
        index += 2 if tag in (5, 6) else 1

    items: list[int | bytes] = [class_file[4:8]]
    for constant in others.values():
        items.append(constant)
        operands = Reader(constant, 1)
        while operands and constant[0] in (7, 8, 12, 16, 19, 20):
            items.append(texts[operands.fixed(2)])
    start = reader.position
    name = texts[int.from_bytes(others[int.from_bytes(reader.take(6)[2:4])][1:])]
    reader.take(2 * reader.fixed(2))
    items.append(class_file[start : reader.position + 2])
    for are_methods in (False, True):
        for _ in range(reader.fixed(2)):
            items += [reader.fixed(2), texts[reader.fixed(2)], texts[reader.fixed(2)]]
            for _ in range(reader.fixed(2)):
                attribute, code = texts[reader.fixed(2)], Reader(reader.take(reader.fixed(4)))
                if are_methods and attribute == b"Code":
                    items.append(code.fixed(4))
                    code.take(code.fixed(4))
                    code.take(8 * code.fixed(2))
                    items.append(code.data[8 : code.position])
    return name, hash_of(items)


def label(bundle: bytes) -> str:
    assert bundle[:6] == b"CGCB\0\1" and hash_of([bundle[:-4]]) == int.from_bytes(bundle[-4:])
    header = Reader(bundle, 6)
    release, buckets = header.fixed(2), header.fixed(4)
    rest = Reader(bundle[:-4], Reader(bundle, 12 + 4 * buckets).fixed(4))
    platform = rest.sized().decode()
    artifacts = [f"artifact {rest.take(32).hex()}" for _ in range(rest.number())]
    assert (len(rest.data) - rest.position) % 96 == 0
    return " ".join([f"issued release {release} platform {platform}", *artifacts])


def certificates(bundle: bytes, name: bytes, fingerprint: int) -> Iterator[bytes]:
    directory = Reader(bundle, 12 + 4 * (hash_of([name]) % Reader(bundle, 8).fixed(4)))
    bucket = Reader(bundle[directory.fixed(4) : directory.fixed(4)])
    while bucket:
        key, certificate = bucket.fixed(4), bucket.sized()
        if key == fingerprint:
            yield certificate


def declaration(reader: Reader) -> str:
    code = reader.number()
    if code < 4:
        return ["null", "uninitializedThis", "long2", "double2"][code]
    if code == 4:
        return f"uninitialized({reader.number()})"
    if code == 5:
        descriptor = re.match(rb"\[{0,255}([BCDFIJSZ]|L[^;]*;)", reader.data[reader.position :])
        assert descriptor
        return reader.take(descriptor.end()).decode()
    return f"#{reader.number()}+{reader.number()}" if code == 6 else f"#{code - 6}"


def entries(reader: Reader) -> Iterator[str]:
    offset = -1
    while reader:
        offset += 1 + reader.number()
        head, words, slot = reader.number(), [f"offset {offset}"], -1
        if head & 1:
            words.append(f"until {offset + reader.number()}")
        if head & 2:
            words.append("height {} flags {}".format(*divmod(reader.number(), 4)))
        for _ in range(head >> 2):
            gap, is_typed = divmod(reader.number(), 2)
            slot += 1 + gap
            words.append(f"{slot}={declaration(reader) if is_typed else 'top'}")
        yield " ".join(words)


def describe(bundle: bytes, class_file: bytes) -> Iterator[str]:
    name, fingerprint = identify(class_file)
    for certificate in certificates(bundle, name, fingerprint):
        reader, method = Reader(certificate), -1
        yield f"found {name.decode()} fingerprint {fingerprint:08x} scratch {reader.number()}"
        while reader:
            method += 1 + reader.number()
            for entry in entries(Reader(reader.sized())):
                yield f"entry method {method} {entry}"


def main() -> None:
    bundle = b""
    for line in Path(sys.argv[1]).read_text().splitlines():
        kind, _, content = line.partition(" ")
        if kind == "bundle":
            bundle = bytes.fromhex(content)
            print(line, label(bundle), sep="\n")
        elif kind == "class":
            print(line, *describe(bundle, bytes.fromhex(content)), sep="\n")


if __name__ == "__main__":
    main()
