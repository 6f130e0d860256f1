"""Every worksheet function as an xlwings function: `udfs.RESERVE_QUANTILE(cells, 0.995)`.

A range is a list of rows, a blank is None, an error cell is its text, and a refusal is a
ReserveError. The standard xlwings add-in can import this module with "Import Functions".
"""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import xlwings

from xlreserve.functions import FUNCTIONS
from xlreserve.functions.registry import Function
from xlreserve.hosts.excel import CATEGORY
from xlreserve.hosts.excel.conversion import CellsConverter


def _exposed(function: Function) -> Callable[..., Any]:
    call = function.call

    def udf(*args: Any, **kwargs: Any) -> Any:
        return call(*args, **kwargs)

    # xlwings would take any type annotation for the name of a converter.
    parameters = inspect.signature(call).parameters.values()
    vars(udf)["__signature__"] = inspect.Signature(
        [parameter.replace(annotation=inspect.Parameter.empty) for parameter in parameters]
    )
    udf.__annotations__ = {}
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = f"{function.summary}\n\n{function.details}".strip()
    # A parameter that takes any number of arguments has the help of the first of them.
    for parameter, argument in zip(parameters, function.arguments, strict=False):
        xlwings.arg(parameter.name, CellsConverter, doc=argument.help)(udf)
    return xlwings.func(category=CATEGORY)(udf)


__all__ = list(FUNCTIONS)
globals().update({name: _exposed(function) for name, function in FUNCTIONS.items()})

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
