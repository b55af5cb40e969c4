"""What all settings share: strict keys, and the forms in which a value may be typed."""

from datetime import date
from numbers import Real
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from reportgen.study.limits import check_entries, check_number


class Settings(BaseModel):
    """Frozen settings. Each key's description is its entry in the manual."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _within_limits(
        cls, value: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        check_entries(str(info.field_name), value)
        checked = read(value)
        check_number(str(info.field_name), checked)
        return checked


class TypedFloat(float):
    """A number that remembers how it was typed, so that the label 14.10 does not become 14.1."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = str(text)
        return number


def _as_text(value: Any) -> Any:
    if isinstance(value, TypedFloat):
        return value.text
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, Real | date) else value


def _as_list(value: Any) -> Any:
    if hasattr(value, "tolist"):  # an array from the Python interface
        value = value.tolist()
    return value if isinstance(value, list | tuple | range) else [value]


T = TypeVar("T")

# A value of a data column: `reference = 0` and `reference = "0"` mean the same.
Label = Annotated[str, BeforeValidator(_as_text)]
# A list whose brackets may be left off when it has one item.
Several = Annotated[tuple[T, ...], BeforeValidator(_as_list)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Time = Annotated[float, Field(ge=0)]
