"""The table "From the paper to the code" of a chapter's paper.md."""

import re

import bayesreserve as br
from outline.contents import read_entries, read_text
from page_code import page_code


def paper_rows(chapter):
    """Each row's three cells: the paper's result, its place in the book, and its functions."""
    section = read_text(f"{chapter}/paper").split("## From the paper to the code")[1]
    lines = re.search(r"(?m)(^\|.*\n)+", section)[0].splitlines()[2:]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def missing_functions(chapter):
    """The functions that are neither the library's nor shown in a lesson that their row names."""
    lessons = {page: read_text(page) for page in read_entries()[chapter][1:]}
    missing = []
    for _, place, functions in paper_rows(chapter):
        labels = "|".join(re.findall(r"[`#]([a-z]+-[\w-]+)", place))
        defines = re.compile(rf"(?m)^(\(({labels})\)=|\$\$ \(({labels})\)|:label: ({labels}))$")
        linked = [page for page, text in lessons.items() if defines.search(text)]
        for name in re.findall(r"`([\w.]+)`", functions):
            homes = [br] if name.startswith("br.") else map(page_code, linked)
            if not any(callable(getattr(home, name.removeprefix("br."), None)) for home in homes):
                missing.append(name)
    return missing
