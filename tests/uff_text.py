"""Data sets 58 laid out from the specification, independently of our writer."""

import numpy as np

VALUES = np.array([1 + 2j, -3.5 + 0.25j, 4e-9 - 1j, 7 + 0j, -2 - 2j])


def header(
    dof=(1, 3), reference=(1, 3), kind=4, layout=(5, 5, 1), title="FRF", unit="m/s2", step=2.0
):
    ends = "".join(f" {'NONE':10}{node:10d}{way:4d}" for node, way in (dof, reference))
    axes = (
        (18, "Hz") if kind != 1 else (17, "s"),
        (13 if unit == "N" else 12, unit),
        (13, "N"),
        (0, "NONE"),
    )
    return [
        title,
        *["NONE"] * 4,
        f"{kind:5d}{0:10d}{0:5d}{0:10d}{ends}",
        "".join(f"{each:10d}" for each in layout) + f"{0:13.5E}{step:13.5E}{0:13.5E}",
        *(f"{code:10d}    0    0    0 {'NONE':20} {name:20}" for code, name in axes),
    ]


def ascii_set(values=VALUES, abscissa=None, number="{:13.5E}", **options):
    columns = [values.real, values.imag] if np.iscomplexobj(values) else [values]
    layout = (5 if len(columns) == 2 else 2, len(values), int(abscissa is None))
    numbers = np.column_stack(columns if abscissa is None else [abscissa, *columns]).ravel()
    rows = ["".join(map(number.format, numbers[k : k + 6])) for k in range(0, len(numbers), 6)]
    return "\n".join(["    -1", "    58", *header(layout=layout, **options), *rows, "    -1", ""])


def binary_set(dtype="<c8", after=b"", **options):
    payload = VALUES.astype(dtype).tobytes()
    flags = f"    58b{1 + (dtype[0] == '>'):6d}{2:6d}{11:12d}{len(payload):12d}"
    lines = ["    -1", flags, *header(layout=(5 + dtype.endswith("16"), 5, 1), **options), ""]
    return "\r\n".join(lines).encode() + payload + after + b"    -1\r\n"
