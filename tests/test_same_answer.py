"""One simulated test gives the same physical answer, however it is written down.

Only public names are used here.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pytest
import pyuff
from helpers import error

import prank
from prank import Channel, Dataset

HERTZ = np.arange(801) / 2
NATURAL, DAMPING = np.array([60, 150, 290]), np.array([0.02, 0.012, 0.01])
DOFS = [(1, 3), (2, 3), (3, 2), (3, 4)]  # the last is a rotation
SHAPES = np.array(
    [[0.7, 0.5, -0.6], [1.0, -0.6, 0.4], [0.5, 0.9, 0.8], [-0.8, 0.4, 0.9]]
)  # of 1 kg
NOISE = 0.05  # m/s² per N; the peaks are near 20, and the median is near 0.5
# The spellings of a unit with its factor to SI: for a displacement, a velocity and an acceleration.
LINEAR = [
    {"m": 1, "mm": 1e-3, "in": 0.0254},
    {"m/s": 1, "mm/s": 1e-3, "in/sec": 0.0254},
    {"m/s^2": 1, "m/s2": 1, "m/s²": 1, "g": 9.80665, "mm/s**2": 1e-3},
]
ANGULAR = [{f"rad{per}": 1, f"deg{per}": np.pi / 180} for per in ("", "/s", "/s^2")]
FORCES, MOMENTS = {"N": 1, "kN": 1e3, "lbf": 4.4482216}, {"Nm": 1, "N*mm": 1e-3}
CHANGES = ("units", "forms", "order", "signs", "convention", "padding", "format")


def exact(hertz=HERTZ):
    hertz = hertz[:, None]
    modes = -(hertz**2) / (NATURAL**2 - hertz**2 + 2j * DAMPING * NATURAL * hertz)
    return np.einsum("om,im,km->oik", SHAPES, SHAPES, modes)


def measured(seed, changes=()):
    """The noise is that of a time record, which may be padded. The analyser leaves 0 Hz empty."""
    samples = 6400 if "padding" in changes else 1600
    noise = np.fft.rfft(np.random.default_rng(seed).normal(size=(4, 4, 1600)), samples) / 40
    hertz = np.linspace(0, HERTZ[-1], noise.shape[2])
    return (exact(hertz) + NOISE * noise) * (hertz > 0)


@dataclass
class Written:
    """A dataset, and what leads back from it to the accelerances in SI units."""

    dataset: Dataset
    outputs: np.ndarray
    inputs: np.ndarray
    factors: np.ndarray
    mirrored: bool
    stride: int

    def back(self, data):
        data = (data.conj() if self.mirrored else data) * self.factors
        return data[np.ix_(self.outputs.argsort(), self.inputs.argsort())][..., :: self.stride]


def written(frfs, changes, rng, folder=None):
    def pick(table):
        unit = rng.choice(list(table)) if "units" in changes else next(iter(table))
        return str(unit), table[unit], rng.choice([-1, 1]) if "signs" in changes else 1

    stride = 4 if "padding" in changes else 1
    hertz = np.arange(frfs.shape[2]) / (2 * stride)
    rows, columns = (rng.permutation(4) if "order" in changes else np.arange(4) for _ in "oi")
    outputs, inputs, above, below = [], [], [], []
    for node, way in (DOFS[k] for k in rows):
        order = rng.integers(3) if "forms" in changes else 2
        unit, factor, sign = pick((ANGULAR if way > 3 else LINEAR)[order])
        outputs.append(Channel("", node, int(sign * way), unit, (8, 11, 12)[order]))
        above.append(sign * factor * (2j * np.pi * hertz) ** (2 - order))
    for node, way in (DOFS[k] for k in columns):
        unit, factor, sign = pick(MOMENTS if way > 3 else FORCES)
        inputs.append(Channel("", node, int(sign * way), unit, 13))
        below.append(sign * factor)
    factors = np.array(above)[:, None] / np.array(below)[:, None]
    data = np.divide(frfs[np.ix_(rows, columns)], factors, out=0 * factors, where=hertz > 0)
    mirrored = "convention" in changes
    dataset = Dataset(data.conj() if mirrored else data, hertz, tuple(outputs), tuple(inputs))
    if "format" in changes:
        dataset = stored(dataset, folder, rng)
    return Written(dataset, rows, columns, factors, mirrored, stride)


def stored(dataset, folder, rng):
    path = folder / f"test.{rng.choice(['uff', 'csv', 'npz', 'mat'])}"
    prank.write(path, dataset)
    return prank.read(path)


def answers(test, repeat, folder):
    """All that the product says of a test, in SI units and in the order of `DOFS`."""
    dataset = test.dataset
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = prank.denoise(dataset, "adaptive")
        found = {"adaptive": test.back(result.data)}
        for option in ("reciprocal", "passive"):
            found[option] = test.back(prank.denoise(dataset, "adaptive", **{option: True}).data)
        found["estimated"] = prank.judge(dataset, result).gains["adaptive"]
        found["measured"] = prank.judge(dataset, result, repeat=repeat).gains["adaptive"]
        found["modes"] = prank.modes(dataset, result)
    found["faults"] = [str(each.message) for each in caught if "fault" in str(each.message)]
    found["modes"].save(folder / "modes.uff")
    sets = [each for each in pyuff.UFF(str(folder / "modes.uff")).read_sets() if each["type"] == 55]
    found["masses"] = [each["modal_m"] for each in sets]
    found["shapes"] = np.array(
        [[s[f"r{way}"][list(s["node_nums"]).index(node)] for s in sets] for node, way in DOFS]
    )
    return found


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    test, repeat = (written(measured(seed), (), None) for seed in (1, 2))
    return answers(test, repeat.dataset, tmp_path_factory.mktemp("plain"))


@pytest.mark.parametrize("seed", range(len(CHANGES) + 5))
def test_what_must_not_matter_does_not(plain, seed, tmp_path):
    """First each change alone, then mixtures of them. The repeat is changed in its own way."""
    rng = np.random.default_rng(seed)
    changes = CHANGES[seed : seed + 1] or [name for name in CHANGES if rng.random() < 0.6]
    others = [name for name in CHANGES if name != "padding" and rng.random() < 0.5]
    others += ["padding"] if "padding" in changes else []
    test, repeat = (
        written(measured(1, changes), changes, rng, tmp_path),
        written(measured(2, others), others, rng, tmp_path),
    )
    found, truth = answers(test, repeat.dataset, tmp_path), exact()

    # Other lines or another form make other noise weights, so the filter can only do as well.
    noise = error(measured(1), truth)
    is_other = "forms" in changes or "padding" in changes
    allowed = (0.5 if is_other else 0.02) * noise
    for name in ("adaptive", "reciprocal", "passive"):
        assert error(found[name], plain[name]) < allowed, name
        assert error(found[name], truth) < 0.5 * noise, name
    for name in ("reciprocal", "passive"):
        assert error(found[name][..., 1:], found[name].swapaxes(0, 1)[..., 1:]) < 1e-6
    assert not found["faults"]
    assert found["measured"] == pytest.approx(plain["measured"], abs=0.1 if is_other else 0.01)
    # The estimate hangs on the few lines where the FRFs vanish, and so on its own draw of noise.
    assert found["estimated"] > 0.05
    assert is_other or found["estimated"] == pytest.approx(plain["estimated"], abs=0.02)
    modes = found["modes"]
    assert modes.scaling == "mass"
    assert np.all(np.abs(modes.frequency - NATURAL) < 4 * modes.frequency_error)
    assert np.all(np.abs(modes.damping - DAMPING) < 4 * modes.damping_error)
    assert modes.frequency_error == pytest.approx(plain["modes"].frequency_error, rel=0.3)
    assert found["masses"] == [1, 1, 1]
    signs = np.sign(found["shapes"][0] * SHAPES[0])
    assert found["shapes"] * signs == pytest.approx(SHAPES, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_a_stored_result_is_paired_by_its_labels(seed, tmp_path):
    rng, dataset = np.random.default_rng(seed), written(measured(1), (), None).dataset
    result = prank.denoise(dataset, "adaptive")
    other = written(result.data, ("units", "order", "signs", "format"), rng, tmp_path).dataset
    fresh, again = (prank.judge(dataset, each).gains for each in (result, other))
    assert [*again.values()] == pytest.approx([*fresh.values()], abs=1e-4)
    fresh, again = (prank.modes(dataset, each).shapes for each in (result, other))
    assert again == pytest.approx(fresh, abs=1e-4)
    shifted = replace(other, abscissa=2 * other.abscissa)
    for function in (prank.judge, prank.view, prank.modes):
        with pytest.raises(prank.InputError, match="grids differ"):
            function(dataset, shifted)
