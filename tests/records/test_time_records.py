import numpy as np
import pytest
from uff_text import ascii_set

import prank
from prank import InputError, PrankWarning

TIME = np.arange(1024) / 2048
IMPULSE = np.exp(-40 * TIME) * np.sin(2 * np.pi * 180 * TIME)
TRUTH = np.fft.rfft(IMPULSE)


def hit(size=1.0, at=30):
    force = size * np.exp(-(((np.arange(1024) - at) / 1.1) ** 2))
    return force, np.fft.irfft(np.fft.rfft(force) * TRUTH)


def lvm(*hits):
    text = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"
    for force, response in hits:
        text += "\t\nChannels\t3\t\t\t\nSamples\t1024\t0\t1024\t\nY_Unit_Label\tg\tV\tNewtons\t\n"
        text += "Delta_X\t4.8828125E-4\t1\t4.8828125E-4\t\n***End_of_Header***\t\t\t\n"
        text += "X_Value\tTip\tUnused\tInput\tComment\n"
        text += "".join(f"\t{r:.12f}\t\t{f:.12f}\n" for f, r in zip(force, response, strict=True))
    return text.replace(".", ",")


def save_uff(path, hits):
    options = {"kind": 1, "step": TIME[1], "number": "{:20.12E}"}
    sets = (
        ascii_set(f, unit="N", **options) + ascii_set(r, dof=(4, -2), **options) for f, r in hits
    )
    path.write_text("".join(sets))


SAVERS = {
    "a.lvm": lambda path, hits: path.write_text(lvm(*hits)),
    "a.uff": save_uff,
    "a.npy": lambda path, hits: np.save(path, [[TIME, *each] for each in hits]),
    "a.npz": lambda path, hits: np.savez(path, force=hits[0][0], tip=hits[0][1], fs=2048),
    "a.csv": lambda path, hits: np.savetxt(
        path, np.c_[TIME, *hits[0]], header="t[s] Force[N] Tip[g]"
    ),
}


@pytest.mark.parametrize("name", SAVERS)
def test_records_become_the_known_frf(tmp_path, name):
    SAVERS[name](tmp_path / name, [hit(), hit(2.5, 41)])
    dataset = prank.read(tmp_path / name)
    assert dataset.data.shape == (1, 1, 513)
    assert dataset.step == pytest.approx(2, rel=1e-5)
    np.testing.assert_allclose(dataset.data[0, 0], TRUTH, atol=1e-6)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_h1_weights_each_hit_by_its_force(tmp_path):
    (weak, wrong), strong = hit(), hit(3)
    for k, each in enumerate([(weak, 2 * wrong), strong]):
        (tmp_path / f"{k}.lvm").write_text(lvm(each))
    np.testing.assert_allclose(
        prank.read(sorted(tmp_path.iterdir())).data[0, 0], 1.1 * TRUTH, atol=1e-6
    )


def test_two_accelerometers_in_g_stay_apart_and_in_g(tmp_path):
    force, response = hit()
    np.savetxt(
        tmp_path / "a.txt",
        np.c_[TIME, response, force, -2 * response],
        header="t[s] A[g] F[N] B[g]",
    )
    dataset = prank.read(tmp_path / "a.txt")
    assert (dataset.labels, dataset.units) == (("A / F", "B / F"), ("g/N", "g/N"))
    np.testing.assert_allclose(dataset.data[:, 0], [TRUTH, -2 * TRUTH], atol=1e-6)


def test_the_records_themselves_can_be_kept(tmp_path):
    (tmp_path / "a.lvm").write_text(lvm(hit()))
    dataset = prank.read(tmp_path / "a.lvm", force="none")
    assert (dataset.is_frf, dataset.labels, dataset.units) == (
        False,
        ("Tip", "Input"),
        ("g", "Newtons"),
    )


def test_a_bad_hit_is_reported(tmp_path):
    path, (force, response) = tmp_path / "a.lvm", hit()
    path.write_text(lvm((force + hit(0.4, 90)[0], response)))
    with pytest.warns(PrankWarning, match="double hit.*40%"):
        prank.read(path)
    path.write_text(lvm((force, response.clip(-0.5, 0.5))))
    with pytest.warns(PrankWarning, match="Tip in a.lvm is clipped"):
        prank.read(path)
    path.write_text(lvm((np.random.default_rng(0).normal(size=1024), response)))
    with pytest.raises(InputError, match="no impact"):
        prank.read(path)
    path.write_text(lvm(hit()).rsplit("\n", 9)[0])
    with pytest.raises(InputError, match="truncated"):
        prank.read(path)


def test_the_public_hits_give_h1(public_data):
    paths = sorted((public_data / "repeated-hits").iterdir())
    _, forces, responses = np.fft.rfft([np.load(path) for path in paths]).swapaxes(0, 1)
    expected = (responses * forces.conj()).sum(axis=0) / (np.abs(forces) ** 2).sum(axis=0)
    np.testing.assert_allclose(prank.read(paths).data[0, 0], expected)
