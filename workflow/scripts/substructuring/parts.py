"""Two free bars of finite elements, and their assembly, each as matrices in the bars' modes."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, eigvals, null_space
from scipy.spatial.transform import Rotation

from prank.models import receptance
from workflow.scripts.common.results import Settings
from workflow.scripts.profile.solid import Solid

RIGID_MODES = 6
JOINT = slice(0, 6)  # three translations and three rotations; then come two triaxial sensors
SENSORS = np.array([[0.45, 1, 1], [0.9, 0, 1]])  # as shares of the bar's size
FACE = np.array([[0, y, z] for y in (0, 0.5, 1) for z in (0, 0.5, 1)])  # of the joined end


@dataclass(frozen=True)
class Model:
    """Mass, damping and stiffness (modes, modes), and the `shapes` (12, modes) at the DoFs.

    `hit` are the shapes where the impacts land when they miss.
    """

    mass: np.ndarray
    damping: np.ndarray
    stiffness: np.ndarray
    shapes: np.ndarray
    hit: np.ndarray

    def accelerance(self, hertz: np.ndarray, misplaced: bool = False) -> np.ndarray:
        omega = 2 * np.pi * hertz
        modal = np.moveaxis(receptance(self.mass, self.damping, self.stiffness, omega), 2, 0)
        forced = self.hit if misplaced else self.shapes
        return -(omega**2) * np.moveaxis(self.shapes @ modal @ forced.T, 0, 2)

    def poles(self) -> np.ndarray:
        """In rad/s by rising frequency, with those of the rigid body near 0."""
        zero, one = np.zeros_like(self.mass), np.eye(len(self.mass))
        lower = -np.linalg.solve(self.mass, np.hstack([self.stiffness, self.damping]))
        found = eigvals(np.vstack([np.hstack([zero, one]), lower]))
        return np.array(sorted(found[found.imag > 0], key=abs))


def bar(part: Settings, settings: Settings, turn: np.ndarray) -> Model:
    """`turn` (3, 3) takes the bar's own axes to those of the assembly."""
    size = np.array(part["size"])
    solid = Solid.box(size.tolist(), settings["elements"], **settings["material"])
    natural, modes = solid.modes(settings["modes"])
    natural[:RIGID_MODES] = 0
    # The joint moves as the rigid motion that fits its face best: a virtual point.
    arms = (FACE - [0, 0.5, 0.5]) * size
    rigid = np.vstack([np.hstack([np.eye(3), np.cross(arm, np.eye(3))]) for arm in arms])

    def shapes_at(offset: float) -> np.ndarray:
        face, sensors = (
            solid.at(points * size + [offset, 0, 0], modes).reshape(-1, len(natural))
            for points in (FACE, SENSORS)
        )
        return block_diag(*[turn] * 4) @ np.vstack([np.linalg.pinv(rigid) @ face, sensors])

    shapes = shapes_at(0)
    # A dashpot to the ground at the last sensor makes the damping non-proportional.
    damping = (
        np.diag(2 * settings["damping"] * natural) + part["dashpot"] * shapes[-3:].T @ shapes[-3:]
    )
    return Model(
        np.eye(len(natural)), damping, np.diag(natural**2), shapes, shapes_at(settings["miss"])
    )


def assembled(first: Model, second: Model) -> Model:
    """At the first part's DoFs. It inverts no FRF, so it is an independent truth."""
    allowed = null_space(np.hstack([first.shapes[JOINT], -second.shapes[JOINT]]))
    matrices = (
        allowed.T @ block_diag(getattr(first, name), getattr(second, name)) @ allowed
        for name in ("mass", "damping", "stiffness")
    )
    mass, damping, stiffness = matrices
    own = allowed[: len(first.mass)]
    return Model(mass, damping, stiffness, first.shapes @ own, first.hit @ own)


def models(settings: Settings) -> tuple[Model, Model, Model]:
    """The two parts and their assembly. They meet at an angle, which couples all six directions."""
    turn = Rotation.from_euler("xyz", settings["angles"], degrees=True).as_matrix()
    first, second = (
        bar(settings["first"], settings, np.eye(3)),
        bar(settings["second"], settings, turn),
    )
    return first, second, assembled(first, second)
