"""The results, for a terminal, a CI server and a browser."""

from html import escape
from xml.etree import ElementTree

from strikebook.certify.checks import Check, Result, Verdict

_STYLE = """body{font:15px/1.5 system-ui,sans-serif;max-width:72rem;margin:2rem auto;padding:0 1rem}
td{padding:.2rem .8rem .2rem 0;vertical-align:top}pre{white-space:pre-wrap;overflow-wrap:anywhere;
background:#8881;padding:.6rem}.PASS{color:#17803d}.FAIL{color:#d02020}.SKIP{color:#777}
.WARN{color:#b06000}"""
_WARNED = "Cboe would have refused these. With --strict they fail the suite."
_CAVEAT = "A rehearsal for Cboe's own certification, not a substitute for it."


def printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def summary(result: Result) -> str:
    skipped = sum(check.verdict is Verdict.SKIPPED for check in result.checks)
    graded, rest = len(result.checks) - skipped, f" ({skipped} more not tested)" * bool(skipped)
    if result.failures:
        return f"{result.suite}: FAILED {len(result.failures)} of {graded} checks{rest}"
    return (
        f"{result.suite}: passed all {graded} checks{rest}"
        if graded
        else f"{result.suite}: not tested"
    )


def as_text(result: Result) -> str:
    lines = []
    for check in result.checks:
        why = f": {check.finding}" if check.verdict is Verdict.SKIPPED else ""
        lines.append(f"  {check.verdict}  {check.name}{why}")
        if check.verdict is Verdict.FAILED:
            lines += [f"        {line}" for line in result.explain(check)]
    lines += [f"  WARN  {each}" for each in result.warnings]
    lines += [f"        {_WARNED}"] * bool(result.warnings)
    return printable("\n".join([*lines, f"{summary(result)}, in {result.seconds:.1f} s", ""]))


def as_junit(results: list[Result]) -> str:
    root = ElementTree.Element("testsuites", _counts([c for r in results for c in r.checks]))
    for result in results:
        name = printable(result.suite)
        suite = ElementTree.SubElement(
            root, "testsuite", _counts(result.checks), name=name, time=f"{result.seconds:.3f}"
        )
        for check in result.checks:
            case = ElementTree.SubElement(
                suite, "testcase", classname=name, name=printable(check.name)
            )
            if check.verdict is Verdict.FAILED:
                failure = ElementTree.SubElement(case, "failure", message=printable(check.finding))
                failure.text = printable("\n".join(result.explain(check)))
            elif check.verdict is Verdict.SKIPPED:
                ElementTree.SubElement(case, "skipped", message=printable(check.finding))
        if result.warnings:
            warned = "\n".join([*result.warnings, _WARNED])
            ElementTree.SubElement(suite, "system-err").text = printable(warned)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _counts(checks: list[Check]) -> dict[str, str]:
    verdicts = [check.verdict for check in checks]
    failures, skipped = (str(verdicts.count(e)) for e in (Verdict.FAILED, Verdict.SKIPPED))
    return {"tests": str(len(checks)), "failures": failures, "errors": "0", "skipped": skipped}


def as_html(results: list[Result]) -> str:
    def text(*lines: str) -> str:
        return escape(printable("\n".join(lines)))

    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        "<title>Strikebook certification</title>",
        f"<style>{_STYLE}</style><h1>Strikebook certification</h1><p>{text(_CAVEAT)}</p>",
    ]
    for result in results:
        parts.append(f"<h2>{text(summary(result))}</h2><table>")
        for check in result.checks:
            has_failed = check.verdict is Verdict.FAILED
            words = check.finding if check.verdict is Verdict.SKIPPED else check.ask
            body = f"<pre>{text(*result.explain(check))}</pre>" if has_failed else text(words)
            verdict = f'<td class="{check.verdict}"><b>{check.verdict}</b></td>'
            parts.append(f"<tr>{verdict}<td>{text(check.name)}</td><td>{body}</td></tr>")
        for warning in result.warnings:
            parts.append(
                f'<tr><td class="WARN"><b>WARN</b></td><td>strict</td><td>{text(warning)}</td></tr>'
            )
        parts.append("</table>")
    return "\n".join([*parts, "</html>", ""])
