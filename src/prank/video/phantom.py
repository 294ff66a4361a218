"""Phantom cine files: their frame rate, and their frames upright and in grey."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .mosaic import mosaic_to_grey
from .photron import unpack_12_bits

JPEG = 1  # The file's compression. The others are 0 for finished images and 2 for raw ones.
PACKED_BITS = {256: 10, 1024: 12}  # by the bitmap's compression, which is 0 if unpacked
SAMPLES = {8: ("u1", 1), 16: ("<u2", 1), 24: ("u1", 3), 48: ("<u2", 3)}  # type and colours, by bits
TIME_STAMPS = 1002
# Offsets in the SETUP structure. Older files end before the last two.
LENGTH, FLIPS, RATE, COLOUR_FILTER, ROTATION = 142, 756, 768, 808, 884
DECIMATION, EXACT_RATE = 10388, 10400
PATTERN_BITS = 0xFFFFFF  # The highest byte of the colour filter tells which camera heads are grey.


@dataclass(frozen=True)
class Cine:
    path: Path
    shape: tuple[int, int]
    bits: int  # of a stored pixel, whatever the depth of the sensor
    top_down: bool
    setup: bytes
    blocks: bytes  # tagged, after the setup
    offsets: np.ndarray  # of the frames

    @classmethod
    def open(cls, path: Path) -> "Cine":
        """Read the headers. Unpacked frames are bottom-up, unless their height is negative."""
        with path.open("rb") as file:
            kind, version, count, bitmap, setup, offsets = struct.unpack(
                "<4x2H12x4I", file.read(36)
            )
            file.seek(0)
            head = file.read(min(offsets + 8 * count, path.stat().st_size))
        columns, rows, bits, packing = struct.unpack_from("<4xii2xHI", head, bitmap)
        if kind == JPEG or (packing not in PACKED_BITS and (packing or bits not in SAMPLES)):
            raise InputError(
                f"Its frames are compressed, or of an unknown kind ({bits} bits a pixel, packing "
                f"{packing}). Save it as Cine Raw in the camera's software."
            )
        end = setup + struct.unpack_from("<H", head, setup + LENGTH)[0]
        return cls(
            path,
            shape=(abs(rows), columns),
            bits=PACKED_BITS.get(packing, bits),
            top_down=packing in PACKED_BITS or rows < 0,
            setup=head[setup:end],
            blocks=head[end:offsets],
            offsets=np.frombuffer(head, "<i8" if version else "<u4", count, offsets),
        )

    def rate(self) -> float:
        """Of the frames that were saved. Their time stamps decide, where there are any."""
        recorded = self._field("d", EXACT_RATE) or self._field("I", RATE)
        rate, position = recorded / max(self._field("f", DECIMATION), 1), 0
        while position + 8 <= len(self.blocks):
            size, tag = struct.unpack_from("<IH", self.blocks, position)
            if tag == TIME_STAMPS and size >= 24:
                ticks = np.frombuffer(self.blocks, "<u8", (size - 8) // 8, position + 8)
                seconds = float(np.median(np.diff(ticks))) / 2**32
                rate = 1 / seconds if seconds > 0 and abs(rate * seconds - 1) > 0.02 else rate
            position += max(size, 8)
        if rate != recorded:
            warn(f"{self.path.name} holds {rate:g} of {recorded:g} frames/s. If not, set fps.")
        return rate

    def frames(self) -> Iterator[np.ndarray]:
        """Yield each frame (rows, columns) in grey, as the camera's software turns it."""
        sideways, upside_down = (bool(self._field("I", FLIPS + k)) for k in (0, 4))
        if (turns := round(self._field("i", ROTATION) / 90)) or sideways:
            warn(f"{self.path.name} is turned as its header says. Check the sign of its motion.")
        rows = -1 if upside_down == self.top_down else 1
        with self.path.open("rb") as file:
            for offset in self.offsets.tolist():
                file.seek(offset)
                (annotation,) = struct.unpack("<I", file.read(4))
                file.seek(offset + annotation - 4)  # The annotation ends with the frame's size.
                (size,) = struct.unpack("<I", file.read(4))
                frame = self._grey(self._pixels(file.read(self._frame_bytes(size))))
                yield np.rot90(frame[::rows, :: -1 if sideways else 1], turns)

    def _frame_bytes(self, stated: int) -> int:
        """Count a frame's bytes. Its rows may be padded to a multiple of four, as in a bitmap."""
        rows, columns = self.shape
        padded = rows * 4 * math.ceil(columns * self.bits / 32)
        return padded if stated == padded else rows * columns * self.bits // 8

    def _pixels(self, stored: bytes) -> np.ndarray:
        """Decode one frame to (rows, columns, colours), in proportion to the light."""
        rows, columns = self.shape
        if len(stored) < self._frame_bytes(0):
            raise InputError("It is truncated: it ends within a frame. Copy it again.")
        lines = np.frombuffer(stored, "u1").reshape(rows, -1)[:, : columns * self.bits // 8]
        if self.bits == 10:  # The camera squeezes 12 bits into 10 by a curve, which this undoes.
            from cine_reader import unpack_10bit_numpy

            return unpack_10bit_numpy(lines.tobytes()).reshape(rows, columns, 1)
        if self.bits == 12:
            return unpack_12_bits(lines).reshape(rows, columns, 1)
        kind, colours = SAMPLES[self.bits]
        return lines.view(kind).reshape(rows, columns, colours)

    def _grey(self, pixels: np.ndarray) -> np.ndarray:
        """Merge the colours of (rows, columns, colours), or those of a sensor's mosaic."""
        if pixels.shape[2] > 1:
            return pixels.mean(axis=2)
        if int(self._field("I", COLOUR_FILTER)) & PATTERN_BITS:
            return mosaic_to_grey(pixels[..., 0])
        return pixels[..., 0]

    def _field(self, kind: str, offset: int) -> float:
        fits = offset + struct.calcsize(kind) <= len(self.setup)
        return struct.unpack_from(f"<{kind}", self.setup, offset)[0] if fits else 0
