"""Help at the prompt is complete, and its examples are real."""

import doctest
import inspect
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from released.surface import MODULES, parser_of

from pyharness.cli.parsing import COMMANDS, parse

ROOT = Path(__file__).parents[1]
PUBLIC = {
    name: getattr(module, name) for module in map(import_module, MODULES) for name in module.__all__
}
FUNCTIONS = [name for name, item in PUBLIC.items() if inspect.isfunction(item)]
CLASSES = [name for name, item in PUBLIC.items() if inspect.isclass(item)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_result_and_errors(name):
    text, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    assert [p for p in signature.parameters if not re.search(rf"^    \**{p}:", text, re.M)] == []
    assert "Returns:" in text or signature.return_annotation in (None, "None")
    assert "Raises:" in text
    assert ">>> " in text


@pytest.mark.parametrize("name", FUNCTIONS + CLASSES)
def test_the_examples_of_a_docstring_give_what_they_show(name, tmp_path, monkeypatch):
    for folder in ("examples", "golden"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sep1975_pytest.recording.test", None)  # The examples run outside pytest.
    runner, failures = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), []
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        runner.run(test, out=failures.append)
    assert not failures, "".join(failures)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_explains_every_option_and_shows_examples_that_parse(command, cli):
    parser = parser_of(command)
    assert [action.dest for action in parser._actions if not action.help] == []
    examples = re.findall(rf"^  sep1975 ({command}\b.*)", cli(command, "--help").out, re.M)
    assert examples
    for example in examples:
        words = shlex.split(example.partition(" > ")[0], comments=True)
        assert parse(words).command == command
