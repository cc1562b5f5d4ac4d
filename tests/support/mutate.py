"""`make mutate`: breaks the rules one line at a time, and counts the breaks that tests notice.

Usage: mutate [--quick] [--sample N] [--seed N] [PATH...]. Exits with 1 if under 90% are noticed.

A break is a moved boundary, a lost condition or a lost call; mutmut and Cosmic Ray make neither of
the last two. Each runs in a fork of one pytest process: first the tests that reach its line, and
then those that sweep everything.
"""

import argparse
import ast
import copy
import importlib
import inspect
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from pathlib import Path
from random import Random
from types import CodeType

import pytest
from _pytest.runner import runtestprotocol

FOLDERS = [f"exchange/{name}" for name in ("simple", "complex", "auctions", "risk", "trading")]
SWEEPING = ("test_work.py", "test_dense_sessions.py")
LEFT_OUT = "tests/exchange/test_random_sessions.py"  # too slow to run for each survivor
GOAL = 0.9
_MOVED = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}


def _breaks(node):
    """Each way to break one node: its kind, and what takes the node's place."""
    if isinstance(node, ast.Compare):
        for index, operator in enumerate(node.ops):
            if type(operator) in _MOVED:
                moved = copy.copy(node)
                moved.ops = [*node.ops[:index], _MOVED[type(operator)](), *node.ops[index + 1 :]]
                yield "moved boundary", moved
    elif isinstance(node, ast.BoolOp):
        for index in range(len(node.values)):
            rest = node.values[:index] + node.values[index + 1 :]
            yield "lost condition", rest[0] if len(rest) == 1 else ast.BoolOp(node.op, rest)
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        is_setup = ast.unparse(node).startswith("super().__init__")  # some run on import
        yield from [] if is_setup else [("lost call", ast.Pass())]


class Mutant:
    def __init__(self, path, names, function, node, kind, replacement):
        self.path, self._names, self._function = path, names, function
        self._node, self._kind, self._replacement = node, kind, replacement
        self.lines = range(node.lineno, node.end_lineno + 1)

    def __str__(self):
        change = f"{ast.unparse(self._node)}  ->  {ast.unparse(self._replacement)}"
        return f"{self.path}:{self._node.lineno}: {self._kind}: {change}"

    def install(self):
        """Gives the live function the broken code, so that whatever has imported it is affected."""
        mutant, tree = self, self._function

        class Swap(ast.NodeTransformer):
            def visit(self, node):
                return mutant._replacement if node is mutant._node else self.generic_visit(node)

        needs_class = "super()" in ast.unparse(
            tree
        )  # which the new code must still be able to take
        Swap().visit(tree)
        tree.body += ast.parse("__class__").body if needs_class else []
        for name in reversed(self._names[:-1]):
            outer = ast.parse(f"class {name}: pass").body[0]
            outer.body, tree = [tree], outer
        module = ast.fix_missing_locations(ast.Module([tree], []))
        code = compile(module, str(self.path), "exec")
        target = importlib.import_module(".".join(self.path.with_suffix("").parts))
        for name in self._names:
            code = next(e for e in code.co_consts if isinstance(e, CodeType) and e.co_name == name)
            target = inspect.getattr_static(target, name)
        inspect.unwrap(getattr(target, "fget", target)).__code__ = code


def _mutants(path, body, names=()):
    for each in body:
        if isinstance(each, ast.ClassDef):
            yield from _mutants(path, each.body, (*names, each.name))
        elif isinstance(each, ast.FunctionDef):
            for node in ast.walk(each):
                for kind, replacement in _breaks(node):
                    yield Mutant(path, (*names, each.name), each, node, kind, replacement)


class Run:
    """A pytest plugin, which takes over once the tests are collected."""

    def __init__(self, mutants, is_quick):
        self._mutants, self._is_quick, self.survivors = mutants, is_quick, []
        self._reach = defaultdict(set)  # the tests that run each line
        self._seconds = {}

    def _learn(self, item):
        files = {str(mutant.path.resolve()): mutant.path for mutant in self._mutants}

        def trace(frame, event, arg):
            path = files.get(frame.f_code.co_filename)
            if path is not None:
                self._reach[path, frame.f_lineno].add(item)
                return trace
            return None

        started = time.perf_counter()
        sys.settrace(trace)
        passes = _passes(item)
        sys.settrace(None)
        self._seconds[item] = time.perf_counter() - started
        if not passes:
            pytest.exit(f"{item.nodeid} fails with nothing broken", 2)

    def _start(self, mutant, sweeping):
        if child := os.fork():
            return child
        status = 2
        try:
            resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))  # a broken loop may never end
            mutant.install()
            reaching = set().union(*(self._reach[mutant.path, line] for line in mutant.lines))
            status = 1
            for item in [*sorted(reaching, key=self._seconds.get), *sweeping]:
                signal.alarm(5 + int(self._seconds.get(item, 20)))
                if not _passes(item):
                    break
            else:
                status = 0
        finally:
            os._exit(status)

    def pytest_runtestloop(self, session):
        sweeping = [item for item in session.items if item.path.name in SWEEPING]
        for item in session.items:
            if item not in sweeping:
                self._learn(item)
        sweeping = [] if self._is_quick else sweeping
        running, waiting = {}, self._mutants[::-1]
        while waiting or running:
            if waiting and len(running) < os.cpu_count():
                running[self._start(waiting[-1], sweeping)] = waiting[-1]
                waiting.pop()
                continue
            child, status = os.wait()
            mutant, code = running.pop(child), os.waitstatus_to_exitcode(status)
            if code == 2:
                pytest.exit(f"could not make the break at {mutant}", 2)
            if code == 0:
                self.survivors.append(mutant)
                print(mutant, flush=True)
        return True


def _passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def main():
    parser = argparse.ArgumentParser("mutate", description=__doc__)
    parser.add_argument("paths", nargs="*", default=FOLDERS, metavar="PATH")
    parser.add_argument("--quick", action="store_true", help="leave out the tests that sweep")
    parser.add_argument("--sample", type=int, help="try only this many breaks")
    parser.add_argument("--seed", type=int, default=1, help="which picks them")
    options = parser.parse_args()
    paths = [
        e for given in map(Path, options.paths) for e in sorted(given.rglob("*.py")) or [given]
    ]
    mutants = [each for path in paths for each in _mutants(path, ast.parse(path.read_text()).body)]
    if options.sample:
        mutants = Random(options.seed).sample(mutants, min(options.sample, len(mutants)))
    run = Run(mutants, options.quick)
    quiet = ["-qq", "-s", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    if status := pytest.main(["tests/exchange", f"--ignore={LEFT_OUT}", *quiet], [run]):
        return status
    noticed = len(mutants) - len(run.survivors)
    print(f"{noticed} of {len(mutants)} breaks were noticed: {noticed / len(mutants):.1%}")
    return int(noticed < GOAL * len(mutants))


if __name__ == "__main__":
    sys.exit(main())
