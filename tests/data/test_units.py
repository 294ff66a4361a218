import pytest

from prank.data.units import conversion


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [
        ("g", "m/s²", 9.80665),
        ("(g)/lbf", "(m/s^2)/N", 2.2046226),
        ("m/s2/N", "1/kg", 1),
        ("m/(s**2·N)", "mm s^-2/kN", 1e6),
        ("in/sec", "MM/S", 25.4),
        ("Nm", "N*mm", 1000),
        ("nm", "µm", 1e-3),
        ("mV", "Volts", 1e-3),
        ("EU", "EU", 1),
    ],
)
def test_known_factors(old, new, factor):
    assert conversion(old, new) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("old", "new"), [("g", "m/s"), ("V", "N"), ("EU", "g"), ("(m", "m"), ("m)", "m"), ("", "m")]
)
def test_other_quantities_and_unknown_words_have_no_factor(old, new):
    assert conversion(old, new) is None
