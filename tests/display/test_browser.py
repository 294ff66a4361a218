"""The viewer as a user meets it, in headless Chromium with no network."""

import re
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pytest
from browsing import band, curves, pixel, sizes_in_view, switched_on, title
from click.testing import CliRunner
from helpers import modal_frfs, with_noise
from playwright.sync_api import expect

import prank
from prank.cli import main
from prank.display.viewer import packing

pytestmark = pytest.mark.slow
HOSTILE = (
    "</script><script>window.ran = 1</script>",
    '<img src=x onerror="window.ran = 1">',
    '<a href="javascript:window.ran = 1">%{x} &amp; $x$ {{plotly}}</a>',
    "plain",
)
WORDS_AROUND = """link => {
  const parts = [...link.parentNode.childNodes], k = parts.indexOf(link);
  return [parts.slice(0, k), parts.slice(k + 1)].map(side => side.map(p => p.textContent).join(""));
}"""
KEEP_SAVED_FIGURE = """() => {
  const save = Plotly.downloadImage;
  Plotly.downloadImage = (figure, options) => save((window.saved = figure), options);
}"""
# The parts of the page that cover each other, and the titles that leave their plot.
OVERLAPS = """() => {
  const seen = (css) => [...document.querySelectorAll(css)].filter(e => e.checkVisibility());
  const box = (e) => e.getBoundingClientRect(), faults = [];
  const parts = seen("header, nav label, nav button, details, .plot, .scrolls, #motion, canvas, figcaption, footer");
  for (const [k, a] of parts.entries()) for (const b of parts.slice(0, k)) {
    const shared = (from, to) => Math.min(box(a)[to], box(b)[to]) - Math.max(box(a)[from], box(b)[from]);
    if (shared("left", "right") > 1 && shared("top", "bottom") > 1) faults.push([a.outerHTML.slice(0, 50), b.outerHTML.slice(0, 50)]);
  }
  for (const text of seen(".gtitle, .xtitle, .ytitle, .y2title")) {
    const [own, plot] = [box(text), box(text.closest(".plot"))];
    if (own.left < plot.left - 2 || own.right > plot.right + 2 || own.top < plot.top - 2 || own.bottom > plot.bottom + 2) faults.push(text.textContent);
  }
  return faults;
}"""  # noqa: E501


@pytest.fixture(scope="module")
def case():
    frfs = modal_frfs(4, 3, 401)
    frfs[2, 1] += 15 / (1 + 1j * (np.arange(401) - 50))
    outputs = tuple(prank.Channel(name, unit=HOSTILE[1]) for name in HOSTILE)
    dataset = prank.Dataset(with_noise(frfs, 0.3), np.arange(401) * 2.0, outputs)
    dataset = replace(dataset, coherence=np.linspace(0, 1, 401))
    harmful = prank.denoise(dataset, "prf", prf=prank.Rank(3))
    return dataset, harmful, prank.denoise(dataset, "adaptive")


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
    pointer = page.locator("#pointers i").first.bounding_box()
    assert pointer["y"] < pixel(page, "overview", 0, down=4.5 / 12)[1] < pointer["y"] + 10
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
    monkeypatch.setattr(packing, "MOST_BYTES", 40_000)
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
    page.locator("#switches input").nth(1).check()
    height = "document.getElementById('nyquist').layout.yaxis.range"
    assert 2 < np.ptp(page.evaluate(height)) < 4
    page.locator("#switches input").nth(1).uncheck()
    assert np.ptp(page.evaluate(height)) > 99


def test_every_link_on_the_dam_shows_the_response_the_result_and_the_place(opened, public_data):
    dam = prank.read(public_data / "dam/dam0.unv")
    results = {"hip": prank.denoise(dam, "hip"), "adaptive": prank.denoise(dam, "adaptive")}
    results["prf"] = prank.denoise(dam, "prf", prf=prank.Rank(3))
    names = {"hip": "HiP", "adaptive": "Adaptive", "prf": "PRF"}
    followed = 0
    for methods in (["hip", "adaptive", "prf"], ["hip"]):
        page = opened(prank.view(dam, *(results[each] for each in methods)).html)
        page.click("summary")
        for link in page.locator("#verdict a, #warnings a").all():
            # What to expect is read from the words, as a user would.
            before, after = link.evaluate(WORDS_AROUND)
            method = re.match(r"(?:.*Check )?(\w+)", before)[1]
            page.locator("#switches").get_by_label(names[method]).uncheck()
            page.keyboard.press("ArrowRight")
            link.click()
            label = title(page).text_content().removesuffix(" (shaded where suspect)")
            if named := re.match(r" in (?:the responses? )?(\S+ / [^\s,.]+)", after):
                assert label == named[1]
            assert {"Raw", names[method]} <= set(switched_on(page)) & set(curves(page))
            (low, high), (least, most) = band(page, "response"), sizes_in_view(page)
            for hertz in map(float, re.findall(r"[\d.]+", link.inner_text())):
                assert low - 1e-3 <= hertz <= high + 1e-3
                place = (*dam.pairs[dam.labels.index(label)], round(hertz / dam.step))
                for size in np.abs([dam.data[place], results[method].data[place]]):
                    assert size == 0 or least < size < most
            followed += 1
    assert followed > 20


def test_a_link_finds_its_response_whatever_the_labels_and_the_order(opened, case, tmp_path):
    dataset, harmful, _ = case
    alike = replace(dataset, outputs=("7 Hz", "same", "same", "same"))
    for data, filtered in ((alike, alike), (alike, alike.data), (alike.data, alike)):
        page = opened(prank.view(data, prank.denoise(filtered, "prf", prf=prank.Rank(3))).html)
        page.click("summary")
        page.locator("#warnings a").first.click()
        assert np.allclose(curves(page)["Raw"], np.abs(dataset.data[2, 1]))
        assert np.mean(band(page, "response")) == pytest.approx(100 if data is alike else 50, abs=3)
    stored = replace(dataset, data=harmful.data, metadata={"warnings": harmful.warnings})
    prank.write(tmp_path / "stored.npz", stored)
    turned = replace(dataset, data=dataset.data[::-1], outputs=dataset.outputs[::-1])
    page = opened(prank.view(turned, prank.read(tmp_path / "stored.npz")).html)
    page.click("summary")
    page.locator("#warnings a").first.click()
    assert np.allclose(curves(page)["Raw"], np.abs(dataset.data[2, 1]))


def test_the_command_opens_on_the_raw_data_if_that_is_advised(opened, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", prank.Dataset(with_noise(modal_frfs(), 0.05), np.arange(301)))
    line = "filter in.npz -o out.npz -m prf --prf 1 --plot out.html"
    assert "the raw data" in CliRunner().invoke(main, line.split()).output
    page = opened((tmp_path / "out.html").read_text("utf-8"))
    assert switched_on(page) == ["Raw"]
    assert set(curves(page)) == {"Raw", "Raw, phase"}
    expect(page.locator("#method")).to_have_value("Raw")


def test_unwrapped_phases_lie_together_where_they_agree(opened):
    lines = np.arange(200.0)
    clean = prank.Dataset(np.exp(-0.3j * lines)[None, None], lines)
    further_turns = np.exp(2j * np.pi * np.clip((lines - 50) / 10, 0, 3))
    page = opened(prank.view(replace(clean, data=clean.data * further_turns), clean).html)
    page.locator("#switches input").nth(1).check()
    page.get_by_label("Unwrap the phase").check()
    for name in ("Raw", "the filter"):
        assert np.allclose(curves(page)[f"{name}, phase"][80:], np.degrees(-0.3 * lines[80:]))


@pytest.mark.parametrize("in_a_frame", [False, True])
def test_going_back_undoes_a_link(opened, case, in_a_frame):
    view = prank.view(*case)
    page = opened(view._repr_html_() if in_a_frame else view.html).frames[-1]
    page.select_option("#label", label="plain / 2")
    page.click("summary")
    page.locator("#warnings a").first.click()
    assert "PRF" in curves(page)
    page.evaluate("history.back()")
    expect(title(page)).to_have_text("plain / 2")
    expect(page.locator("#label :checked")).to_have_text("plain / 2")
    assert band(page, "response") == [0, 800]
    assert "PRF" not in {*curves(page), *switched_on(page)}


def test_the_controls_agree_with_the_plot_after_another_page(opened, case):
    page = opened(prank.view(*case).html)
    page.check("#worst")
    page.select_option("#method", label="PRF")
    page.get_by_label("Removed part").check()
    page.goto("about:blank")
    page.go_back()
    page.wait_for_selector("body[data-ready]")
    expect(title(page)).to_contain_text(page.locator("#label :checked").inner_text())
    expect(page.locator("#overview .y2title")).to_have_text(page.input_value("#method"))
    assert ("Removed part" in switched_on(page)) == ("Removed by Adaptive" in curves(page))


@pytest.mark.parametrize("plot", ["response", "nyquist"])
def test_a_saved_picture_has_a_legend_and_the_name_of_the_response(opened, case, plot):
    page = opened(prank.view(*case, title="Run 7").html)
    page.select_option("#label", label="plain / 2")
    page.evaluate(KEEP_SAVED_FIGURE)
    page.hover(f"#{plot}")
    with page.expect_download() as download:
        page.locator(f"#{plot} .modebar-btn").click()
    assert download.value.suggested_filename == f"{plot}_Run_7_plain_2.png"
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    picture = unquote(page.evaluate("Plotly.toImage(window.saved, {format: 'svg'})"))
    assert re.findall(r'class="legendtext"[^>]*>([^<]*)', picture).count("Adaptive") == 1
    assert ">Raw<" in picture
    assert ">Run 7: plain / 2<" in picture


@pytest.mark.parametrize("size", [(683, 467), (1024, 700), (1366, 768)])
def test_nothing_overlaps_with_long_labels_and_the_warnings_open(opened, case, size):
    names = [f"{k} {'very long name ' * 15}{k}" for k in range(4)]
    long = replace(case[0], outputs=tuple(prank.Channel(n, unit="unit " * 20) for n in names))
    result = prank.denoise(long, "prf", prf=prank.Rank(3))
    page = opened(prank.view(long, result, title="t" * 300, modes=prank.modes(long)).html)
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.click("summary")
    for tab in page.locator("#tabs button:visible").all():
        tab.click()
        page.wait_for_function("byId('response').layout.height == byId('response').clientHeight")
        assert page.evaluate(OVERLAPS) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= size[0]
        assert page.locator("#response").bounding_box()["height"] >= 400


def test_the_curves_of_the_dam_fill_the_plot(opened, public_data):
    dam = prank.read(public_data / "dam/dam0.unv")
    page = opened(prank.view(dam, prank.denoise(dam, "adaptive")).html)
    for pair in dam.pairs:
        sizes = np.abs(dam.data[pair][2:])
        assert "Adaptive" in curves(page)
        assert np.ptp(np.log(sizes[sizes > 0])) > 0.7 * np.ptp(np.log(sizes_in_view(page)))
        page.keyboard.press("ArrowRight")


@pytest.mark.parametrize("decades", [0.01, 0.5, 1.5, 5, 25])
def test_each_tick_of_the_magnitude_states_its_value(opened, decades):
    page = opened(prank.view(3e-6 * np.logspace(0, decades, 50) + 0j).html)
    ticks = page.locator("#response .ytick text").all_text_contents()
    values = page.evaluate("byId('response').layout.yaxis.tickvals")
    assert 3 <= len(ticks) <= 12
    for text, value in zip(ticks, values, strict=True):
        factor, _, power = text.replace("−", "-").partition("10\u200b")
        stated = float(factor.rstrip("×") or 1) * 10 ** int(power.strip("\u200b") or 0)
        assert stated == pytest.approx(value, rel=1e-6, abs=0)


def test_the_arrow_keys_step_after_a_click_on_any_control(opened, case):
    page = opened(prank.view(*case).html)
    for step, control in enumerate(
        ("#method", "#label", "#whole", "#switches input", "summary"), 1
    ):
        page.locator(control).first.focus()
        page.keyboard.press("ArrowRight")
        expect(title(page)).to_contain_text(case[0].labels[step])
        expect(page.locator("#method")).to_have_value("Adaptive")
    page.focus("#method")
    page.keyboard.press("ArrowUp")
    expect(page.locator("#overview .y2title")).to_have_text("PRF")
