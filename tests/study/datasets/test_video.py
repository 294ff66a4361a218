"""The chain from frames to FRFs, on small rendered recordings with a known motion."""

import av
import numpy as np
import pyMRAW
import pytest
from helpers import ROOT, error
from PIL import Image

import prank
from prank import Channel, Dataset, InputError
from prank_study import config
from prank_study.datasets.video import tracking
from prank_study.datasets.video.frfs import Hit, camera_frfs
from prank_study.datasets.video.tracking import track
from prank_study.studies.camera.beam import Beam
from prank_study.studies.camera.filming import EDGE_ROWS, MARGIN, positions, render

STEPS = np.arange(60)
SHIFTS = 0.1 * np.outer(np.sin(STEPS / 4) * (STEPS >= 25), np.linspace(1, 2, 12))
FRAMES = next(render(SHIFTS, {"blur_px": 1, "noise_counts": 2}, np.random.default_rng(0)))
BEAM = Beam(config.load({}, ROOT)["camera"]["beam"])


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


@pytest.mark.parametrize("save", [photron, packed_photron, images, stacked_tiff, encoded])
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
    monkeypatch.setattr(tracking, "CHUNK_PIXELS", 7 * FRAMES[0].size)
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
def test_public_recordings_give_displacements(public_data, name):
    motion = track(public_data / "video-samples" / name, {}).displacements.data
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
    displacements = Dataset(motion[:, None], np.arange(30000) / 15000)
    frfs = camera_frfs(
        displacements, Hit.read(tmp_path / "f.npz", {}), {"exponential_window": window}, 3000
    )
    assert frfs.metadata["delay_s"] == pytest.approx(impact - 0.03, abs=0.1 / 15000)
    if window == 1:
        assert error(frfs.data[:, 0], BEAM.receptance(shapes, frfs.abscissa)) < 0.02
