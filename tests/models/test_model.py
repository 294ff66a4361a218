"""FRFs from a model's matrices, against closed forms and the dense solver."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import io, sparse

import prank
from prank import InputError, PrankWarning
from prank.models import files_of_model
from prank.models.frfs import model_frfs
from prank.models.systems import receptance

YOUNG_AREA, PER_LENGTH, LENGTH = 2.1e7, 0.785, 2
SPEED = np.sqrt(YOUNG_AREA / PER_LENGTH)


def rod(dofs):
    """Mass and stiffness of a free rod, from linear elements."""
    step = LENGTH / (dofs - 1)
    stretch = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(dofs - 1, dofs))
    lumped = sparse.diags_array(np.r_[0.5, np.ones(dofs - 2), 0.5])
    return (PER_LENGTH * step * lumped).tocsc(), (YOUNG_AREA / step * stretch.T @ stretch).tocsc()


def frfs(**system):
    system = {"damping": 0.01, "max_hz": 4000, "lines": 201} | system
    return model_frfs(system, {key: Path(name) for key, name in files_of_model(system).items()})


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, matrix in zip("MK", rod(12), strict=True):
        io.mmwrite(f"{name}.mtx", matrix)
    return {"mass": "M.mtx", "stiffness": "K.mtx"}


@pytest.mark.parametrize("is_fixed", [False, True])
def test_a_rod_equals_its_closed_form(is_fixed):
    mass, stiffness = (each[1:, 1:] if is_fixed else each for each in rod(1201))
    size, loss = mass.shape[0], 2e-6  # s; the damping matrix is that times the stiffness
    io.savemat("rod.mat", {"M": mass, "K": stiffness, "C": loss * stiffness})
    system = dict.fromkeys(("mass", "stiffness", "damping"), "rod.mat")
    found = frfs(**system, outputs=[size - 900, size - 300], inputs=[size], modes=120)
    assert (found.abscissa[0] == 0) == is_fixed
    omega = 2 * np.pi * found.abscissa[1:]
    factor = 1 + 1j * omega * loss
    k, x = omega / (SPEED * np.sqrt(factor)), np.array([[0.5], [1.5]])
    shape = np.sin(k * x) / np.cos(k * LENGTH) if is_fixed else -np.cos(k * x) / np.sin(k * LENGTH)
    exact = shape / (YOUNG_AREA * factor * k)
    assert np.abs(found.data[:, 0, 1:] - exact).max() < 0.002 * np.median(np.abs(exact))


def test_a_damping_ratio_is_that_of_every_mode_and_numbered_dofs_give_the_mass(files):
    found = frfs(**files, damping=0.02, outputs=[1, 2, 3], inputs=[1], lines=801, max_hz=3200)
    assert found.labels == ("1 / 1", "2 / 1", "3 / 1")
    modes = prank.modes(found, scaling="mass")
    natural = 11 * SPEED / (np.pi * LENGTH) * np.sin(np.pi * np.array([1, 2]) / 22)
    assert modes.frequency == pytest.approx(natural, rel=1e-3)
    assert modes.damping == pytest.approx(0.02, rel=0.02)
    assert np.abs(modes.shapes[0]) == pytest.approx(np.sqrt(2 / (PER_LENGTH * LENGTH)), rel=0.02)


def test_modes_equal_the_inverse_with_a_lone_dashpot_and_dofs_that_have_no_mass():
    mass, stiffness = (each.toarray() for each in rod(12))
    mass[[3, 7], [3, 7]], damping = 0, np.diag(500.0 * np.eye(12)[1])
    matrices = {"mass": mass, "damping": damping, "stiffness": stiffness}
    found = frfs(**{k: v.tolist() for k, v in matrices.items()}, modes=12, outputs=[1, 5, 12])
    exact = receptance(mass, damping, stiffness, 2 * np.pi * found.abscissa)
    assert found.data == pytest.approx(exact[np.ix_([0, 4, 11], [0, 4, 11])], rel=1e-6, abs=0)


def save_mat73(name, mass, stiffness):
    with h5py.File(name, "w", userblock_size=512) as file:
        file["mass"] = mass.toarray().T
        group = file.create_group("K")
        group.attrs["MATLAB_sparse"] = stiffness.shape[0]
        group.update(data=stiffness.data, ir=stiffness.indices, jc=stiffness.indptr)
    with Path(name).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def test_every_format_gives_the_same(files):
    mass, stiffness = rod(12)
    io.mmwrite("dense.mtx", mass.toarray())
    io.mmwrite("half.mtx", stiffness, symmetry="symmetric")
    sparse.save_npz("sparse.npz", stiffness)
    np.savez("both.npz", M=mass.toarray(), K=stiffness.toarray(), note=np.arange(3))
    io.savemat("named.mat", {"Maa": mass.toarray(), "Kaa": stiffness})
    save_mat73("new.mat", mass, stiffness)
    for mass, stiffness in [
        ("dense.mtx", "half.mtx"),
        ("both.npz", "sparse.npz"),
        ("named.mat:Maa", "named.mat:Kaa"),
        ("new.mat", "new.mat"),
        ("M.mtx", "both.npz"),
    ]:
        found = frfs(mass=mass, stiffness=stiffness).data
        assert found == pytest.approx(frfs(**files).data, rel=1e-6, abs=0)


@pytest.mark.parametrize("ways", [("Z", "RY"), ("uz", "ROTY"), ("3", "5"), ("+Z", "5.0")])
def test_dofs_get_their_nodes_directions_and_units(files, tmp_path, ways):
    rows = [f"{node},{way}" for node in range(11, 17) for way in ways]
    (tmp_path / "dofs.csv").write_text("\n".join(["node,direction", *rows]))
    for dofs in ("dofs.csv", {3: "12+Z", 4: "12+RY"}):
        found = frfs(**files, dofs=dofs, outputs=[3, 4], inputs=[4])
        assert found.labels == ("12+Z / 12+RY", "12+RY / 12+RY")
        assert found.units == ("m/Nm", "rad/Nm")


def test_dofs_as_numpy_saves_them_below_several_headings(files, tmp_path):
    rows = [(node, way) for node in range(11, 17) for way in (3, -5)]
    np.savetxt(tmp_path / "dofs.txt", rows, header="My model\nnode direction")
    assert frfs(**files, dofs="dofs.txt", outputs=[3], inputs=[4]).labels == ("12+Z / 12-RY",)


def test_too_few_modes_get_a_warning(files):
    with pytest.warns(PrankWarning, match="3 modes end at 25.. Hz"):
        frfs(**files, modes=3)


@pytest.mark.parametrize(
    ("matrix", "changes", "cause"),
    [
        (np.ones((12, 3)), {}, "bad.mtx: .* 12 × 3. It must be square"),
        (rod(12)[1] + sparse.triu(rod(12)[1]), {}, "bad.mtx: .* not symmetric in row"),
        (np.eye(5), {}, "M.mtx has 12, bad.mtx has 5"),
        (np.eye(12) * 1j, {}, "complex"),
        (-rod(12)[1], {}, "negative mass or stiffness"),
        (rod(12)[1], {"outputs": [13]}, "`outputs` has the DoF 13, but the model's are 1 to 12"),
        (rod(12)[1], {"inputs": [1, 40]}, "`inputs` has the DoF 40"),
        (rod(12)[1], {"dofs": ["1+X"]}, "labels 1 DoFs, but the matrices have 12"),
        (rod(12)[1], {"dofs": {1: "1+X", 2: "1-X"}}, "Two DoFs have the label 1\\+X"),
        (rod(12)[1], {"dofs": {1: "1+X"}}, "no label for the DoF 2"),
        (rod(12)[1], {"dofs": {1: "tip"}}, "label 'tip'"),
        (rod(12)[1], {"mass": "objects.npz"}, "objects.npz: .* never loaded"),
        (rod(12)[1], {"mass": "two.npz"}, "two.npz: .*\\(A, B\\).* two.npz:M"),
        (rod(12)[1], {"mass": "wrong.npz"}, "wrong.npz: It is truncated"),
    ],
)
def test_bad_models_are_refused(files, matrix, changes, cause):
    io.mmwrite("bad.mtx", matrix)
    np.savez("objects.npz", M=np.array([rod(12)[0]], object))
    np.savez("two.npz", A=np.eye(12), B=np.eye(12))
    indices = {"indices": np.arange(12) * 1000, "indptr": np.arange(13)}
    np.savez("wrong.npz", format=b"csc", shape=(12, 12), data=np.ones(12), **indices)
    with pytest.raises(InputError, match=cause):
        frfs(**files | {"stiffness": "bad.mtx"} | changes)
