"""Lines of a key, a checksum and content, for files that are appended to and may be cut short."""

import zlib


def checksummed_line(key: bytes, content: bytes) -> bytes:
    return b"%s %08x %s" % (key, zlib.crc32(key + content), content)


def intact_entry(line: bytes) -> tuple[bytes, bytes] | None:
    """The line's key and content, or None if it is torn or damaged."""
    line = line.strip()
    key, _, rest = line.partition(b" ")
    content = rest.partition(b" ")[2]
    return (key, content) if line == checksummed_line(key, content) else None
