#!/usr/bin/env python3
"""Plot the probabilities of some queries against a constant of the model, as SVG."""
import argparse
import json
import subprocess
import sys
from html import escape
from pathlib import Path
from typing import Any

LEFT, TOP, WIDTH, HEIGHT = 60, 20, 440, 280
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def measure(options: argparse.Namespace, value: int) -> dict[str, Any]:
    """The results by query, with every constant set to the value."""
    command = [options.dtac, "check", options.model, "--json", "--epsilon", "0.02"]
    command += [f"-D{name}={value}" for name in options.constants]
    command += [f"--only={name}" for name in options.queries]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{run.stdout}")
    return {query["name"]: query for query in json.loads(run.stdout)["queries"]}


def draw(options: argparse.Namespace, results: dict[int, dict[str, Any]]) -> str:
    def x(value: int) -> float:
        return LEFT + WIDTH * (value - 0.5) / len(results)

    def y(probability: float) -> float:
        return TOP + HEIGHT * (1 - probability)

    def text(left: float, top: float, words: object, anchor: str = "middle", fill: str = "black") -> str:
        return f'<text x="{left:.0f}" y="{top:.0f}" text-anchor="{anchor}" fill="{fill}">{escape(str(words))}</text>'

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for fifth in range(6):
        parts.append(f'<path d="M{LEFT},{y(fifth / 5):.0f}h{WIDTH}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y(fifth / 5) + 4, f"{fifth / 5:.1f}", "end"))
    parts.append(f'<path d="M{LEFT},{TOP}v{HEIGHT}h{WIDTH}" stroke="black" fill="none"/>')
    parts += [text(x(value), y(0) + 18, value) for value in results]
    parts.append(text(LEFT + WIDTH / 2, y(0) + 40, " and ".join(options.constants)))
    parts.append(f'<g transform="rotate(-90)">{text(-y(0.5), 18, "probability")}</g>')
    for position, name in enumerate(options.queries):
        colour = COLOURS[position % len(COLOURS)]
        line = " ".join(f"{x(value):.1f},{y(row[name]['estimate']):.1f}" for value, row in results.items())
        parts.append(f'<polyline points="{line}" stroke="{colour}" stroke-width="2" fill="none"/>')
        for value, row in results.items():
            low, high = row[name]["interval"]
            parts.append(f'<path d="M{x(value):.1f},{y(low):.1f}V{y(high):.1f}" stroke="{colour}" stroke-width="3"/>')
        parts.append(text(LEFT + WIDTH + 12, TOP + 20 * (position + 1), name, "start", colour))
    size = f'width="{LEFT + WIDTH + 170}" height="{TOP + HEIGHT + 52}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("--dtac", default="dtac")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--constants", nargs="+", required=True)
    parser.add_argument("--to", type=int, required=True, help="the constants go from 1 to this")
    parser.add_argument("--queries", nargs="+", required=True)
    options = parser.parse_args()
    results = {value: measure(options, value) for value in range(1, options.to + 1)}
    options.output.write_text(draw(options, results))


if __name__ == "__main__":
    main()
