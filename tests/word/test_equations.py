import re
from collections import Counter
from html import unescape

import pytest
from latex2mathml.converter import convert

from reportgen.analysis.registry import METHODS, PROCEDURES
from reportgen.writers.word.equations import equation


def outline(latex):
    """The equation's structure, such as f(num(a)den(b))."""
    xml = re.sub(r"<(\w:\w+Pr)>.*?</\1>|</?m:(r|t|oMath|oMathPara)\b[^>]*>", "", equation(latex))
    xml = re.sub(r"</[^>]*>", ")", re.sub(r"<m:(\w+)>", r"\1(", re.sub(r"<[^>]*/>", "", xml)))
    return "".join(xml.split())


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a}{\sqrt{b}}", "f(num(a)den(rad(e(b))))"),
        (r"(a - (b))^2", "sSup(e(d(e(a−d(e(b)))))sup(2))"),
        (r"\hat S_1^2", "sSubSup(e(acc(e(S)))sub(1)sup(2))"),
        (r"\sum_i (a + b) c + 1", "nary(sub(i)sup()e(d(e(a+b))c))+1"),
        (r"S(t | x) |W(x)|", "Sd(e(t|x))d(e(Wd(e(x))))"),
        (r"\min_t W < 1", "limLow(e(min)lim(t))W&lt;1"),
    ],
)
def test_structure(latex, expected):
    assert outline(latex) == expected


def test_no_formula_of_the_registry_loses_a_symbol():
    def symbols(xml):
        text = unescape(re.sub(r"<[^>]*>", "", xml))
        return Counter(each for each in text if each.isalnum() or each in "+−±=≤≥/,")

    formulas = [
        latex
        for each in (*METHODS, *[theory for each in PROCEDURES.values() for theory in each.theory])
        for latex in each.formulas
    ]
    assert len(formulas) > 40
    for latex in formulas:
        assert symbols(equation(latex)) == symbols(convert(latex)), latex
