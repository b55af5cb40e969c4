"""A synthetic trial that is hard to fit on a page, and a font for its Japanese label."""

import pandas as pd
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from reportgen.analysis.quantiles.reflection import TABLE_6

PROTOCOL = "XY-" + "WM" * 45
LABELS = [
    "Placebo",
    ("Investigational product 200 mg twice daily with standard of care; " * 4)[:200].strip(),
    "W" * 60,
    "ARM_D_HIGH_DOSE_WITHOUT_ANY_SPACE_AT_WHICH_TO_BREAK_THE_LINE_0123456789",
    "≥ 65 years, HbA₁c ≤ 7%",
    "日本",
]
STUDY = f"""
[report]
title = "{"A long title of a trial in many words " * 5}{"X" * 90}"
sponsor = "Example Sponsor {"Y" * 100}"
protocol = "{PROTOCOL}"
cutoff = 2024-06-30
status = "final"
paper = "a4"
numbering = "14.2.1"
fonts = ["boxes.ttf"]

[data]
file = "{"a-long-file-name" * 7}.csv"

[[analysis]]
title = "{"Time to the first of several events " * 4}{"Z" * 70}"
time = "time"
event = "event"
group = "arm"
reference = "Placebo"
at = [4]
quantiles = [0.5]
methods = {["greenwood-log-log", "su-wei", *TABLE_6]}
coverage_replicates = 100
"""


def crowded_study(folder):
    rows = [
        (label, time + shift / 4, time != 3)
        for shift, label in enumerate(LABELS)
        for time in range(1, 7)
    ]
    data = pd.DataFrame(rows, columns=["arm", "time", "event"])
    data.to_csv(folder / f"{'a-long-file-name' * 7}.csv", index=False)
    box_font("日本").save(folder / "boxes.ttf")
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    return folder / "study.toml"


def box_font(characters):
    """Each character is a filled square, and so is the space, which every font must have."""
    characters += " "
    names = [".notdef", *(f"uni{ord(each):04X}" for each in characters)]
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    for point in ((100, 700), (900, 700), (900, 0)):
        pen.lineTo(point)
    pen.closePath()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict(zip(map(ord, characters), names[1:], strict=True)))
    builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Boxes", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    return builder.font
