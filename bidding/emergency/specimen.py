"""A picture that stands in for a scanned form, in the demo and in tests."""

import struct
import zlib
from collections.abc import Sequence
from math import hypot

# Each character is three dots wide and five high: one octal digit to a row.
CHARACTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-.,: "
SHAPES = """
75557 26227 71747 71717 55711 74717 74757 71111 75757 75717 25755 65656 34443 65556 74647
74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 65644 25573 65655 34216 72222
55557 55552 55775 55255 55222 71247 00700 00002 00024 02020 00000
"""
FONT = dict(zip(CHARACTERS, SHAPES.split(), strict=True))
WIDTH, DOT, MARGIN, LINE, SEAL = 640, 4, 28, 40, 44
PAPER, INK, RED = range(3)
PALETTE = bytes.fromhex("fdfcf7 20242c c8281e")


def draw(lines: Sequence[str]) -> bytes:
    """A PNG of the lines in capitals, over a round red seal."""
    height = 2 * MARGIN + LINE * len(lines) + 2 * SEAL
    rows = [bytearray([PAPER]) * WIDTH for _ in range(height)]
    for line, text in enumerate(lines):
        for column, character in enumerate(text.upper()[: (WIDTH - 2 * MARGIN) // (4 * DOT)]):
            for y in range(5 * DOT):
                for x in range(3 * DOT):
                    if int(FONT.get(character, FONT[" "])[y // DOT]) & (4 >> x // DOT):
                        rows[MARGIN + line * LINE + y][MARGIN + column * 4 * DOT + x] = INK
    for y in range(2 * SEAL):
        for x in range(2 * SEAL):
            if (radius := hypot(x - SEAL, y - SEAL)) < SEAL / 4 or SEAL - 5 < radius < SEAL:
                rows[-MARGIN - y][-2 * MARGIN - x] = RED
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", WIDTH, height, 8, 3, 0, 0, 0),
        b"PLTE": PALETTE,
        b"IDAT": zlib.compress(b"".join(b"\0" + row for row in rows)),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)
        for kind, body in chunks.items()
    )
