"""The viewer as a user meets it, in headless Chromium with no network."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from helpers import modal_frfs, with_noise
from playwright.sync_api import expect, sync_playwright

import prank
from prank.display.viewer import content

pytestmark = pytest.mark.slow
HOSTILE = (
    "</script><script>window.ran = 1</script>",
    '<img src=x onerror="window.ran = 1">',
    '<a href="javascript:window.ran = 1">%{x} &amp; $x$ {{plotly}}</a>',
    "plain",
)
QUIET = "gpu quic background-networking component-update sync"


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("There is no chromium on the PATH. On Debian: apt-get install chromium")
    with sync_playwright() as driver:
        flags = [f"--disable-{each}" for each in QUIET.split()]
        yield driver.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def opened(browser, tmp_path):
    context = browser.new_context(offline=True, viewport={"width": 1366, "height": 768})
    page, faults = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or faults.append(sent))

    def open_page(html):
        (tmp_path / "view.html").write_text(html, "utf-8")
        page.goto((tmp_path / "view.html").as_uri())
        page.frames[-1].wait_for_selector("body[data-ready]")
        return page

    yield open_page
    assert [frame.evaluate("window.ran") for frame in page.frames] == [None] * len(page.frames)
    assert not faults
    context.close()


@pytest.fixture(scope="module")
def case():
    frfs = modal_frfs(4, 3, 401)
    frfs[2, 1] += 15 / (1 + 1j * (np.arange(401) - 50))
    outputs = tuple(prank.Channel(name, unit=HOSTILE[1]) for name in HOSTILE)
    dataset = prank.Dataset(with_noise(frfs, 0.3), np.arange(401) * 2.0, outputs)
    dataset = replace(dataset, coherence=np.linspace(0, 1, 401))
    harmful = prank.denoise(dataset, "prf", prf=prank.Rank(3))
    return dataset, harmful, prank.denoise(dataset, "adaptive")


def pixel(page, plot, hertz, down=0.5, area="xy"):
    """Where a frequency lies on the screen, at a share of an area's height."""
    box = page.locator(f"#{plot} .nsewdrag[data-subplot={area}]").bounding_box()
    low, high = band(page, plot)
    return box["x"] + box["width"] * (hertz - low) / (high - low), box["y"] + down * box["height"]


def band(page, plot):
    return page.evaluate(f"document.getElementById('{plot}').layout.xaxis.range")


def curves(page, plot="response"):
    return page.evaluate(
        f"Object.fromEntries(document.getElementById('{plot}').data.map(t => [t.name, t.y]))"
    )


def title(page):
    return page.locator("#response .gtitle")


def test_select_zoom_and_read_a_value(opened, case):
    dataset, _, ours = case
    page = opened(prank.view(*case, title=HOSTILE[0]).html)
    expect(page.locator("h1")).to_have_text(HOSTILE[0])
    page.select_option("#label", label="plain / 2")
    expect(title(page)).to_contain_text("plain / 2")

    page.mouse.move(*pixel(page, "response", 199))
    page.mouse.down()
    page.mouse.move(*pixel(page, "response", 301), steps=5)
    page.mouse.up()
    page.wait_for_function("document.getElementById('overview').layout.xaxis.range[0] > 0")
    assert band(page, "response") == band(page, "overview") == pytest.approx([199, 301], abs=1.5)
    inside = np.searchsorted(dataset.abscissa, band(page, "response"))
    assert np.allclose(curves(page, "nyquist")["Raw"], dataset.data[3, 1, slice(*inside)].imag)

    page.mouse.move(*pixel(page, "response", 240), steps=3)
    hover = page.locator("#response .hoverlayer")
    expect(hover).to_contain_text(f"Raw : {abs(dataset.data[3, 1, 120]):#.5g}")
    expect(hover).to_contain_text(f"Adaptive : {abs(ours.data[3, 1, 120]):#.5g}")
    expect(hover).to_contain_text("Coherence : 0.300")

    page.get_by_text("Whole band").click()
    page.wait_for_function("document.getElementById('response').layout.xaxis.range[1] == 800")


def test_the_keys_the_overview_and_the_order_reach_each_label_as_text(opened, case):
    dataset = case[0]
    page = opened(prank.view(*case).html)
    for label in (*dataset.labels[1:], dataset.labels[0]):
        page.keyboard.press("ArrowRight")
        expect(title(page)).to_contain_text(label)
    page.mouse.click(*pixel(page, "overview", 400, down=4.5 / 12))
    expect(title(page)).to_contain_text(dataset.labels[4])
    page.locator("#switches").get_by_label("PRF").check()
    page.select_option("#method", label="PRF")
    page.check("#worst")
    expect(title(page)).to_have_text(f"{dataset.label(2, 1)} (shaded where suspect)")
    assert page.locator("#overview .scatterlayer .point").count() > 0
    assert page.locator("img, a:not([href='#']), svg a").count() == 0


def test_each_curve_can_be_switched(opened, case):
    dataset, harmful, ours = case
    page = opened(prank.view(*case).html)
    upper = np.abs(ours.data[0, 0]) + 2 * ours.uncertainty[0, 0]
    assert np.allclose(curves(page)["Uncertainty"], upper, rtol=1e-5)
    page.locator("#switches").get_by_label("PRF").check()
    page.get_by_label("Removed part").check()
    taken = np.abs(dataset.data - harmful.data)[0, 0]
    assert np.allclose(curves(page)["Removed by PRF"], taken, atol=1e-4)
    for switch, name in (("uncertainties", "Uncertainty"), ("Raw", "Raw"), ("PRF", "PRF")):
        assert name in curves(page)
        page.locator("#switches").get_by_label(switch).uncheck()
        assert name not in curves(page)


def test_the_plots_make_room_for_the_warnings(opened, case):
    page = opened(prank.view(*case).html)
    before = page.locator("#response .main-svg").first.get_attribute("height")
    page.click("summary")
    expect(page.locator("#warnings")).to_contain_text("prf: Peaks have changed")
    expect(page.locator("#response .main-svg").first).not_to_have_attribute("height", before)


def test_a_thinned_page_works_inside_a_notebook(opened, case, monkeypatch):
    monkeypatch.setattr(content, "MOST_BYTES", 40_000)
    frame = opened(prank.view(*case)._repr_html_()).frames[-1]
    expect(frame.locator("#note")).to_contain_text("Thinned")
    assert max(curves(frame)["Raw"]) == pytest.approx(np.abs(case[0].data[0, 0]).max())


def test_raw_data_alone_with_a_dead_channel(opened):
    page = opened(prank.view(modal_frfs(2, 1) * [[[0]], [[1]]]).html)
    assert set(curves(page)["Raw"]) == {None}
    assert page.locator("#switches label").all_inner_texts() == [" Raw", " Unwrap the phase"]


def test_it_opens_on_the_advised_result_and_a_place_is_a_link(opened, case):
    page = opened(prank.view(*case).html)
    assert {"Raw", "Adaptive"} == {"Raw", "PRF", "Adaptive"} & set(curves(page))
    expect(page.locator("#method")).to_have_value("Adaptive")
    page = opened(prank.view(*case[:2]).html)
    page.locator("#verdict a").last.click()
    expect(title(page)).to_contain_text(HOSTILE[2][:9])
    low, high = band(page, "response")
    assert 30 < low < 100 < high < 170


def test_the_0_hz_line_sets_no_range_and_the_phase_unwraps(opened):
    frf = np.exp(-0.3j * np.arange(200))
    frf[0] = 1e6
    page = opened(prank.view(frf).html)
    assert max(map(abs, curves(page, "nyquist")["Raw"])) <= 1
    assert page.evaluate("document.getElementById('response').layout.yaxis.range[1]") < 1
    page.get_by_label("Unwrap the phase").check()
    assert curves(page)["Raw, phase"][-1] == pytest.approx(np.degrees(-0.3 * 199))


def test_wild_raw_values_do_not_shrink_the_circles_of_the_result(opened):
    clean = prank.Dataset(np.exp(-0.3j * np.arange(200))[None, None], np.arange(200.0))
    wild = replace(clean, data=clean.data * np.where(np.arange(200) == 5, 100, 1))
    page = opened(prank.view(wild, clean).html)
    height = "document.getElementById('nyquist').layout.yaxis.range"
    assert 2 < np.ptp(page.evaluate(height)) < 4
    page.locator("#switches input").nth(1).uncheck()
    assert np.ptp(page.evaluate(height)) > 99
