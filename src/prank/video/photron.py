"""Photron recordings: a cih or cihx header, and the frames in an mraw file beside it."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..data import number_of
from ..errors import InputError, warn
from ..io import decode, split_lines

# The tag in a cihx file for each key of a cih file.
TAGS = {
    "Record Rate(fps)": "recordRate",
    "Total Frame": "totalFrame",
    "Original Total Frame": "recordedFrame",
    "Save Step": "skipFrame",
    "Image Width": r"resolution>\s*(?:<height>\d+</height>\s*)?<width",
    "Image Height": r"resolution>\s*(?:<width>\d+</width>\s*)?<height",
    "Color Bit": r"colorInfo>(?:(?!</colorInfo>).)*?<bit",
}


def read_header(path: Path) -> dict[str, float]:
    content = path.read_bytes()
    if b"<cih>" in content:  # XML, after a binary part
        text = content[content.index(b"<cih>") :].decode(errors="replace")
        found = {
            key: re.search(rf"<{tag}>\s*([\d.]+)", text, re.DOTALL) for key, tag in TAGS.items()
        }
    else:
        text = "\n".join(split_lines(decode(content)))
        found = {
            key: re.search(rf"(?im)^{re.escape(key)}\s*:[ \t]*(\d+[.,]?\d*)", text) for key in TAGS
        }
    return {key: number_of(value[1]) for key, value in found.items() if value}


def saved_rate(header: dict[str, float], name: str) -> float:
    """A Save Step of n is taken as one saved frame in n, if the counts allow that."""
    rate, step = header.get("Record Rate(fps)", 0), header.get("Save Step", 1)
    if step <= 1:
        return rate
    if (header.get("Total Frame", 1) - 1) * step >= header.get("Original Total Frame", np.inf):
        warn(
            f"{name} states a save step of {step:g}, but too few recorded frames for that. The "
            f"rate is taken as {rate:g} frames/s. If frames were skipped, set fps."
        )
        return rate
    warn(f"{name} holds one frame in {step:g}, so {rate / step:g} frames/s. If not, set fps.")
    return rate / step


def photron_frames(path: Path, header: dict[str, float]) -> Iterator[np.ndarray]:
    try:
        rows, columns, count, bits = (
            int(header[key]) for key in ("Image Height", "Image Width", "Total Frame", "Color Bit")
        )
    except KeyError as error:
        raise InputError(f"It states no {error.args[0]}. Export the recording again.") from error
    if bits not in (8, 12, 16):
        raise InputError(f"It has {bits} bits a pixel. Export it in monochrome, with 8, 12 or 16.")
    pixels = next((p for end in (".mraw", ".MRAW") if (p := path.with_suffix(end)).is_file()), None)
    if pixels is None:
        raise InputError(f"Its frames should be in {path.stem}.mraw. Put that file beside it.")
    size = rows * columns * bits // 8
    if (held := pixels.stat().st_size // size) < count:
        raise InputError(
            f"{pixels.name} is truncated: it has {held} of {count} frames. Copy it again."
        )
    with pixels.open("rb") as file:
        for _ in range(count):
            frame = np.frombuffer(file.read(size), "<u2" if bits == 16 else "u1")
            yield (unpack_12_bits(frame) if bits == 12 else frame).reshape(rows, columns)


def unpack_12_bits(packed: np.ndarray) -> np.ndarray:
    """Two pixels in three bytes, the highest bits first."""
    first, middle, last = packed.reshape(-1, 3).T.astype(np.uint16)
    return np.column_stack([first << 4 | middle >> 4, (middle & 15) << 8 | last]).ravel()
