"""Draws the performance profile of Dolan and Moré as SVG."""

import math
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 400, 70, 600, 20, 340
# Two of Okabe and Ito's colours, which colour-blind readers can tell apart, with dashes as well.
STYLES = [("#0072B2", "none"), ("#D55E00", "7 4")]


def text(x: float, y: float, words: str, extra: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {extra}>{escape(words)}</text>'


def line(points: list[tuple[float, float]], colour: str, extra: str = "") -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" {extra}/>'


def draw(times: dict[str, list[float]]) -> str:
    """For each solver, the share of problems that it solves within a factor of the fastest.

    `times` has one time for each problem, which is infinite if the solver did not finish. With one
    solver there is no factor, so the axis is its time in milliseconds.
    """
    alone = len(times) == 1
    units = [1e-3 if alone else min(each) for each in zip(*times.values())]
    ratios = {
        solver: sorted(max(1.0, time / unit) for time, unit in zip(each, units) if time < math.inf)
        for solver, each in times.items()
    }
    decades = max(1, math.ceil(math.log10(max(max(each, default=1.0) for each in ratios.values()))))

    def place(ratio: float, share: float) -> tuple[float, float]:
        return LEFT + (RIGHT - LEFT) * math.log10(ratio) / decades, BOTTOM - (BOTTOM - TOP) * share

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for decade in range(decades + 1):
        parts.append(line([place(10**decade, 0), place(10**decade, 1)], "#ddd"))
        parts.append(text(place(10**decade, 0)[0], BOTTOM + 20, f"{10**decade:,}"))
    for percent in range(0, 101, 20):
        parts.append(line([place(1, percent / 100), place(10**decades, percent / 100)], "#ddd"))
        parts.append(
            text(LEFT - 8, place(1, percent / 100)[1] + 5, f"{percent}%", 'text-anchor="end"')
        )
    axis = "CPU time in milliseconds" if alone else "CPU time over that of the faster solver"
    parts.append(text((LEFT + RIGHT) / 2, BOTTOM + 46, axis))
    turned = 'text-anchor="middle" transform="rotate(-90)"'
    parts.append(text(-(TOP + BOTTOM) / 2, 18, f"Share of {len(units)} problems solved", turned))
    for index, (solver, each) in enumerate(ratios.items()):
        steps = [
            place(ratio, (count + rise) / len(units))
            for count, ratio in enumerate(each)
            for rise in (0, 1)
        ]
        steps.append(place(10**decades, len(each) / len(units)))
        colour, dashes = STYLES[index % len(STYLES)]
        style, y = f'stroke-width="2.5" stroke-dasharray="{dashes}"', BOTTOM - 50 + 22 * index
        parts += [
            line(steps, colour, style),
            line([(RIGHT - 150, y), (RIGHT - 115, y)], colour, style),
        ]
        parts.append(text(RIGHT - 105, y + 5, solver, ""))
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14"'
    return f"<svg {frame}>\n" + "\n".join(parts) + "\n</svg>\n"
