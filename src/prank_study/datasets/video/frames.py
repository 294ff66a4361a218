"""Stream the frames of a recording, without holding it in memory or writing beside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from prank import InputError
from prank.errors import warn
from prank.files.choice import natural_key

IMAGES = (".png", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg")


@dataclass(frozen=True)
class Recording:
    fps: float
    frames: Iterator[np.ndarray]


def open_recording(path: Path, fps: float | None) -> Recording:
    """A Photron cih or cihx, a Phantom cine, a folder of images, or an ordinary video."""
    suffix = path.suffix.lower()
    if suffix == ".mraw":
        raise InputError("An mraw file has no header. Name its .cih or .cihx file.")
    readers = {".cih": _photron, ".cihx": _photron, ".cine": _phantom}
    reader = _images if path.is_dir() or suffix in IMAGES else readers.get(suffix, _encoded)
    with _decoding():
        stated, frames = reader(path)
    if not fps and stated <= 1:  # 1 is what some writers put when they are told nothing
        raise InputError("The recording states no frame rate. Set fps in its config entry.")
    if not fps and reader is _encoded:
        warn(f"{path.name} plays at {stated:g} frames/s. If it was filmed faster, set fps.")
    return Recording(fps or stated, _guarded(frames))


def photron_header(path: Path) -> dict:
    import pyMRAW

    with _decoding():
        return pyMRAW.get_cih(str(path))


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # the decoders raise anything, down to a bare Exception
        raise InputError(
            f"The recording is truncated or damaged ({error}). Copy it again."
        ) from error


def _guarded(frames: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    with _decoding():
        yield from frames


def _photron(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    header, pixels = photron_header(path), path.with_suffix(".mraw")
    shape, count = (header["Image Height"], header["Image Width"]), header["Total Frame"]
    bits = header["Color Bit"]
    if bits not in (8, 12, 16):
        raise InputError(f"It has {bits} bits a pixel. Export it in monochrome, with 8, 12 or 16.")
    if not pixels.is_file():
        raise InputError(f"Its frames should be in {pixels.name}. Put that file beside it.")
    size = shape[0] * shape[1] * bits // 8
    if (held := pixels.stat().st_size // size) < count:
        raise InputError(
            f"{pixels.name} is truncated: it has {held} of {count} frames. Copy it again."
        )

    def frames() -> Iterator[np.ndarray]:
        from pyMRAW import nb_read_uint12

        with pixels.open("rb") as file:
            for _ in range(count):
                frame = np.frombuffer(file.read(size), "<u2" if bits == 16 else "u1")
                yield (nb_read_uint12(frame) if bits == 12 else frame).reshape(shape)

    return float(header.get("Record Rate(fps)", 0)), frames()


def _phantom(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    from pyidi import VideoReader

    video = VideoReader(str(path))
    return getattr(video, "fps", 0), (_grey(video.get_frame(k)) for k in range(video.N))


def _images(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    from PIL import Image, ImageSequence

    files = [path] if path.is_file() else sorted(path.iterdir(), key=natural_key)
    files = [each for each in files if each.suffix.lower() in IMAGES and each.name[0] != "."]
    if len({each.suffix.lower() for each in files}) != 1:
        raise InputError(f"The folder must hold images of exactly one kind: {', '.join(IMAGES)}.")

    def frames() -> Iterator[np.ndarray]:
        for file in files:
            with Image.open(file) as image:
                yield from (np.asarray(page.convert("F")) for page in ImageSequence.Iterator(image))

    return 0, frames()


def _encoded(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    import av

    with av.open(str(path)) as container:
        rate, stated = container.streams.video[0].average_rate, container.streams.video[0].frames

    def frames() -> Iterator[np.ndarray]:
        count = 0
        with av.open(str(path)) as container:
            for frame in container.decode(video=0):
                count += 1
                yield frame.to_ndarray(format="gray16le")
        if count < 0.98 * stated:  # an edit list may hide a few
            raise InputError(f"It is truncated: it has {count} of {stated} frames. Copy it again.")

    return float(rate or 0), frames()


def _grey(frame: np.ndarray) -> np.ndarray:
    return frame.mean(axis=2) if frame.ndim == 3 else frame.copy()
