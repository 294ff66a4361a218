"""Ways to read the viewer in a browser."""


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


def sizes_in_view(page):
    """The range of the magnitude's axis."""
    return [10**each for each in page.evaluate("byId('response').layout.yaxis.range")]


def switched_on(page):
    return [
        each.strip() for each in page.locator("#switches label:has(:checked)").all_inner_texts()
    ]
