import numpy as np
import pytest
from helpers import write_and_read
from nptdms import ChannelObject, TdmsWriter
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


def save_hits(folder, hits):
    for k, each in enumerate(hits, 1):
        (folder / f"hit_{k}.lvm").write_text(lvm(each))
    return sorted(folder.glob("*.lvm"))


@pytest.mark.parametrize(
    ("spoil", "cause", "kept"),
    [
        (lambda f, r: (f + np.roll(f, 60) / 2, r + np.roll(r, 60) / 2), "double hit", 4),
        (lambda f, r: (f / 20, r / 20), "weak", 4),
        (lambda f, r: (f, r.clip(-0.5, 0.5)), "clipped", 3),
        (lambda f, r: (f, np.tanh(r)), "strays", 3),
        (lambda f, r: (f, r / 50), "strays", 3),
        (lambda f, r: (f, 0 * r), "does not answer", 3),
        (lambda f, r: (f, -r), "strays", 3),
        (lambda f, r: (np.sin(np.arange(1024)), r), "no impact", 3),
    ],
)
def test_a_bad_hit_is_named_and_left_out_if_it_spoils_the_average(tmp_path, spoil, cause, kept):
    paths = save_hits(tmp_path, [hit(), hit(1.5), spoil(*hit()), hit(0.8)])
    with pytest.warns(PrankWarning, match=rf"hit_3\.lvm.*{cause}.*drop_hits to") as caught:
        dataset = prank.read(paths)
    assert sum("drop_hits to" in str(each.message) for each in caught) == 1
    assert f"{kept} hammer hits" in dataset.metadata["estimate"]
    np.testing.assert_allclose(dataset.data[0, 0], TRUTH, atol=1e-6)
    with pytest.warns(PrankWarning, match=rf"hit_3\.lvm.*{cause}.*drop_hits to 3"):
        assert "4 hammer hits" in prank.read(paths, drop_hits="none").metadata["estimate"]
    for name in (3, [3], "hit_3.lvm", "bad"):
        with pytest.warns(PrankWarning, match=r"hit_3\.lvm\) is left out"):
            dataset = prank.read(paths, drop_hits=name)
        np.testing.assert_allclose(dataset.data[0, 0], TRUTH, atol=1e-6)
    for name, refusal in ((5, "is no hit"), ("1,2,3,4", "leaves no hit")):
        with pytest.raises(InputError, match=refusal):
            prank.read(paths, drop_hits=name)


def test_the_coherence_of_hits_has_its_closed_form(tmp_path):
    force, response = hit()
    dataset = prank.read(save_hits(tmp_path, [(force, response), (force, 3 * response)]))
    assert np.allclose(dataset.coherence, 4**2 / (2 * 10))
    spectrum = np.abs(np.fft.rfft(force)) * 2**0.5 / 1024
    assert np.allclose(dataset.force_spectrum[0, 0, 1:-1], spectrum[1:-1])
    assert prank.read(tmp_path / "hit_1.lvm").coherence is None


@pytest.mark.parametrize("taper", ["force", "exponential:0.05", "force:0.1,exponential:0.05"])
def test_hammer_windows_keep_the_scale_and_note_their_damping(tmp_path, taper):
    force = hit()[0]
    response = np.convolve(force, IMPULSE)[:1024]
    rattle = 0.01 * np.sin(np.arange(1024)) * (TIME > 0.2) * ("force" in taper)
    dataset = prank.read(save_hits(tmp_path, [(force + rattle + 2, response - 5)]), taper=taper)
    decay = dataset.metadata.get("window_decay", 0)
    assert decay == pytest.approx(-np.log(0.05) / 0.5 * ("exp" in taper))
    expected = np.fft.rfft(IMPULSE * np.exp(-decay * TIME))
    np.testing.assert_allclose(dataset.data[0, 0], expected, atol=1e-5)
    with pytest.raises(InputError, match="does not suit a hammer"):
        prank.read(tmp_path / "hit_1.lvm", taper="hann", excitation="impact")


def test_several_hits_in_one_record(tmp_path):
    force, response = np.hstack([hit(), hit(2, 41), hit(1.5, 35), np.zeros((2, 100))])
    np.savez(tmp_path / "a.npz", force=force, tip=response, fs=2048)
    with pytest.warns(PrankWarning, match="option segment"):
        prank.read(tmp_path / "a.npz")
    dataset = prank.read(tmp_path / "a.npz", segment=1024)
    assert "3 hammer hits" in dataset.metadata["estimate"]
    np.testing.assert_allclose(dataset.data[0, 0], TRUTH, atol=1e-5)


def test_arrays_with_a_row_per_hit(tmp_path):
    forces, responses = np.swapaxes([hit(), hit(2, 41)], 0, 1)
    np.savez(tmp_path / "a.npz", force=forces, tip=responses, fs=2048)
    np.testing.assert_allclose(prank.read(tmp_path / "a.npz").data, [[TRUTH]], atol=1e-6)


def test_the_remedy_for_a_spare_channel_works(tmp_path):
    for k in range(4):
        table = np.c_[TIME, *hit(k + 1), np.random.default_rng(k).normal(size=1024)]
        np.savetxt(tmp_path / f"{k}.txt", table, header="t[s] F[N] Acc[g] Spare[V]")
    with pytest.warns(PrankWarning, match="Spare.*option match"):
        prank.read(sorted(tmp_path.iterdir()))
    dataset = prank.read(sorted(tmp_path.iterdir()), match="acc")
    np.testing.assert_allclose(dataset.data, [[TRUTH]], atol=1e-6)


ONE_HEADER = lvm(hit()) + "".join(lvm(hit(k, 41)).partition("Comment\n")[2] for k in (2, 3))
LVM_FILES = [
    ONE_HEADER,
    lvm(hit(), hit(2)).replace("\t\nChannels", "\t\nNotes\tX values hold for Tip\nChannels"),
    lvm(hit()).replace("\t", ";"),
    lvm(hit()).replace(",", ".").replace("\t", ","),
    lvm(hit()).replace("Delta_X", "X_Unit_Label\tms\tms\tms\nDelta_X").replace("E-4", "E-1"),
    lvm(hit()).replace(
        "\t\nChannels", "\t\n***Start_Special***\n1\t2\n***End_Special***\nChannels"
    ),
]


@pytest.mark.parametrize("text", LVM_FILES, ids=range(len(LVM_FILES)))
def test_lvm_dialects(tmp_path, text):
    dataset = write_and_read(tmp_path / "a.lvm", text)
    assert dataset.step == pytest.approx(2)
    np.testing.assert_allclose(dataset.data, [[TRUTH]], atol=1e-6)


def test_a_rounded_sampling_interval_is_named(tmp_path):
    text = lvm(hit()).replace("4,8828125E-4", "0,000488")
    with pytest.warns(PrankWarning, match="option rate.*2048"):
        write_and_read(tmp_path / "a.lvm", text)
    assert prank.read(tmp_path / "a.lvm", rate=2048).step == 2


def noisy_hits(count, seed):
    rng = np.random.default_rng(seed)
    hits = np.array([hit(rng.uniform(0.5, 2), rng.integers(25, 40)) for _ in range(count)])
    return hits[:, 0], hits[:, 1, None] + 0.01 * rng.normal(size=(count, 2, 1024))


@pytest.mark.parametrize("count", [2, 3, 4, 9])
@pytest.mark.parametrize("fault", ["clipped", "dead", "none"])
def test_only_the_spoilt_hit_is_left_out_even_beside_a_spare_channel(count, fault):
    for seed in range(10):
        forces, responses = noisy_hits(count, seed)
        responses[:, 1] = np.random.default_rng(seed).normal(size=(count, 1024))
        if fault != "none":
            limit = np.sort(np.abs(responses[1, 0]))[-12]  # never three samples in a row
            responses[1, 0] = responses[1, 0].clip(-limit, limit) if fault == "clipped" else 0.1
        found = prank.estimate_frfs(forces, responses, 2048)
        told = "none" if fault == "none" else [2, "none"]
        assert np.array_equal(
            found.data, prank.estimate_frfs(forces, responses, 2048, drop_hits=told).data
        )


@pytest.mark.parametrize("counts", [5, 50, 5000])
def test_a_smooth_peak_in_whole_counts_is_not_clipped(counts, recwarn):
    force, wave = hit()[0], counts * np.exp(-4 * TIME) * np.sin(2 * np.pi * 6 * TIME)
    prank.estimate_frfs(force, wave.round(), 2048)
    assert not [each for each in recwarn if "clipped" in str(each.message)]
    with pytest.warns(PrankWarning, match="clipped"):
        prank.estimate_frfs(force, (10 * wave).round().clip(max=6 * counts), 2048)


def test_a_tdms_file_that_was_never_closed(tmp_path):
    with TdmsWriter(path := tmp_path / "a.tdms") as file:
        named = zip(("force", "tip"), hit(), strict=True)
        file.write_segment([ChannelObject("g", *each, {"wf_increment": TIME[1]}) for each in named])
    content = path.read_bytes()
    with pytest.warns(PrankWarning, match="never closed"):
        found = write_and_read(path, unclosed := content[:12] + b"\xff" * 8 + content[20:])
    np.testing.assert_allclose(found.data, [[TRUTH]], atol=1e-6)
    with pytest.raises(InputError, match="truncated"):
        write_and_read(path, unclosed[:-800])
