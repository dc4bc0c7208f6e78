"""Reduces the example's trees and acorn's to one notation, such as `Binary(x Call(x))`.

A name or a literal is `x`. A node that only one side has, or that only wraps its parts, is left out. Patterns
count as the expressions that cover them.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

# Each kind, with the example's variants and structs for it, and acorn's types.
KINDS = {
    "Binary": (
        "Coalesce Or And BitOr BitXor BitAnd Equality Relation In PrivateIn Shift Sum Product Power",
        "BinaryExpression LogicalExpression",
    ),
    "Unary": ("Unary Await", "UnaryExpression AwaitExpression"),
    "Update": ("Prefix Postfix", "UpdateExpression"),
    "Assignment": ("Assignment CoverInitializedName", "AssignmentExpression AssignmentPattern"),
    "Conditional": ("Conditional", "ConditionalExpression"),
    "Sequence": ("", "SequenceExpression"),
    "Arrow": ("Arrow AsyncArrow", "ArrowFunctionExpression"),
    "Yield": ("Yield YieldEach", "YieldExpression"),
    "This": ("This", "ThisExpression"),
    "Array": ("Array ArrayPattern", "ArrayExpression ArrayPattern"),
    "Object": ("Object ObjectPattern", "ObjectExpression ObjectPattern"),
    "Template": ("Template", "TemplateLiteral"),
    "Tagged": ("Tagged", "TaggedTemplateExpression"),
    "Member": ("Member Index", "MemberExpression"),
    "Call": ("Call SuperCall ImportCall", "CallExpression ImportExpression"),
    "New": ("New", "NewExpression"),
    "Field": ("Field", "PropertyDefinition"),
    "Block": ("Block FunctionBody", "BlockStatement StaticBlock"),
    "Variables": ("Variables ForDeclaration Initialized", "VariableDeclaration"),
    "ForOf": ("ForOf ForAwait", "ForOfStatement"),
    "Case": ("Case DefaultCase", "SwitchCase"),
    "Catch": ("Catch", "CatchClause"),
    "Labelled": ("Labelled", "LabeledStatement"),
    "Expression": ("ExpressionStatement", "ExpressionStatement"),
    "Import": ("Import", "ImportDeclaration"),
    "Export": (
        "ExportAll ExportList ExportVariables ExportDeclaration ExportDefault",
        "ExportAllDeclaration ExportNamedDeclaration ExportDefaultDeclaration",
    ),
    **{name: (name, f"{name}Statement") for name in ("Empty", "If", "With", "Switch", "Try", "Debugger")},
    **{name: (name, f"{name}Statement") for name in ("DoWhile", "While", "For", "ForIn")},
    **{name: (name, f"{name}Statement") for name in ("Continue", "Break", "Return", "Throw")},
}
EXAMPLE_KINDS = {name: kind for kind, (names, _) in KINDS.items() for name in names.split()}
ACORN_KINDS = {name: kind for kind, (_, names) in KINDS.items() for name in names.split()}

# The strings in these are operators, keywords or the text of a template.
WITHOUT_LEAVES = {
    *("Equality", "Relation", "Shift", "Sum", "Product", "Unary", "Prefix", "Postfix", "Assignment"),
    *("Template", "Substitution", "Variables", "ForDeclaration"),
}
# A variant of this name holds a struct of the same name.
DOUBLED = {"Block", "FunctionBody", "Template", "Variables", "ForDeclaration"}

DEBUG_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|\w+:|\w+(?:\(| \{)?|[(\[\])}]')


class Node(NamedTuple):
    """A value as `Debug` prints it. A string has the name `"`, and a list or a tuple has none."""

    name: str
    parts: list["Node"]


def read_debug(tokens: Iterator[str]) -> list[Node]:
    """The values up to the next closing bracket. `Some` is left out, and `None` is no value."""
    nodes: list[Node] = []
    while (token := next(tokens, ")")) not in (")", "]", "}"):
        if token.startswith('"'):
            nodes.append(Node('"', []))
        elif token == "Some(":
            nodes += read_debug(tokens)
        elif token[-1] in "([{":
            nodes.append(Node(token[:-1].strip(), read_debug(tokens)))
        elif token != "None" and not token.endswith(":"):
            nodes.append(Node(token, []))
    return nodes


def spell(kind: str | None, parts: list[str]) -> str:
    inside = " ".join(filter(None, parts))
    return f"{kind}({inside})" if kind else inside


def example_shape(node: Node) -> str:
    name, parts = node
    kind = EXAMPLE_KINDS.get(name)
    if name in ('"', "Null", "NewTarget", "ImportMeta"):
        return "x"
    if name in DOUBLED and [part.name for part in parts] == [name]:
        kind = None
    elif name == "Optional":
        kind, parts = EXAMPLE_KINDS[parts[1].name], [parts[0], *parts[1].parts]
    elif name in ("Expression", "Parenthesized") and not parts[0].name and len(parts[0].parts) > 1:
        kind = "Sequence"
    elif name in ("BindingElement", "Shorthand") and len(parts) == 2:
        kind = "Assignment"
    return spell(kind, [example_shape(part) for part in parts if part.name != '"' or name not in WITHOUT_LEAVES])


def of_example(printed: str) -> str:
    return example_shape(Node("", read_debug(iter(DEBUG_TOKEN.findall(printed)))))


def of_acorn(node: list[Any]) -> str:
    name, _, _, children = node
    if name in ("Identifier", "PrivateIdentifier", "Literal", "MetaProperty"):
        return "x"
    # In `{a}` and `import {a}`, acorn has two children that start in one place. The longer stays.
    by_start = {child[1]: child for child in sorted(children, key=lambda child: child[1:3])}
    return spell(ACORN_KINDS.get(name), [of_acorn(child) for child in by_start.values()])
