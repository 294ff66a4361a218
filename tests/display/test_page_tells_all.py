"""The page says all that the terminal does, and leads to the right response."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from browsing import band, curves, pixel, switched_on, title
from click.testing import CliRunner
from helpers import modal_frfs, with_noise
from PIL import Image
from playwright.sync_api import expect

import prank
from prank.cli import main

pytestmark = pytest.mark.slow
DATA = prank.Dataset(with_noise(modal_frfs(6, 1), 0.3), np.arange(301))
NO_CALLS_HOME = """user_pref("network.proxy.type", 1);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
"""


@pytest.fixture
def run(opened, tmp_path, monkeypatch):
    """Run a command that writes p.html, and return what it printed and the open page."""
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", DATA)

    def command(line):
        done = CliRunner().invoke(main, line)
        assert done.exit_code == 0, done.output
        return done.output, opened((tmp_path / "p.html").read_text("utf-8"))

    return command


@pytest.mark.parametrize(
    "command",
    [
        "filter bare.npy -o o.npz --plot",
        "modes bare.npy --frequency 33 --frequency 90 --plot",
        "view bare.npy -o",
    ],
)
def test_every_warning_of_the_terminal_is_on_the_page(run, tmp_path, command):
    np.save(tmp_path / "bare.npy", DATA.data)
    printed, page = run(f"{command} p.html")
    told = [line[9:] for line in printed.splitlines() if line.startswith("Warning: ")]
    assert told
    assert all(each in page.locator("#warnings").text_content() for each in told)


def test_a_result_in_uff_says_that_it_has_lost_its_warnings(run):
    run("filter in.npz -o o.uff -m hip --plot p.html")
    _, page = run("view in.npz --result o.uff -o p.html")
    expect(page.locator("#warnings")).to_contain_text("does not keep the filter's warnings")


def test_the_modes_of_a_named_filter_come_with_its_verdict(run):
    printed, page = run("modes in.npz -m hip --plot p.html")
    verdict = str(prank.judge(DATA, prank.denoise(DATA, "hip"))).partition(".")[0]
    assert verdict in printed
    expect(page.locator("#verdict")).to_contain_text(verdict)


def test_a_fit_that_holds_more_than_the_named_modes_says_so(run):
    _, page = run("modes in.npz --frequency 90 --frequency 255 --plot p.html")
    expect(page.locator("#warnings")).to_contain_text("The modal fit also holds 1 more")


def test_worst_first_goes_by_each_responses_own_change(opened):
    factors = np.array([0.5, 0.3, 0.55, 0.1, 0.45, 0.2])
    data = DATA.data.copy()
    data[:, 0, 85:96] *= factors[:, None]
    page = opened(prank.view(DATA, prank.denoise(DATA, lambda *_: data)).html)
    page.check("#worst")
    assert len(switched_on(page)) == 2
    for number, row in enumerate(np.argsort(factors)[:3], 1):
        assert page.evaluate("state.row") == row
        expect(page.locator("#count")).to_have_text(f"{number} of 6")
        page.keyboard.press("ArrowRight")


def test_an_unexplained_band_leads_to_the_response_that_fits_worst(opened):
    found = prank.modes(DATA)
    found.synthesis[4, 0, 80:100] = 0
    page = opened(prank.view(DATA, modes=replace(found, unexplained=((85, 95),))).html)
    page.select_option("#label", index=0)
    page.locator("#unexplained a").click()
    expect(title(page)).to_contain_text(DATA.labels[4])
    assert "Modal fit" in curves(page)


def test_a_mode_chosen_in_the_mac_is_in_view_and_marked_and_both_can_be_saved(opened):
    many = prank.Dataset(with_noise(modal_frfs(6, 1, 1501, 20), 0.01), np.arange(1501))
    found = prank.modes(many)
    page = opened(
        prank.view(many, title="Run 7", modes=replace(found, notes=("a",) * len(found))).html
    )
    page.set_viewport_size({"width": 1024, "height": 700})
    page.get_by_role("button", name="MAC").click()
    page.keyboard.press("ArrowUp")
    expect(last := page.locator("#mac tbody th").last).to_be_in_viewport()
    assert last.inner_text().endswith("*")
    for tab, button in (("MAC", "#saveMac"), ("Modes", "#saveShape")):
        page.get_by_role("button", name=tab, exact=True).click()
        with page.expect_download() as download:
            page.click(button)
        assert "Run_7" in download.value.suggested_filename
    expect(page.locator("#modes tbody tr").last).to_be_in_viewport()


def test_a_zoom_between_two_lines_and_a_double_click_keep_their_sense(opened):
    page = opened(prank.view(DATA).html)
    page.evaluate("Plotly.relayout('response', {'xaxis.range[0]': 90.2, 'xaxis.range[1]': 90.6})")
    assert band(page, "response") == [90, 91]
    page.mouse.dblclick(*pixel(page, "overview", 90.5, down=0.9), delay=50)
    page.wait_for_function("state.band[1] == 300")
    assert page.evaluate("state.row") == 0


def test_firefox_draws_the_page(tmp_path):
    if not (firefox := shutil.which("firefox-esr")):
        pytest.skip("There is no firefox-esr on the PATH. On Debian: apt-get install firefox-esr")
    prank.view(DATA, prank.denoise(DATA), modes=prank.modes(DATA)).save(page := tmp_path / "p.html")
    (tmp_path / "user.js").write_text(NO_CALLS_HOME)
    flags = ["--headless", "--offline", "--profile", tmp_path, "--screenshot", tmp_path / "s.png"]
    subprocess.run(
        [firefox, *flags, page.as_uri()], check=True, timeout=120, env={"HOME": tmp_path}
    )
    pixels = np.asarray(Image.open(tmp_path / "s.png").convert("RGB"), int)
    left, right = np.array_split(pixels[len(pixels) // 2 :], 2, axis=1)
    assert np.sum(np.abs(left - [0x33, 0x22, 0x88]).max(axis=2) < 40) > 100  # the shape
    assert np.sum(np.ptp(right, axis=2) > 80) > 300  # the curves of the phase
