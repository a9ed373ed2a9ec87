"""A PDF's page as a PNG. PDFium paints it in a quarter of the time that Matplotlib takes to draw the picture again."""

import struct
import zlib

import numpy as np
import pypdfium2
from numpy.typing import NDArray

_POINTS_AN_INCH, _METRES_AN_INCH = 72, 0.0254
_BITS_A_CHANNEL, _RGB, _PER_METRE = 8, 2, 1
_NO_FILTER = b"\0"


def png_of(pdf: bytes, dpi: int) -> bytes:
    """The first page. PDFium must not run in two threads at once."""
    with pypdfium2.PdfDocument(pdf) as document:
        bitmap = document[0].render(scale=dpi / _POINTS_AN_INCH, rev_byteorder=True)
        return encoded(bitmap.to_numpy(), dpi)


def encoded(pixels: NDArray[np.uint8], dpi: int) -> bytes:
    """Rows of red, green and blue as a PNG file.

    Pillow tries several filters on every row. On flat colours that triples the time and makes the file no smaller.
    """
    height, width, _ = pixels.shape
    packer = zlib.compressobj(level=1)
    packed = [packer.compress(_NO_FILTER + row.tobytes()) for row in pixels]
    density = round(dpi / _METRES_AN_INCH)
    chunks = {
        b"IHDR": struct.pack(">IIBBxxx", width, height, _BITS_A_CHANNEL, _RGB),
        b"pHYs": struct.pack(">IIB", density, density, _PER_METRE),
        b"IDAT": b"".join(packed) + packer.flush(),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(kind, content) for kind, content in chunks.items())


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
