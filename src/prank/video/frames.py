"""Stream the frames of a recording, without holding it in memory or writing beside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, option, warn
from ..io import natural_key
from .mosaic import mosaic_to_grey, shows_mosaic
from .phantom import Cine
from .photron import photron_frames, read_header, saved_rate

if TYPE_CHECKING:
    from PIL.ImageFile import ImageFile

IMAGES = (".png", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg")
TIFF_BITS, TIFF_PLANES = 258, 284  # the tags BitsPerSample and PlanarConfiguration
GREY_OF_BGR = np.array([0.114, 0.587, 0.299], np.float32)  # as Pillow weighs 8-bit colours
BATCH_PIXELS = 2**24  # OpenCV walks from the first page at each call, so it gets many at once.


@dataclass(frozen=True)
class Video:
    fps: float
    frames: Iterator[np.ndarray]


def open_recording(path: Path, fps: float | None) -> Video:
    """A Photron cih or cihx, a Phantom cine, a folder of images, or an ordinary video."""
    path.stat()  # so that a wrong name does not pass for damage
    suffix = path.suffix.lower()
    if suffix == ".mraw":
        raise InputError("An mraw file has no header. Name its .cih or .cihx file.")
    with _decoding():
        if suffix in (".cih", ".cihx"):
            header = read_header(path)
            stated, frames = fps or saved_rate(header, path.name), photron_frames(path, header)
        elif suffix == ".cine":
            cine = Cine.open(path)
            stated, frames = fps or cine.rate(), cine.frames()
        elif path.is_dir() or suffix in IMAGES:
            stated, frames = _images(path)
        else:
            stated, frames = _encoded(path)
            if not fps and stated > 1:
                warn(f"{path.name} plays at {stated:g} frames/s. If it was filmed faster, set fps.")
    if not fps and stated <= 1:  # 1 is what some writers put when they are told nothing
        raise InputError(f"The recording states no frame rate. Set {option('fps')}.")
    return Video(fps or stated, _in_grey(frames, path.name))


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


def _in_grey(frames: Iterator[np.ndarray], name: str) -> Iterator[np.ndarray]:
    """Decode the frames, and merge the colours of a mosaic that no header has stated."""
    with _decoding():
        for number, frame in enumerate(frames):
            if number == 0 and (is_mosaic := shows_mosaic(frame)):
                warn(f"{name} shows the mosaic of a colour sensor, so it is blended to grey.")
            yield mosaic_to_grey(frame) if is_mosaic else frame


def _images(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    from PIL import Image, ImageOps, ImageSequence

    files = [path] if path.is_file() else sorted(path.iterdir(), key=natural_key)
    files = [each for each in files if each.suffix.lower() in IMAGES and each.name[0] != "."]
    if len({each.suffix.lower() for each in files}) != 1:
        raise InputError(f"The folder must hold images of exactly one kind: {', '.join(IMAGES)}.")

    def frames() -> Iterator[np.ndarray]:
        for file in files:
            with Image.open(file) as image:
                if _has_deep_colour(image):
                    yield from _deep_colour_pages(file, image)
                    continue
                for page in ImageSequence.Iterator(image):
                    yield np.asarray(ImageOps.exif_transpose(page).convert("F"))

    return 0, frames()


def _has_deep_colour(image: "ImageFile") -> bool:
    """Tell whether a pixel has several values of 16 bits, of which Pillow keeps only 8."""
    if len(image.getbands()) == 1:
        return False
    if image.format == "PNG":
        return ";16" in str(image.tile[0][3])  # its raw mode, such as RGB;16B
    return 16 in getattr(image, "tag_v2", {}).get(TIFF_BITS, ())


def _deep_colour_pages(file: Path, image: "ImageFile") -> Iterator[np.ndarray]:
    """Yield each page (rows, columns) of a 16-bit colour image in grey, with all its bits."""
    import cv2  # It comes with pyIDI.

    if getattr(image, "tag_v2", {}).get(TIFF_PLANES, 1) != 1:  # OpenCV would scramble them.
        raise InputError(
            f"{file.name} stores its 16-bit colours in separate planes. Export it in grey, or "
            "with the colours interleaved."
        )
    count, flags = getattr(image, "n_frames", 1), cv2.IMREAD_ANYDEPTH | cv2.IMREAD_COLOR
    batch = max(BATCH_PIXELS // (image.width * image.height), 1)
    for start in range(0, count, batch):
        wanted = min(batch, count - start)
        _, pages = cv2.imreadmulti(str(file), start, wanted, flags=flags)
        if len(pages) < wanted:
            raise InputError(f"{file.name} is truncated or damaged. Copy it again.")
        yield from (page @ GREY_OF_BGR for page in pages)


def _encoded(path: Path) -> tuple[float, Iterator[np.ndarray]]:
    import av

    with av.open(str(path)) as container:
        rate, stated = container.streams.video[0].average_rate, container.streams.video[0].frames

    def frames() -> Iterator[np.ndarray]:
        times = []
        with av.open(str(path)) as container:
            for frame in container.decode(video=0):
                times.append(frame.time or 0)
                matrix = frame.side_data.get("DISPLAYMATRIX")
                image = frame.to_ndarray(format="gray16le")
                yield (
                    image
                    if matrix is None
                    else _as_shown(image, np.frombuffer(bytes(matrix), np.int32))
                )
        if len(steps := np.diff(times)) and steps.max() > max(
            1.5 * np.median(steps), np.median(steps) + 0.0011
        ):
            warn(f"{path.name} has dropped frames or a changing rate, so its frequencies are off.")
        if (count := len(times)) < 0.98 * stated:  # an edit list may hide a few
            raise InputError(f"It is truncated: it has {count} of {stated} frames. Copy it again.")

    return float(rate or 0), frames()


def _as_shown(image: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """A phone turns its picture by a tag: (x, y) is shown at (a x + c y, b x + d y)."""
    a, b, c, d = matrix[[0, 1, 3, 4]]
    if abs(b) > abs(a):
        image, a, d = image.T, c, b
    return image[:: -1 if d < 0 else 1, :: -1 if a < 0 else 1]
