"""Turn the book's MyST into the Markdown that plain Jupyter shows."""

import base64
import re
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from urllib.parse import unquote

from layout.built_pages import Target
from outline.contents import ROOT, split_link

THEOREMS = ["theorem", "lemma", "proposition", "corollary", "definition", "assumption"]
NUMBERED = ["exercise", *(f"prf:{kind}" for kind in THEOREMS)]
NOTES = ["note", "tip", "warning", "important"]
PICTURES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".svg": "svg+xml"}
# Jupyter would take two dollar signs in the same run of text for the ends of a formula.
DOLLAR = "<span>&#36;</span>"

FENCE = (
    r"^(?P<indent>[ ]*)(?P<mark>`{3,}|:{3,}|~{3,})(?P<info>[^\n`]*|(?<!`)[^\n]*)\n"
    r"(?P<body>.*?)^[ ]*(?P=mark)[`:~]*[ ]*$"
)
# One pass over all the constructs, so that none is looked for inside code or a formula.
_CONSTRUCTS = {
    "fence": FENCE,
    "comment": r"^%[^\n]*\n?|<!--.*?-->",
    "anchor": r"^\([\w-]+\)=[ ]*\n?",
    "heading": r"^(?P<hashes>\#{1,6})[ ]",
    "role": r"\{(?P<name>[\w:+-]+)\}(?P<ticks>`+)(?P<content>.+?)(?P=ticks)",
    "code": r"(?P<quotes>`+).+?(?P=quotes)",
    "dollar": r"\\\$",
    "display": r"\$\$(?P<tex>.+?)\$\$(?:[ ]*\((?P<label>[\w:-]+)\))?",
    "inline": r"\$(?:\\.|[^$\\])+\$",
    "image": r"!\[(?P<alt>[^\[\]]*)\]\((?P<file>[^()]+)\)",
    "link": r"\[(?P<words>(?:\$[^$]*\$|[^\[\]$])*)\]\((?P<href>[^()\s]+)\)",
}
_PATTERN = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _CONSTRUCTS.items()), re.M | re.S)


class MarkupError(ValueError):
    """The page has something that a notebook cannot show."""


def read_references(text: str) -> dict[str, str]:
    """The entries of references.md, by label."""
    return dict(re.findall(r"^\(([\w-]+)\)=\n(?!#)(.+?)(?=\n\n|\n?\Z)", text, re.M | re.S))


class Converter:
    """Converts the pieces of one page, which it must be given in order.

    Parameters
    ----------
    page : the page's name, such as "primer".
    targets : all that the book can refer to, by label.
    references : the labels of the works that can be cited.
    values : what the page's ``{eval}`` roles came to, in order.
    headings : the number of each of the page's headings, in order.
    """

    def __init__(
        self,
        page: str,
        targets: Mapping[str, Target],
        references: Iterable[str],
        values: Iterable[str],
        headings: Iterable[str],
    ) -> None:
        self.page, self.targets, self.references = page, targets, set(references)
        self.values, self.headings = list(values), list(headings)
        self.cited: set[str] = set()

    def convert(self, text: str) -> str:
        return _PATTERN.sub(lambda match: getattr(self, f"_{match.lastgroup}")(match), text)

    def finish(self) -> None:
        """Values or numbers that are left over would mean that others went to the wrong place."""
        if self.values or self.headings:
            raise MarkupError("the built page has values or headings that the source lacks")

    def _fence(self, match: re.Match[str]) -> str:
        directive = re.fullmatch(r"\s*\{(.+?)\}\s*(.*)", match["info"])
        if directive is None:
            return match[0]
        options, body = _split_options(textwrap.dedent(match["body"]))
        text = self._directive(directive[1], directive[2].strip(), options, body)
        return textwrap.indent(f"\n{text}\n", match["indent"])

    def _directive(self, name: str, title: str, options: dict[str, str], body: str) -> str:
        if name in ("image", "figure"):
            caption = self.convert(body).strip()
            return f"{self._picture(title, options.get('alt', ''))}\n\n{caption}".strip()
        if name in NUMBERED:
            if "label" not in options:
                raise MarkupError(f"the {{{name}}} {title!r} needs a label")
            number = self._target(options["label"]).number
            title = f"{number} ({title})" if title else number
        elif name in NOTES:
            title, body = name.title(), f"{title}\n{body}"
        elif name != "admonition":
            raise MarkupError(f"the directive {{{name}}} has no counterpart in a notebook")
        title, body = self.convert(title), self.convert(body).strip()
        if "dropdown" in options.get("class", "").split():
            title = re.sub(r"`(.+?)`", r"<code>\1</code>", title)
            return f"<details>\n<summary><b>{title}</b></summary>\n\n{body}\n\n</details>"
        if name == "exercise":
            return f"### {title}\n\n{body}"
        quoted = "\n".join(f"> {line}".rstrip() for line in f"**{title}**\n\n{body}".split("\n"))
        return f"{quoted}\n\n<!-- -->"  # or the next quotation might be joined to this one

    def _image(self, match: re.Match[str]) -> str:
        return self._picture(unquote(match["file"].strip("<>")), match["alt"])

    def _picture(self, file: str, alt: str) -> str:
        """A notebook travels alone, so the picture goes into it."""
        folder = ROOT if file.startswith("/") else (ROOT / "book" / self.page).parent
        path = folder / file.lstrip("/")
        if not path.is_file():
            raise MarkupError(f"the image {file} is not a file in {Path('book', self.page).parent}")
        if (kind := PICTURES.get(path.suffix.lower())) is None:
            raise MarkupError(f"the image {file} is not one of {', '.join(PICTURES)}")
        if len(alt := " ".join(re.sub(r"[\[\]]", "", alt).split())) <= 20:
            raise MarkupError(f"the image {file} needs a sentence that describes it, as its alt")
        return f"![{alt}](data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()})"

    def _role(self, match: re.Match[str]) -> str:
        name, content = match["name"], match["content"].strip()
        if name == "eval":
            if not self.values:
                raise MarkupError(f"the built page has no value for {match[0]}")
            return re.sub(r"[\\`*_\[\]<|]", r"\\\g<0>", self.values.pop(0)).replace("$", DOLLAR)
        if name not in ("eq", "prf:ref", "ref"):
            raise MarkupError(f"the role {{{name}}} has no counterpart in a notebook")
        if worded := re.fullmatch(r"(.+?)\s*<(.+)>", content, re.S):
            return self._refer(self.convert(worded[1]), worded[2])
        return self._refer("", content)

    def _link(self, match: re.Match[str]) -> str:
        words, href = self.convert(match["words"]), match["href"]
        if re.match("https?:|mailto:", href):
            return f"[{words}]({href})"
        page, label = split_link(href, self.page)
        if label in self.references:
            self.cited.add(label)
            return words
        return self._refer(words, label or f"{page}.md")

    def _refer(self, words: str, label: str) -> str:
        """Words in place of a link, with the number that lets the reader find the place."""
        target = self._target(label)
        if not words:
            if target.number and target.title:
                return f"{target.title} ({target.number})"
            return target.number or target.title
        if not target.number or target.number.lower() in words.lower():
            return words
        return f"{words} ({target.number.strip('()')})"

    def _target(self, label: str) -> Target:
        if label not in self.targets:
            raise MarkupError(f"{label!r} is not a page, section, equation, theorem or exercise")
        return self.targets[label]

    def _display(self, match: re.Match[str]) -> str:
        number = self._target(match["label"]).number.strip("()") if match["label"] else ""
        tag = rf" \tag{{{number}}}" if number else ""
        return f"$$ {_one_line(match['tex'])}{tag} $$"

    def _heading(self, match: re.Match[str]) -> str:
        if not self.headings:
            raise MarkupError("the source has a heading that the built page lacks")
        return f"{match['hashes']} {self.headings.pop(0)}".rstrip() + " "

    def _inline(self, match: re.Match[str]) -> str:
        return _one_line(match[0])

    def _dollar(self, match: re.Match[str]) -> str:
        return DOLLAR

    def _code(self, match: re.Match[str]) -> str:
        return match[0]

    def _comment(self, match: re.Match[str]) -> str:
        return ""

    _anchor = _comment


def _one_line(tex: str) -> str:
    """Jupyter would take the ">" that starts each line of a quotation as part of the formula."""
    return " ".join(re.sub(r"(?<!\\)%.*", "", tex).split())


def _split_options(body: str) -> tuple[dict[str, str], str]:
    options = {}
    while option := re.match(r":([\w-]+):(.*)\n", body):
        options[option[1]] = option[2].strip()
        body = body[option.end() :]
    return options, body
