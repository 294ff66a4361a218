"""Matrices as finite element programs write them."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from prank import InputError
from prank.models import files_of_model, lowest_modes, model_frfs, modes

SPELLINGS = [
    "{:.17e}".format,
    "{:+.17E}".format,
    lambda value: f"{value:.17E}".replace("E", "D"),
    lambda value: f"{value:.17e}".replace(".", ","),
]
PARTS = {"both": lambda matrix: matrix, "lower": np.tril, "upper": np.triu}
LAYOUTS = ["general", "symmetric", "array", "abaqus", "abaqus coordinates"]


def text_of(matrix, layout, part, spelt):
    entries = [(i + 1, j + 1, spelt(v)) for (i, j), v in np.ndenumerate(PARTS[part](matrix)) if v]
    size, plain = len(matrix), [f"{i} {j} {v} " for i, j, v in entries]
    if layout == "abaqus":  # two directions at each node
        keyed = ((*divmod(i + 1, 2), *divmod(j + 1, 2), v) for i, j, v in entries)
        return [f"{a},{b + 1}, {c},{d + 1}, {v.replace(',', '.')}" for a, b, c, d, v in keyed]
    if layout == "array":
        values = map(spelt, PARTS[part](matrix).T.ravel())
        return ["%%MatrixMarket matrix array real general", f"{size} {size}", *values]
    header = [
        f"%%MatrixMarket matrix coordinate real {layout}",
        "% ü",
        f"{size} {size} {len(plain)}",
    ]
    return plain if layout == "abaqus coordinates" else header + plain


def frfs(**system):
    system = {"max_hz": 60, "lines": 31} | system
    return model_frfs(system, {key: Path(name) for key, name in files_of_model(system).items()})


@given(
    st.integers(0, 999),
    st.sampled_from(LAYOUTS),
    st.sampled_from(list(PARTS)),
    st.sampled_from(SPELLINGS),
    st.booleans(),
)
def test_each_layout_and_spelling_gives_the_direct_inverse(
    tmp_path, seed, layout, part, spelt, by_modes
):
    rng, size = np.random.default_rng(seed), 8
    links = np.eye(size) - np.eye(size, k=1)
    stiffness = links.T * rng.uniform(1e4, 5e4, size) @ links
    shares = rng.normal(size=(size, size - 3))
    shares[-1] = 0  # a singular mass, with a last DoF that has none
    mass = shares @ shares.T
    supported = stiffness + np.diag(1e36 * np.eye(size)[0])
    system = {"modes": size} if by_modes else {}
    for role, matrix in {"mass": mass, "stiffness": supported, "damping": 3 * mass}.items():
        system[role] = str(path := tmp_path / f"{role}.txt")
        path.write_bytes("\r\n".join(text_of(matrix, layout, part, spelt)).encode("cp1252"))
    found = frfs(**system, outputs=list(range(2, size + 1)))
    omega = 2 * np.pi * found.abscissa[:, None, None]
    exact = np.linalg.inv((stiffness + (3j * omega - omega**2) * mass)[:, 1:, 1:])
    np.testing.assert_allclose(found.data.T, exact, atol=1e-7 * np.abs(exact).max())
    assert found.outputs[0].label == ("1+Y" if layout == "abaqus" else "2")


def test_a_dof_with_no_mass_keeps_its_static_flexibility():
    found = frfs(mass=[[1, 0], [0, 0]], stiffness=[[2e4, -1e4], [-1e4, 1e4]], damping=0.01)
    assert found.data[1, 1, 0] == pytest.approx(2e-4)


def test_ansys_table_gives_the_nodes_and_directions(tmp_path):
    (path := tmp_path / "K.mapping").write_text("Matrix Eqn  Node  DOF\n 1  2  UX\n 2  2  ROTZ\n")
    unit = np.eye(2).tolist()
    found = frfs(mass=unit, stiffness=unit, damping=0.01, dofs=str(path))
    assert [each.label for each in found.outputs] == ["2+X", "2+RZ"]


def test_a_failed_solve_is_an_error(monkeypatch):
    matrix = sparse.diags_array(np.arange(1.0, 100), format="csc")
    monkeypatch.setattr(modes, "eigsh", lambda *_, **__: (np.ones(3), np.ones((99, 3))))
    with pytest.raises(np.linalg.LinAlgError, match="do not solve"):
        lowest_modes(matrix, sparse.eye_array(99, format="csc"), 3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1\n", "truncated"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1x\n", "1x"),
        ("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n", "limit"),
        ("1 2000000000 1.0\n", "limit"),
        ("2.5 1.5 1\n1.5 2.5 1\n1 1 2\n", "plain table"),
        ("", "not known"),
    ],
)
def test_bad_text_is_refused(tmp_path, text, cause):
    (path := tmp_path / "K.mtx").write_text(text)
    with pytest.raises(InputError, match=f"K.mtx: .*{cause}"):
        frfs(mass=str(path), stiffness=str(path), damping=0.01)
