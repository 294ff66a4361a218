"""From a high-speed recording to displacements and FRFs. It needs the extra `workflow`."""

from .frfs import Hit, accelerometer_frfs, camera_frfs
from .tracking import read_displacements, track
