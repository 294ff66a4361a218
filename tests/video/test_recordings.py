"""The chain from frames to FRFs, on small rendered recordings with a known motion."""

import struct
from collections import namedtuple

import av
import cv2
import numpy as np
import pyMRAW
import pytest
from cine_reader import unpack_10bit_numpy
from helpers import error
from PIL import Image

import prank
from prank import Channel, Dataset, InputError
from prank.video import film, track_with_points
from prank.video import frames as reading
from prank.video.frames import open_recording
from prank.video.frfs import Hit, with_force
from prank.video.mosaic import shows_mosaic
from workflow.scripts.camera.beam import Beam
from workflow.scripts.camera.filming import EDGE_ROWS, MARGIN, positions, render
from workflow.scripts.config import settings as config

STEPS = np.arange(60)
SHIFTS = 0.1 * np.outer(np.sin(STEPS / 4) * (STEPS >= 25), np.linspace(1, 2, 12))
FRAMES = next(render(SHIFTS, {"blur_px": 1, "noise_counts": 2}, np.random.default_rng(0)))
COLOURED = (FRAMES[..., None] * [0.4, 1, 0.6]).round().astype("u2")  # blue, green and red
BEAM = Beam(config.load({})["camera"]["beam"])


Tracked = namedtuple("Tracked", "displacements image points")


def track(path, settings):
    return Tracked(*track_with_points(path, {"points": "edges"} | settings))


def photron(folder, frames=FRAMES, fps=500):
    pyMRAW.save_mraw(frames, str(folder / "v.cih"), info_dict={"Record Rate(fps)": fps})
    return folder / "v.cih"


def packed_photron(folder):
    header, (first, second) = photron(folder), FRAMES.reshape(-1, 2).T
    np.c_[first >> 4, (first << 4) | (second >> 8), second].astype("u1").tofile(folder / "v.mraw")
    header.write_text(header.read_text().replace("Color Bit : 16", "Color Bit : 12"))
    return header


def images(folder):
    for number, frame in enumerate(FRAMES):
        Image.fromarray(frame).save(folder / f"f{number}.png")
    return folder


def stacked_tiff(folder):
    first, *rest = map(Image.fromarray, FRAMES)
    first.save(folder / "v.tif", save_all=True, append_images=rest)
    return folder / "v.tif"


def encoded(folder):
    with av.open(str(folder / "v.avi"), "w") as container:
        stream = container.add_stream("ffv1", 25, width=28, height=40, pix_fmt="gray16le")
        for frame in FRAMES:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(frame, "gray16le")))
        container.mux(stream.encode())
    return folder / "v.avi"


def capitals(folder):
    text = photron(folder).read_text().replace("\n", "\r\n")
    (folder / "v.cih").unlink()
    (folder / "v.mraw").rename(folder / "V.MRAW")
    (folder / "V.CIH").write_bytes(
        text.replace("\r\n", "\r\nScene : Träger\r\n", 1).encode("cp1252")
    )
    return folder / "V.CIH"


def bit_stream(values, bits):
    return np.packbits(values[..., None] >> np.arange(bits)[::-1] & 1).tobytes()


def cine(
    folder, frames=FRAMES, packed=0, flipped=False, decimation=1, stamps=None, depth=12, mosaic=0
):
    """Laid out from the description of the format. `packed` is 0, or the bits of a pixel."""
    setup = bytearray(10416)
    for kind, offset, value in (
        ("2s", 140, b"ST"),
        ("H", 142, len(setup)),
        ("I", 760, flipped),
        ("I", 768, 500),
        ("I", 808, mosaic),
        ("I", 896, depth),
        ("f", 10388, decimation),
    ):
        struct.pack_into(f"<{kind}", setup, offset, value)
    stored = frames[:, :: 1 if bool(packed) != flipped else -1]
    if packed:
        images = [bit_stream(each, packed) for each in stored]
    else:
        images = [b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in f) for f in stored]
    if stamps:
        setup += (
            struct.pack("<IHH", 488, 1002, 0)
            + (np.arange(60) * stamps * 2**32).astype("<u8").tobytes()
        )
    size, end, (rows, columns) = len(images[0]), 84 + len(setup), frames.shape[1:3]
    bits, packing = 8 * frames[0, 0, :1].nbytes, {0: 0, 10: 256, 12: 1024}[packed]
    head = struct.pack("<2s3HiIiI3IQ", b"CI", 44, 2 * bool(mosaic), 1, 0, 60, 0, 60, 44, 84, end, 0)
    head += struct.pack("<Iii2H2I16x", 40, columns, rows, 1, bits, packing, size)
    offsets = (end + 480 + np.arange(60) * (size + 8)).astype("<i8").tobytes()
    body = b"".join(struct.pack("<II", 8, size) + each for each in images)
    (folder / "v.cine").write_bytes(head + setup + offsets + body)
    return folder / "v.cine"


def packed_cine(folder):
    return cine(folder, packed=12)


def colour_images(folder, suffix="png", frames=COLOURED):
    for number, frame in enumerate(frames):
        cv2.imwrite(str(folder / f"f{number}.{suffix}"), frame)
    return folder


def all_frames(path):
    return np.array(list(open_recording(path, 500).frames))


def turned_by_a_phone(folder):
    with av.open(str(folder / "v.mov"), "w") as container:
        stream = container.add_stream("png", 25, width=40, height=28, pix_fmt="gray16be")
        for frame in FRAMES:
            lying = np.ascontiguousarray(np.rot90(frame))
            container.mux(stream.encode(av.VideoFrame.from_ndarray(lying, "gray16le")))
        container.mux(stream.encode())
    content, one = (folder / "v.mov").read_bytes(), 2**16
    at = content.index(b"tkhd") + 44  # the track's matrix: a quarter turn clockwise
    turn = struct.pack(">9i", 0, one, 0, -one, 0, 0, 0, 0, 2**30)
    (folder / "v.mov").write_bytes(content[:at] + turn + content[at + 36 :])
    return folder / "v.mov"


@pytest.mark.parametrize("flipped", [False, True])
def test_a_cine_is_upright_as_in_ffmpeg(tmp_path, flipped):
    path = cine(tmp_path, flipped=flipped)
    with av.open(str(path)) as container:
        # PyAV 12 hands over a bottom-up frame correctly only if it converts it.
        shown = next(container.decode(video=0)).to_ndarray(format="gray16be")
    assert np.array_equal(shown >> 4, FRAMES[0])
    assert np.array_equal(next(open_recording(path, None).frames), FRAMES[0])


@pytest.mark.parametrize("depth", [8, 10, 12, 14])
def test_a_cine_is_unpacked_as_it_is_stored_whatever_the_depth_of_its_sensor(tmp_path, depth):
    codes = FRAMES >> 2
    curve = unpack_10bit_numpy(bit_stream(np.arange(1024), 10))
    for packed, expected in ((0, codes), (10, curve[codes]), (12, codes)):
        assert np.array_equal(all_frames(cine(tmp_path, codes, packed, depth=depth)), expected)


@pytest.mark.parametrize("columns", [28, 27])  # The rows of the second are padded.
@pytest.mark.parametrize(("kind", "shift"), [("u1", 4), ("u2", 0)])
def test_grey_and_colour_cines_keep_their_values(tmp_path, columns, kind, shift):
    colour = (COLOURED[:, :, :columns] >> shift).astype(kind)
    assert np.array_equal(all_frames(cine(tmp_path, colour[..., 1])), colour[..., 1])
    assert np.array_equal(all_frames(cine(tmp_path, colour, mosaic=3)), colour.mean(axis=3))


@pytest.mark.parametrize("direction", ["vertical", "horizontal"])
@pytest.mark.parametrize(
    ("mosaic", "packed", "gains"),
    [(3, 0, [[1, 0.4], [0.6, 1]]), (4, 12, [[1, 0.3], [0.3, 0.05]]), (1, 0, [[0.5, 1], [1, 0.5]])],
)
def test_a_bayer_mosaic_moves_as_its_scene(tmp_path, direction, mosaic, packed, gains):
    scene = FRAMES if direction == "vertical" else FRAMES.swapaxes(1, 2)
    raw = (scene * np.tile(gains, np.array(scene.shape[1:]) // 2)).round().astype("u2")
    settings = {"direction": direction}
    grey = track(cine(tmp_path, scene), settings).displacements.data
    stated = track(cine(tmp_path, raw, packed, mosaic=mosaic), settings).displacements.data
    np.testing.assert_allclose(stated, grey, rtol=0.05, atol=0.003)
    with pytest.warns(prank.PrankWarning, match="mosaic of a colour sensor"):
        unstated = track(photron(tmp_path, raw), settings).displacements.data
    np.testing.assert_allclose(unstated, stated)


@pytest.mark.parametrize("phase", range(4))
def test_the_border_of_a_mosaic_makes_no_false_edge(tmp_path, phase):
    shifts = SHIFTS[:, 0]
    stripes = 2000 + 1500 * np.sin((np.arange(40) + phase - shifts[:, None]) * np.pi / 8)
    raw = (stripes[..., None] * np.tile([[1, 0.4], [0.6, 1]], (20, 14))).round().astype("u2")
    motion = track(cine(tmp_path, raw, mosaic=3), {}).displacements.data[:, 0]
    np.testing.assert_allclose(motion @ shifts / (shifts @ shifts), 1, atol=0.04)


def test_fine_speckle_and_lines_are_no_mosaic():
    speckles = np.random.default_rng(0).integers(0, 2, (200, 16, 16)) * 255
    lines = np.tile([[0], [255]], (8, 16))
    assert not any(shows_mosaic(each.astype("u1")) for each in (*speckles, lines, 0 * lines))


def test_a_cine_that_cannot_be_read_gets_a_clear_error(tmp_path):
    path = cine(tmp_path)
    content = path.read_bytes()
    for spoilt, cause in (
        (content[:4] + b"\1" + content[5:], "compressed.*Cine Raw"),
        (content[:58] + b"\x20" + content[59:], "32 bits.*Cine Raw"),
        (content[:-80], "truncated"),
        (content[:5000], "truncated"),
    ):
        path.write_bytes(spoilt)
        with pytest.raises(InputError, match=rf"v\.cine.*{cause}"):
            track(path, {})


@pytest.mark.parametrize("alpha", [0, 1])
@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_16_bit_colour_images_keep_all_their_bits(tmp_path, suffix, alpha):
    frames = np.pad(COLOURED, [(0, 0)] * 3 + [(0, alpha)], constant_values=2**16 - 1)
    read = all_frames(colour_images(tmp_path, suffix, frames))
    np.testing.assert_allclose(read, COLOURED @ [0.114, 0.587, 0.299], atol=0.01)


def test_16_bit_colours_in_separate_planes_are_refused(tmp_path):
    path = colour_images(tmp_path, "tif", COLOURED[:1]) / "f0.tif"
    interleaved, planar = (struct.pack("<HHII", 284, 3, 1, value) for value in (1, 2))
    path.write_bytes(path.read_bytes().replace(interleaved, planar))
    with pytest.raises(InputError, match=r"f0\.tif.*separate planes.*interleaved"):
        track(tmp_path, {"fps": 500})


def test_a_stack_of_16_bit_colour_pages_is_read_in_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "BATCH_PIXELS", 7 * FRAMES[0].size)
    cv2.imwritemulti(str(tmp_path / "v.tif"), list(COLOURED))
    read = all_frames(tmp_path / "v.tif")
    np.testing.assert_allclose(read, COLOURED @ [0.114, 0.587, 0.299], atol=0.01)


@pytest.mark.parametrize(("direction", "axis"), [("vertical", 1), ("horizontal", 0)])
def test_the_motion_is_positive_along_the_axis_of_the_pixels(tmp_path, direction, axis):
    def tracked(frames, **settings):
        frames = frames if direction == "vertical" else frames.swapaxes(1, 2)
        return track(photron(tmp_path, frames), {"direction": direction, **settings}).displacements

    here, moved = tracked(FRAMES), tracked(np.roll(FRAMES, 1, axis=1), metres_per_pixel=2)
    step = np.subtract(moved.metadata["pixels"], here.metadata["pixels"])
    np.testing.assert_allclose(step - np.eye(2)[axis], 0, atol=0.01)
    assert here.metadata["direction"] == axis + 1
    creeping = FRAMES[0] + np.outer(STEPS > 25, 0.1)[..., None] * (
        np.roll(FRAMES[0], 1, axis=0) - FRAMES[0].astype(float)
    )
    assert tracked(creeping.astype("u2")).data[:, 0, -1] == pytest.approx(0.1, abs=0.02)
    assert "metres_per_pixel" not in here.metadata
    assert repr(moved.metadata["metres_per_pixel"]) == "2.0"


def test_skipped_frames_lower_the_rate_with_a_warning(tmp_path):
    def skipping(recorded):
        lines = f"\nSave Step : 4\nOriginal Total Frame : {recorded}\n"
        path = photron(tmp_path)
        path.write_text(path.read_text().replace("\n", lines, 1))
        return path

    for save, rate in (
        (lambda: cine(tmp_path, decimation=4), 125),
        (lambda: cine(tmp_path, stamps=0.01), 100),
        (lambda: skipping(240), 125),
        (lambda: skipping(60), 500),
    ):
        with pytest.warns(prank.PrankWarning, match="set fps"):
            assert open_recording(save(), None).fps == pytest.approx(rate)


@pytest.mark.parametrize(
    "save",
    [
        photron,
        packed_photron,
        capitals,
        cine,
        packed_cine,
        images,
        colour_images,
        stacked_tiff,
        encoded,
        turned_by_a_phone,
    ],
)
def test_each_format_gives_the_rendered_motion(tmp_path, save):
    path = save(tmp_path)
    before = sorted(tmp_path.rglob("*"))
    tracked = track(path, {"fps": 500, "metres_per_pixel": 2e-4})
    assert (tracked.points[..., 0] == EDGE_ROWS).all()
    assert tracked.points[:, 0, 1].tolist() == list(range(MARGIN, MARGIN + 12))
    # A central difference overestimates small shifts by some 9 % on these stripes.
    np.testing.assert_allclose(
        tracked.displacements.data[:, 0] / 2e-4, 1.09 * SHIFTS.T, rtol=0.04, atol=0.003
    )
    assert sorted(tmp_path.rglob("*")) == before


def test_chunks_regions_and_direction_change_nothing(tmp_path, monkeypatch):
    whole = track(photron(tmp_path), {}).displacements.data
    monkeypatch.setattr(film, "CHUNK_PIXELS", 7 * FRAMES[0].size)
    settings = {"direction": "horizontal", "region": {"rows": [3, 25]}}
    turned = track(photron(tmp_path, FRAMES.swapaxes(1, 2)), settings)
    np.testing.assert_allclose(turned.displacements.data, whole, atol=1e-5)
    assert turned.points[0, 0].tolist() == [MARGIN, EDGE_ROWS[0]]


def test_a_pattern_with_fewer_edges_uses_those_it_has(tmp_path):
    with pytest.warns(prank.PrankWarning, match="only 4 strong edges"):
        assert track(photron(tmp_path), {"region": {"rows": [0, 25]}}).points.shape == (12, 4, 2)


def test_bad_recordings_get_clear_errors(tmp_path):
    with pytest.raises(InputError, match=r"v\.cih.*no edges"):
        track(photron(tmp_path), {"region": {"columns": [0, 6]}})
    with pytest.raises(InputError, match="within the 40 rows"):
        track(photron(tmp_path), {"region": {"rows": [0, 41]}})
    with pytest.raises(InputError, match="no frame rate"):
        track(photron(tmp_path, fps=1), {})
    with pytest.raises(InputError, match="no frame rate"):
        track(images(tmp_path), {})
    for path, pixels in ((photron(tmp_path), "v.mraw"), (encoded(tmp_path), "v.avi")):
        (tmp_path / pixels).write_bytes((tmp_path / pixels).read_bytes()[:40_000])
        with pytest.raises(InputError, match="truncated"):
            track(path, {})


@pytest.mark.parametrize(
    "name", ["data_showcase.cih", "beam.cihx", "data_small_cine.cine", "tacoma_bridge.mp4"]
)
@pytest.mark.parametrize("points", ["edges", "grid"])
def test_public_recordings_give_displacements(public_data, name, points):
    motion = prank.track(public_data / "video-samples" / name, points=points).data
    assert motion.shape[0] > 20
    assert motion.shape[2] >= 4
    assert motion.std(axis=2).min() > 0


def test_the_beam_has_its_textbook_modes():
    np.testing.assert_allclose(BEAM.wavenumbers[:3], [4.7300407, 7.8532046, 10.9956078])
    shapes = BEAM.shapes(positions(4000))
    np.testing.assert_allclose(
        shapes.T @ shapes * 7850 * 0.5 * 0.015 * 0.03 / 4000, np.eye(7), atol=1e-4
    )


@pytest.mark.parametrize(("impact", "window"), [(0.00831, 1), (0.1502, 1), (0.02004, 0.1)])
def test_two_clocks_are_synchronised_within_a_tenth_of_a_frame(tmp_path, impact, window):
    shapes = BEAM.shapes(positions(30))
    force = BEAM.records(shapes, 51200, 0.03, 30000)[0]
    motion = BEAM.records(shapes, 15000, impact, 30000)[1]
    motion += 3e-8 * np.random.default_rng(0).normal(size=motion.shape)
    prank.write(
        tmp_path / "f.npz",
        Dataset(force[None, None], np.arange(30000) / 51200, (Channel(unit="N"),)),
    )
    displacements = Dataset(
        motion[:, None], np.arange(30000) / 15000, metadata={"metres_per_pixel": 2e-4}
    )
    frfs = with_force(
        displacements, Hit.read(tmp_path / "f.npz", {}), {"exponential_window": window}, (0, 3000)
    )
    assert frfs.metadata["delay_s"] == pytest.approx(impact - 0.03, abs=0.1 / 15000)
    assert frfs.metadata["metres_per_pixel"] == 2e-4
    if window == 1:
        assert error(frfs.data[:, 0], BEAM.receptance(shapes, frfs.abscissa)) < 0.02
