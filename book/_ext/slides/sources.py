"""Read a meeting's source, slides/NN.md: its slides and its problem sheet. See docs/slides.md."""

import functools
import re
from dataclasses import dataclass, field
from pathlib import Path

from outline.contents import ROOT

FOLDER = ROOT / "slides"
#: A computed value, with what an f-string would have between its braces.
VALUE = re.compile(r"\{\{ (.+?) \}\}", re.S)
_BLOCK = re.compile(
    r"^```\{cell\}\n(?P<cell>(?s:.*?))\n```$"
    r"|^(?P<code>```(?s:.*?)\n```)$"
    r"|^@(?P<command>\w+) *(?P<words>.*(?:\n {2}.*)*)"
    r"|^(?P<mark>##? |\. \. \.$|\|\|\|$|Notes:)(?P<title>(?<=# ).*)?",
    re.M,
)
_MARKS = {". . .": "pause", "|||": "column", "Notes:": "notes"}


class DeckError(Exception):
    """A deck's source cannot be followed."""


@dataclass(frozen=True)
class Block:
    """Some "text", a "cell", a mark or a command, with the page that it draws on."""

    kind: str
    text: str
    page: str
    place: str


@dataclass
class Slide:
    title: Block
    lesson: str
    blocks: list[Block] = field(default_factory=list)


@dataclass
class Deck:
    """``slides`` begins with the title slide. ``sheet`` is what stands under "# Problems".

    The ``answers`` are the sheet's notes, which only the speaker sees.
    """

    number: int
    lessons: list[str]
    slides: list[Slide]
    sheet: list[Block]
    answers: list[Block]

    @property
    def blocks(self) -> list[Block]:
        shown = [block for slide in self.slides for block in (slide.title, *slide.blocks)]
        return shown + self.sheet + self.answers


def deck_paths() -> list[Path]:
    return sorted(FOLDER.glob("[0-9][0-9].md"))


def read_deck(path: Path) -> Deck:
    return _parse(path, path.read_text(encoding="utf-8"))


@functools.cache  # every page of the book asks for its share of every deck
def _parse(path: Path, source: str) -> Deck:
    deck = Deck(int(path.stem), [], [], [], [])
    blocks: list[Block] | None = None
    lesson = page = ""

    def block(kind: str, text: str, at: int) -> Block:
        line = source.count("\n", 0, at) + 1
        return Block(kind, text.strip(), page, f"slides/{path.name}:{line}")

    def add(new: Block) -> None:
        if blocks is None:
            raise DeckError(f"{new.place}: this is on no slide. Put a heading above it.")
        blocks.append(new)

    def add_text(start: int, end: int) -> None:
        if text := source[start:end].lstrip():
            add(block("text", text, end - len(text)))

    end = 0
    for found in _BLOCK.finditer(source):
        add_text(end, found.start())
        at, end = found.span()
        if found["command"] in ("lesson", "use"):
            page = found["words"].strip()
            if not (ROOT / "book" / f"{page}.md").is_file():
                raise DeckError(f"{block('', '', at).place}: there is no page book/{page}.md.")
            if found["command"] == "lesson":
                lesson, blocks = page, None
                deck.lessons.append(lesson)
        elif found[0].strip() == "# Problems":
            page, blocks = "", deck.sheet
        elif found["title"] is not None:
            if (found["mark"] == "# ") == bool(deck.slides) or deck.sheet:
                order = "the order is '# Title', the slides under '## ', and '# Problems'."
                raise DeckError(f"{block('', '', at).place}: {order}")
            page = lesson
            deck.slides.append(Slide(block("text", found["title"], at), lesson))
            blocks = deck.slides[-1].blocks
        elif found["mark"] == "Notes:" and blocks is deck.sheet:
            blocks = deck.answers
        elif found["mark"]:
            add(block(_MARKS[found["mark"]], "", at))
        elif found["command"]:
            add(block(found["command"], " ".join(found["words"].split()), at))
        else:
            add(block("cell" if found["cell"] else "listing", found["cell"] or found["code"], at))
    add_text(end, len(source))
    if not deck.slides:
        raise DeckError(f"slides/{path.name}: a deck begins with '# Title'.")
    return deck


def read_exercise(block: Block) -> tuple[str, list[str]]:
    """The label in "@exercise LABEL needs LESSON ...", and the lessons."""
    label, _, needs = block.text.partition(" needs ")
    if not needs or " " in label:
        raise DeckError(f"{block.place}: write '@exercise LABEL needs LESSON ...'.")
    return label, needs.split()


def cell_code(code: str) -> str:
    """If it fails, the page is blamed, so it says where it came from."""
    return f"# From a deck in slides/\n{code}"


def value_code(expression: str) -> str:
    return cell_code(f"print(f'''{{{' '.join(expression.split())}}}''', end='')")


def slide_steps(page: str) -> list[list[str]]:
    """The decks' cells and values that run after a page's own, each with the kind "slide"."""
    codes = []
    for path in deck_paths():
        for block in read_deck(path).blocks:
            if block.page == page and block.kind == "cell":
                codes.append(cell_code(block.text))
            elif block.page == page and block.kind in ("text", "ask"):
                codes += map(value_code, VALUE.findall(block.text))
    return [["slide", code] for code in dict.fromkeys(codes)]
