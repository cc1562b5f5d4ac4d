"""Writes the manual's generated pages: `python -m tests.support.reference`."""

import ast
import inspect
from collections import defaultdict
from pathlib import Path

import strikebook
from exchange.model import rules
from gateways.boe import codes, objections
from gateways.boe.reports.receipts import QUOTE_RESULTS
from gateways.boe.requests import quotes, resets
from strikebook import testing
from tests.support import message_table

ROOT = Path(__file__).parents[2]
_CODES = """\
# Codes

Every code that the exchange gives for a reject, a cancel or a restatement, with its causes. A
rule's paragraph is in brackets. This page is written from the code by `make generate`.

## Reason codes

A reject or a cancel has one of these letters: in BOE as its reason field, and in FIX at the start
of Text (58). A reject's text names the cause. Those that only `strict` gives are [listed with
it](editions.md#what-strict-refuses).
"""
_BY_THE_GATEWAY = {
    codes.ADMIN: [
        "The port does not take this message, or the feature is not built",
        "The EFID is not the firm's, or not allowed on this port",
        "Too many duplicative orders in a row, or no DROP session where the port needs one",
        "The order's RiskReset is not valid, or not allowed",
    ],
    codes.RATE_EXCEEDED: [
        "Over the port's `rate_limit`",
        "Too many identical mass cancels in a second",
    ],
    codes.SIZE_EXCEEDED: ["OrderQty is over the port's `max_order_size`"],
    codes.UNKNOWN_ORDER: [
        "No live order has this OrigClOrdID and EFID",
        "A mass cancel came overnight, in the 2026 edition",
    ],
    codes.UNKNOWN_SYMBOL: [
        "The series, strategy or RiskRoot is not listed, or not on this port's unit"
    ],
    codes.INVALID: ["A field is missing or not valid, or does not go with another"],
    codes.MARKET_ACCESS: ["The order is worth more than the port's `max_order_value`"],
    codes.TOO_MANY_ORDERS: ["The port has its `max_open_orders` already"],
    codes.DURING_REPLAY: ["The request came before Replay Complete"],
}
_PYTHON = """\
# Python API

These classes are the whole of the public API, and the other packages in the distribution are
internal. [Connecting](connecting.md#from-python) and [the pytest guide](pytest.md) show them in
use. This page is written from the code by `make generate`.
"""


def _table(causes):
    rows = [
        f"| {'' if index else f'`{code}`' if code.strip() else 'a space'} | {cause} |\n"
        for code in sorted(causes)
        for index, cause in enumerate(dict.fromkeys(causes[code]))
    ]
    return "\n| Code | Cause |\n|---|---|\n" + "".join(rows)


def _by_code(pairs):
    causes = defaultdict(list)
    for code, cause in pairs:
        causes[code].append(str(cause).replace("[", "\\["))
    return causes


def _raised_in(module, names):
    """Each call's one-letter code and its text, where both are written out."""
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names:
            texts = [each for each in map(_words, node.args) if each]
            if len(texts) == 2:
                yield sorted(texts, key=len)


def _words(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(
            getattr(e, "value", "") if isinstance(e, ast.Constant) else "..." for e in node.values
        )
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def codes_page():
    known = [each for each in vars(rules).values() if isinstance(each, rules.Rule)]
    own = [(code, cause) for code, causes in _BY_THE_GATEWAY.items() for cause in causes]
    own += [(codes.REASON_CODES[e.reason], e) for e in known if e.reason in codes.REASON_CODES]
    restated = [
        (codes.RESTATEMENT_CODES[e.reason], e) for e in known if e.reason in codes.RESTATEMENT_CODES
    ]
    subreasons = [(code, rule) for rule, code in codes.SUBREASON_CODES.items()]
    subreasons += [(objections.MAKER_ACCOUNT.subreason, objections.MAKER_ACCOUNT.text)]
    results = [(code, rule) for rule, code in QUOTE_RESULTS.items()]
    results += [("O", f"{rules.QUOTE_UNKNOWN}. In the 2019 edition, BOE v2 gives `U`")]
    updates = [*_raised_in(quotes, ("_require", "QuoteRefusalError"))]
    updates += [("F", "The port is not a bulk port"), ("n", "A quote is over `max_order_value`")]
    updates += [("a", "Anything else, such as the rate limit or a lost DROP session")]
    answers = [("Y", "It was done"), ("U", "The RiskRoot is not traded on this port")]
    answers += _raised_in(resets, ("ResetRefusalError",))
    sections = {
        "Subreasons": subreasons,
        "Restatement reasons": restated,
        "The result of each quote": results,
        "Why a whole Quote Update is rejected": updates,
        "The result of a risk reset": answers,
    }
    rest = [f"\n## {title}\n{_table(_by_code(pairs))}" for title, pairs in sections.items()]
    return _CODES + _table(_by_code(own)) + "".join(rest)


def _described(node, name):
    keyword = "async " * isinstance(node, ast.AsyncFunctionDef)
    arguments = ast.unparse(node.args).removeprefix("self").removeprefix(", ")
    result = f" -> {ast.unparse(node.returns)}" * (node.name != "__init__")
    is_property = any(getattr(each, "id", "") == "property" for each in node.decorator_list)
    called = name if is_property else f"{keyword}{name}({arguments})"
    return f"\n```python\n{called}{result}\n```\n" + _prose(node)


def _prose(node):
    return f"\n{text}\n" if (text := ast.get_docstring(node)) else ""


def _class(title, kind):
    bases = [each for each in kind.__mro__ if each.__module__.startswith("strikebook")]
    nodes = [ast.parse(inspect.getsource(each)).body[0] for each in bases]
    members = [member for node in nodes for member in node.body]
    text = f"\n## {title}\n{_prose(nodes[0])}"
    if fields := [
        ast.unparse(e) for e in members if isinstance(e, ast.AnnAssign) and e.target.id[0] != "_"
    ]:
        text += "\n```python\n" + "\n".join(fields) + "\n```\n"
    methods = {}
    for each in members:
        if isinstance(each, (ast.FunctionDef, ast.AsyncFunctionDef)):
            methods.setdefault(kind.__name__ if each.name == "__init__" else each.name, each)
    return text + "".join(
        _described(node, name) for name, node in methods.items() if name[0] != "_"
    )


def python_page():
    classes = [
        (f"{e.__name__}.{name}", getattr(e, name))
        for e in (strikebook, testing)
        for name in e.__all__
    ]
    return _PYTHON + "".join(_class(*each) for each in classes)


PAGES = {"messages.md": message_table.page, "reference.md": codes_page, "python.md": python_page}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (ROOT / "docs" / page).write_text(write())
