"""The process that answers LibreOffice: one line of JSON in, one line out, until input ends.

A request is [name, arguments]. The reply is {"value": ...} or {"refusal": message}.
"""

import json
import os
import sys
from typing import Any

from xlreserve.errors import ReserveError
from xlreserve.functions import FUNCTIONS


def answer(name: str, arguments: list[Any]) -> dict[str, Any]:
    """Call a registered function. The name is only ever a key of the registry."""
    if name not in FUNCTIONS:
        return {"refusal": f"This release has no {name}. Run: xlreserve install --libreoffice"}
    try:
        return {"value": FUNCTIONS[name].call(*arguments)}
    except ReserveError as error:
        return {"refusal": str(error)}
    except Exception as error:
        return {"refusal": f"A fault in xlreserve stopped {name}: {error!r}. Please report it."}


def main() -> None:
    # Replies get a descriptor of their own, so that a library that prints cannot corrupt them.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="ascii")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    for line in sys.stdin.buffer:
        print(json.dumps(answer(*json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
