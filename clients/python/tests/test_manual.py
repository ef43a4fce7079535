"""The code of docs/python.md, run from top to bottom."""

import re

from support import ROOT


def test_the_manual_runs_and_prints_what_it_says(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL | re.MULTILINE))
    exec(code, {})
    promised = re.findall(r"^print\(.*\)    # (.*)", code, re.MULTILINE)
    assert promised and set(promised) <= set(capsys.readouterr().out.splitlines())
