"""Phantom cine files. pyIDI decodes most of them, but neither turns them upright nor times them."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from prank.errors import warn

from .photron import unpack_12_bits

PACKED_12 = 1024  # the bitmap's compression; 0 is unpacked, and 256 is packed in 10 bits
TIME_STAMPS = 1002
# Offsets in the SETUP structure. Older files end before the last two.
LENGTH, FLIPS, RATE, ROTATION, DECIMATION, EXACT_RATE = 142, 756, 768, 884, 10388, 10400


@dataclass(frozen=True)
class Cine:
    path: Path
    shape: tuple[int, int]
    compression: int
    setup: bytes
    blocks: bytes  # tagged, after the setup
    offsets: np.ndarray  # of the frames

    @classmethod
    def open(cls, path: Path) -> "Cine":
        with path.open("rb") as file:
            count, bitmap, setup, offsets = struct.unpack("<20x4I", file.read(36))
            file.seek(0)
            head = file.read(min(offsets + 8 * count, path.stat().st_size))
        columns, rows, compression = struct.unpack_from("<4xii4xI", head, bitmap)
        end = setup + struct.unpack_from("<H", head, setup + LENGTH)[0]
        places = np.frombuffer(head, "<i8", count, offsets)
        return cls(path, (rows, columns), compression, head[setup:end], head[end:offsets], places)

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
        """Unpacked frames are stored bottom-up and packed ones top-down, as FFmpeg has it."""
        sideways, upside_down = (bool(self._field("I", FLIPS + k)) for k in (0, 4))
        if (turns := round(self._field("i", ROTATION) / 90)) or sideways:
            warn(f"{self.path.name} is turned as its header says. Check the sign of its motion.")
        rows = -1 if upside_down == bool(self.compression) else 1
        for frame in self._stored():
            yield np.rot90(frame[::rows, :: -1 if sideways else 1], turns)

    def _stored(self) -> Iterator[np.ndarray]:
        if self.compression != PACKED_12:
            from pyidi import VideoReader

            video = VideoReader(str(self.path))
            for frame in map(video.get_frame, range(video.N)):
                yield frame.mean(axis=2) if frame.ndim == 3 else frame.copy()
            return
        with self.path.open("rb") as file:
            for offset in self.offsets:
                file.seek(offset)
                file.seek(offset + int.from_bytes(file.read(4), "little"))  # past its annotation
                packed = np.frombuffer(file.read(self.shape[0] * self.shape[1] * 3 // 2), "u1")
                yield unpack_12_bits(packed).reshape(self.shape)

    def _field(self, kind: str, offset: int) -> float:
        fits = offset + struct.calcsize(kind) <= len(self.setup)
        return struct.unpack_from(f"<{kind}", self.setup, offset)[0] if fits else 0
