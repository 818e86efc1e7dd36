import re


def test_the_manual_prints_what_it_says(checkout, capsys):
    code = "".join(re.findall(r"```python\n(.*?)```", (checkout / "docs/python.md").read_text(), re.S))
    exec(code, {"__name__": "__main__"})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", code, re.M)
