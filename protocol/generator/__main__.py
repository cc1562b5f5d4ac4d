import subprocess
import sys
from pathlib import Path

from protocol.generator.modules import generate

folder = Path(__file__).parents[1] / "generated"
for name, source in generate().items():
    (folder / f"{name}.py").write_text(source)
for step in (["check", "--fix-only", "--select", "I,F401"], ["format"]):
    subprocess.run([sys.executable, "-m", "ruff", *step, "--quiet", folder], check=True)
