"""What some notebooks use of the library, found by reading their code and not by running it."""

import ast
import dis
import inspect
import json
import pkgutil
import zipfile
from functools import cache
from importlib import import_module
from pathlib import Path

import bayesreserve


def read_cells(archive):
    """Each notebook's code cells, by its name."""
    with zipfile.ZipFile(archive) as opened:
        notebooks = {name: json.loads(opened.read(name))["cells"] for name in opened.namelist()}
    return {
        name: ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        for name, cells in notebooks.items()
    }


def resolve(path):
    """What a dotted name stands for. A last part that a module lacks may be a submodule."""
    thing = bayesreserve
    for k, part in enumerate(parts := path.split(".")[1:], 1):
        if not hasattr(thing, part):
            import_module(".".join(["bayesreserve", *parts[:k]]))
        thing = getattr(thing, part)
    return thing


def imported(tree):
    """The library's dotted name for each name that the code imports from it."""
    names = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {a.asname or a.name: a.name for a in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
    return {name: path for name, path in names.items() if path.startswith("bayesreserve")}


def dotted(node, names):
    """The library's dotted name for an expression such as ``br.backtest.run``, or None."""
    if isinstance(node, ast.Name):
        return names.get(node.id)
    if isinstance(node, ast.Attribute) and (owner := dotted(node.value, names)):
        thing = resolve(owner)
        if inspect.ismodule(thing) or inspect.isclass(thing):
            return f"{owner}.{node.attr}"
    return None


def faults(code):
    """Each name that the code uses and the library lacks, and each call that does not fit."""
    tree = ast.parse(code)
    names, found = imported(tree), set()
    for node in ast.walk(tree):
        try:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("bayesreserve"):
                exec(ast.unparse(node), {})
            elif path := dotted(node, names):
                resolve(path)
            elif isinstance(node, ast.Call) and (path := dotted(node.func, names)):
                _bind(resolve(path), node)
        except (ImportError, AttributeError, TypeError) as error:
            found.add(f"{ast.unparse(node)[:80]}: {error}")
    return sorted(found)


def _bind(function, call):
    signature = inspect.signature(function)
    keywords = {keyword.arg: None for keyword in call.keywords if keyword.arg}
    plain = [argument for argument in call.args if not isinstance(argument, ast.Starred)]
    whole = len(plain) == len(call.args) and len(keywords) == len(call.keywords)
    (signature.bind if whole else signature.bind_partial)(*plain, **keywords)


def module_paths():
    found = pkgutil.walk_packages(bayesreserve.__path__, "bayesreserve.")
    return [module.name for module in found if not module.name.endswith("__main__")]


@cache
def library_texts():
    """The library's texts, such as the labels of columns."""
    words = set()
    for path in Path(bayesreserve.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                words.add(node.value)
    return words


def members(kind):
    """A class's attributes, those set on an instance too, each with a method's arguments."""
    found = {name: [] for name in getattr(kind, "__dataclass_fields__", ())}
    for base in kind.__mro__:
        if base.__module__.startswith("bayesreserve"):
            for name, member in vars(base).items():
                arguments = (
                    inspect.signature(member).parameters if inspect.isfunction(member) else ()
                )
                found.setdefault(name, list(arguments)[1:])
            if inspect.isfunction(start := vars(base).get("__init__")):
                steps = dis.get_instructions(start)
                found = {s.argval: [] for s in steps if s.opname == "STORE_ATTR"} | found
    return found


def indirect_use(cells):
    """What only a run would otherwise show: the members and the labels that the cells may use.

    The type of a variable is not known, so a member counts if any cell names an attribute alike.
    """
    nodes = [node for code in cells for node in ast.walk(ast.parse(code))]
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    labels = {
        part.value
        for node in nodes
        if isinstance(node, ast.Subscript)
        for part in ast.walk(node.slice)
        if isinstance(part, ast.Constant) and isinstance(part.value, str)
    }
    classes = {}
    for path in module_paths():
        for name, kind in vars(import_module(path)).items():
            if inspect.isclass(kind) and kind.__module__ == path:
                own = {n: a for n, a in members(kind).items() if n in attributes and n[0] != "_"}
                if own and name[0] != "_":
                    classes[f"{path}.{name}"] = {n: " ".join(a) for n, a in sorted(own.items())}
    return {"members": classes, "labels": sorted(labels & library_texts())}


def offered(thing):
    """A function's arguments, in order; a class's attributes."""
    if inspect.isclass(thing):
        names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
        return sorted(name for name in names if not name.startswith("_"))
    return list(inspect.signature(thing).parameters) if callable(thing) else []
