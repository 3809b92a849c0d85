"""A frame to scale with its supports and loads, and its mechanisms deflected."""

import cmath
from collections.abc import Mapping

from relcore.drawings.canvas import Canvas, Drawing, Point, shortened
from relcore.result import Result
from relcore.structural.frame import Frame
from relcore.structural.frame.statics import Statics

_MOST_LABELLED = 40


def _places(frame: Frame, width: float, height: float) -> tuple[dict[str, Point], float]:
    xs, ys = [node.x for node in frame.nodes], [node.y for node in frame.nodes]
    scale = 1 / max((max(xs) - min(xs)) / width, (max(ys) - min(ys)) / height)
    return {node.name: complex(node.x - min(xs), min(ys) - node.y) * scale for node in frame.nodes}, scale


def draw(frame: Frame, results: Mapping[str, Result]) -> Drawing:
    canvas, (places, _) = Canvas(), _places(frame, 380, 360)
    statics, labelled = Statics.of(frame, 2), len(frame.members) <= _MOST_LABELLED
    means = dict(zip(statics.formulas, statics.at_mean, strict=True))
    for member in frame.members:
        a, b = places[member.from_], places[member.to]
        along = (b - a) / abs(b - a)
        canvas.line(a, b, style="thick")
        for end, released in ((a + 7 * along, member.from_release), (b - 7 * along, member.to_release)):
            if released:
                canvas.circle(end, 3.6)
        if labelled:
            upright = abs(along.imag) > 0.7
            canvas.label(
                (a + b) / 2 + (7 if upright else 11j),
                shortened(member.plastic_moment, 10),
                "soft",
                "start" if upright else "middle",
            )
        if member.uniform_load:
            count, upward = max(int(abs(b - a) / 16), 2), means[member.uniform_load] < 0
            for foot in (a + (b - a) * (k + 0.5) / count for k in range(count)):
                canvas.line(foot - 14j, foot - 3j, style="warm thin")
                canvas.arrowhead(foot - (14j if upward else 3j), -1j if upward else 1j, "warm", 4)
            canvas.label((a + b) / 2 - 21j, shortened(member.uniform_load, 12) * labelled, "warm")
    _supports(canvas, frame, places, 1.0)
    for name, at in places.items() if labelled else ():
        canvas.label(at - 6 + 10j, shortened(name, 8), "faint", "end")
    for load in frame.loads:
        for text, direction in ((load.fx, 1), (load.fy, -1j)):
            if text:
                _force(canvas, places[load.node], -direction if means[text] < 0 else direction, text)
        if load.moment:
            _moment(canvas, places[load.node], -1 if means[load.moment] < 0 else 1, load.moment)
    return canvas.finish("To scale. Loads point the way of their mean.")


def _force(canvas: Canvas, at: Point, direction: complex, text: str) -> None:
    canvas.line(at - 42 * direction, at - 6 * direction, style="warm")
    canvas.arrowhead(at - 4 * direction, direction, "warm")
    anchor = {1: "end", -1: "start"}.get(direction, "middle")  # type: ignore[call-overload]
    canvas.label(
        at - (46 if anchor != "middle" else 51) * direction,
        shortened(text.removeprefix("-") if text[1:].isalnum() else text, 14),
        "warm",
        anchor,
    )


def _moment(canvas: Canvas, at: Point, sense: int, text: str) -> None:
    arc = [at + cmath.rect(17, -sense * (k / 4 - 0.6)) for k in range(17)]
    canvas.line(*arc, style="warm")
    canvas.arrowhead(arc[-1], arc[-1] - arc[-2], "warm", 7)
    canvas.label(at - 27j, shortened(text, 14), "warm")


def _supports(canvas: Canvas, frame: Frame, places: dict[str, Point], size: float) -> None:
    neighbour = {m.from_: m.to for m in frame.members} | {m.to: m.from_ for m in frame.members}
    for node in (node for node in frame.nodes if node.support):
        at, down = places[node.name], 1j * size
        if node.support == "fixed":
            away = at - places[neighbour[node.name]]
            down = size * (
                away.real / abs(away.real) if abs(away.real) > 3 * abs(away.imag) else 1j if away.imag > 0 else -1j
            )
        else:
            canvas.line(at, at + (14 + 8j) * down, at + (14 - 8j) * down, style="paper", closed=True)
            at += (19 if node.support == "roller" else 14) * down
        canvas.line(at + 13j * down, at - 13j * down)
        for k in range(-10, 14, 5):
            canvas.line(at - k * 1j * down, at + (5 - (k - 4) * 1j) * down, style="soft thin")


def mechanisms(frame: Frame, result: Result) -> list[Drawing]:
    (places, _), members = _places(frame, 230, 210), {member.name: member for member in frame.members}
    table, drawings = result.tables["mechanisms"].set_index("name"), []
    shortest = min(abs(places[member.to] - places[member.from_]) for member in frame.members)
    for name, shape in result.tables["shapes"].groupby("mechanism", sort=False):
        canvas, moves = Canvas(), shape["dx"] - 1j * shape["dy"]
        shape = shape.assign(
            moved=moves / moves.abs().max() * min(max(shortest / 3, 12), 26) if moves.abs().max() > 1e-9 else 0j
        )
        for member in frame.members:
            canvas.line(places[member.from_], places[member.to], style="soft thin dashed")
        _supports(canvas, frame, places, 0.6)
        hinges = []
        for member_name, rows in shape.groupby("member", sort=False):
            a, b = places[members[str(member_name)].from_], places[members[str(member_name)].to]
            points = [a + (b - a) * along + moved for along, moved in zip(rows["along"], rows["moved"], strict=True)]
            canvas.line(*points, style="accent")
            inward = [points[1] - points[0], *[0j] * (len(points) - 2), points[-2] - points[-1]]
            hinges += [
                p + 5 * way / (abs(way) or 1)
                for p, way, hinge in zip(points, inward, rows["hinge"], strict=True)
                if hinge
            ]
        for at in hinges:
            canvas.circle(at, 3.2, "solid bad")
        beta = f", β = {table['beta'][str(name)]:.3f}" if "beta" in table else ""
        drawings.append(canvas.finish(f"Mechanism {name!s}{beta}"))
    return drawings
