"""Writes the reference pages from the public headers and from the package's docstrings."""
from __future__ import annotations

import inspect
import re
import sys
import textwrap
from pathlib import Path
from typing import Any, Iterator, NamedTuple

DOC = Path(__file__).resolve().parent
INCLUDE = DOC.parent / "lib" / "include" / "dexpeak"

# A header that is in no group stands under "More".
GROUPS = {
    "Basics": "base numeric",
    "Jobs": "job summary",
    "Synapses and their net conductance": "synapse waveform shape net train events wave",
    "Ranges and proofs": "parameter sweep certify bounds check formula",
    "Potentials": "membrane cell",
    "Recordings": "recording fit fitter",
    "Channels": "rates lut export channel audit",
    "Files": "read synapse_list"}
ADVANCED_HEADERS = "columns plan table figure".split()
ADVANCED = re.compile(r"dexpeak_(\w+_(pack|merge|wording)|nearer_name|figure_\w+|"
                      r"job_(lend_rows|option_name|term|source|given)|lender)\b\s*\(")


class Entry(NamedTuple):
    words: str
    code: str

    def __str__(self) -> str:
        return (self.code and f"```c\n{self.code}\n```\n\n") + (self.words and f"{self.words}\n\n")


def prose(text: str) -> str:
    """Indented lines are a table or a formula, and keep their layout."""
    paragraphs = []
    for paragraph in text.strip("\n").split("\n\n"):
        if re.search(r"^  |\S  +\S", paragraph, re.M):
            paragraphs.append(f"```\n{textwrap.dedent(paragraph)}\n```")
        else:
            paragraphs.append(re.sub(r"(?<=\s)([<*])(?=\S)|(?<=\S)(\*)", r"\\\1\2", paragraph))
    return "\n\n".join(paragraphs)


def entries(header: Path) -> Iterator[Entry]:
    """Each comment at the margin with the declarations below it. The first is the header's own."""
    text = header.read_text("utf-8")
    text = re.sub(r"(?ms)^#if(def __\w+\n.*?#endif|ndef \w+\n#define \w+)\n", "", text)
    text = re.sub(r"^(#include .*|#endif)\n", "", text, flags=re.M)
    text = re.sub(r"^(static inline [^{]*)\n\{\n.*?^\}", r"\1;", text, flags=re.S | re.M)
    for comment, code in re.findall(r"(?:^/\*(.*?)\*/\n|(?<=\n\n))((?:[^\n]+\n|\n(?= ))*)", text,
                                    re.S | re.M):
        words = re.sub(r"^ \* ?| +$", "", comment.lstrip(), flags=re.M)
        if "DEXPEAK_API " in code:  # the arguments stay aligned without it
            code = re.sub(r"^(DEXPEAK_API | {12})", "", code, flags=re.M)
        if words or code.strip():
            yield Entry(prose(words), code.strip("\n"))


def c_page() -> str:
    headers = {path.stem: list(entries(path)) for path in sorted(INCLUDE.glob("*.h"))}
    groups = {title: names.split() for title, names in GROUPS.items()}
    placed = {"dexpeak", *ADVANCED_HEADERS, *" ".join(GROUPS.values()).split()}
    groups["More"] = [name for name in headers if name not in placed]

    def section(name: str, chosen: list[Entry]) -> str:
        return f"### {name}.h\n\n{''.join(map(str, chosen))}" if chosen else ""

    page = ("# C reference\n\nThis page is made from the headers. [The C library](c-api.md) has "
            "examples and the conventions.\n\n")
    for title, names in groups.items():
        page += f"## {title}\n\n" * bool(names) + "".join(
            section(name, [one for one in headers[name] if not ADVANCED.search(one.code)])
            for name in names)
    page += "## Advanced\n\nThe command and the Python package need these. Few programs do.\n\n"
    return page + "".join(
        section(name, [one for one in found
                       if name in ADVANCED_HEADERS or ADVANCED.search(one.code)])
        for name, found in headers.items())


def described(name: str, thing: Any, level: str, terms: dict[str, str]) -> str:
    """The list of parameters that ends many docstrings goes into terms, to be shown once."""
    words = inspect.cleandoc(thing.__doc__ or "")
    listed = re.search(r"\n(\n\w+ +\S.*)+$", words) if hasattr(thing, "__wrapped__") else None
    own = dict(line.split(None, 1) for line in listed[0].strip().splitlines()) if listed else {}
    terms.update(own)
    words = words[:listed.start()] if listed else words

    function = vars(thing).get("__init__") if inspect.isclass(thing) else thing
    code = ""
    if inspect.isfunction(function):
        arguments = [one.replace(annotation=one.empty, default=one.default
                                 if isinstance(one.default, (str, int, float, tuple, type(None)))
                                 or one.default is one.empty else ...)
                     for one in inspect.signature(function).parameters.values()
                     if one.name != "self" and one.name not in own]
        if own:
            arguments.append(inspect.Parameter("parameters", inspect.Parameter.VAR_KEYWORD))
        call = f"{name}{inspect.Signature(arguments)}".replace("Ellipsis", "...")
        code = f"```python\n{textwrap.fill(call, 100, subsequent_indent='    ')}\n```\n\n"
    return f"{level} {name}\n\n{code}" + (words and f"{prose(words)}\n\n")


def python_page() -> str:
    import dexpeak

    page = ("# Python reference\n\nThis page is made from the docstrings. [Python](python.md) has "
            "examples and the conventions.\nWhere a function takes `**parameters`, they are "
            "[listed at the end](#parameters).\n\n")
    terms: dict[str, str] = {}
    for name in sorted(dexpeak.__all__, key=str.lower):
        thing = getattr(dexpeak, name)
        page += described(name, thing, "##", terms)
        for member, part in vars(thing).items() if inspect.isclass(thing) else ():
            part = getattr(part, "__func__", part)
            if not member.startswith("_") and isinstance(part, (property, type(described))):
                page += described(f"{name}.{member}", part, "###", terms) * bool(part.__doc__)
    rows = "".join(f"| `{name}` | {meaning} |\n" for name, meaning in terms.items())
    return f"{page}## Parameters\n\n| Keyword | Meaning |\n|---|---|\n{rows}"


def main(folder: Path) -> None:
    (folder / "reference-c.md").write_text(c_page().rstrip() + "\n", "utf-8")
    (folder / "reference-python.md").write_text(python_page().rstrip() + "\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DOC)
