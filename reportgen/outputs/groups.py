"""The groups of an analysis, as tables and figures name them."""

from reportgen.analysis.stored import View
from reportgen.load.subjects import ALL
from reportgen.text.numbers import count


def group_name(view: View, group: str) -> str:
    """The label to print, which differs only for an analysis without groups."""
    return "All subjects" if view.settings.group is None and group == ALL else group


def reference(view: View) -> str:
    return view.settings.reference or view.groups[0]


def compared(view: View) -> list[str]:
    return [group for group in view.groups if group != reference(view)]


def group_label(view: View, group: str) -> str:
    """A bare code such as 1 reads better with its column: `Drug 1`."""
    return f"{view.settings.group} {group}" if len(group) < 3 and view.settings.group else group


def against(view: View, group: str) -> str:
    return f"{group_label(view, group)} against {group_label(view, reference(view))}"


def with_size(view: View, group: str, between: str = "\n") -> str:
    """A column's head: `Placebo (N = 21)`."""
    subjects = view.result("subjects", group=group, given="").estimate
    return f"{group_name(view, group)}{between}(N\u00a0=\u00a0{count(subjects)})"
