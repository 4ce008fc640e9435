"""The ratios to the peers as bars on a logarithmic scale."""

import math
from html import escape

from bench import Ratio

WIDTH, LEFT, RIGHT, TOP, ROW = 900, 380, 840, 64, 38
AHEAD, BEHIND, INK, FAINT = "#2b6cb0", "#c53030", "#1a202c", "#66707f"


def text(x: float, y: float, words: str, anchor: str = "start", colour: str = INK) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(words)}</text>'


def upright(x: float, top: float, bottom: float, colour: str, width: int = 1) -> str:
    return f'<path d="M{x:.1f} {top}V{bottom}" stroke="{colour}" stroke-width="{width}"/>'


def draw(ratios: list[Ratio], setting: str) -> str:
    values = [1, 2, *(row.value for row in ratios), *(row.target or 1 for row in ratios)]
    low, high = min(values), max(values)

    def x(value: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(value / low) / math.log(high / low)

    bottom = TOP + ROW * len(ratios)
    parts = [
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 24, "The peer's figure divided by Batten's. Black marks are targets."),
        text(16, 42, setting, colour=FAINT),
    ]
    for tick in (step * 10.0**power for power in range(-2, 5) for step in (1, 2, 5)):
        if low <= tick <= high:
            parts.append(upright(x(tick), TOP, bottom, FAINT if tick == 1 else "#e2e8f0"))
            parts.append(text(x(tick), bottom + 18, f"{tick:g}×", "middle", FAINT))
    for i, row in enumerate(ratios):
        y = TOP + ROW * i
        start, end = sorted((x(1), x(row.value)))
        colour = AHEAD if row.value >= 1 else BEHIND
        parts += [
            text(LEFT - 10, y + 16, row.work, "end"),
            text(LEFT - 10, y + 31, row.peer, "end", FAINT),
            f'<path d="M{start:.1f} {y + 19}H{end:.1f}" stroke="{colour}" stroke-width="18"/>',
            text(max(end, x(row.target or 1)) + 6, y + 23, f"{row.value:.3g}×"),
        ]
        if row.target:
            parts.append(upright(x(row.target), y + 6, y + 32, INK, 2))
    size = f'viewBox="0 0 {WIDTH} {bottom + 30}" font-family="sans-serif" font-size="12"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
