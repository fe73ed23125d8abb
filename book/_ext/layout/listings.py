"""Show a listing's ``eq. primer-factor`` as the equation's number."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

LABEL = re.compile(r"(?<=\beq\. )[a-z]+(?:-\w+)+")


def number_equations(app: Sphinx, tree: nodes.document, name: str) -> None:
    equations = app.env.domaindata["math"]["objects"]

    def number(label: re.Match[str]) -> str:
        if label[0] not in equations:
            logging.getLogger(__name__).warning(f"no equation '{label[0]}'", location=name)
            return label[0]
        numbers = app.env.toc_fignumbers[equations[label[0]][0]]["displaymath"]
        return "({})".format(".".join(map(str, numbers[nodes.make_id(f"equation-{label[0]}")])))

    for block in list(tree.findall(nodes.literal_block)):
        if LABEL.search(block.astext()):
            block.rawsource = LABEL.sub(number, block.astext())
            block[:] = [nodes.Text(block.rawsource)]
