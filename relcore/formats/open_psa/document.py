"""An Open-PSA file as its definitions, and the rules by which one refers to another."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from relcore.errors import InputError, quoted
from relcore.formats import limits

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("gate", "basic-event", "house-event", "parameter", "CCF-group")


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    name: str  # with its containers' names in front, if it is private
    scope: tuple[str, ...]
    element: Element

    @property
    def label(self) -> str:
        return " ".join(self.element.findtext("label", "").split())

    def refusal(self, message: str) -> InputError:
        return InputError(f"{self.kind} {quoted(self.name)}: {message}")

    def only(self, parent: Element | None = None) -> Element:
        """The one formula or expression in it, or in a part of it."""
        found = content(parent := self.element if parent is None else parent)
        if len(found) != 1:
            raise self.refusal(f"<{parent.tag}> must hold one formula or value, not {len(found)}.")
        return found[0]


def content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def _parsed(xml: bytes) -> Element:
    limits.within_size(len(xml))
    limits.within(xml.count(b"<") - xml.count(b"</"), limits.XML_ELEMENTS, "elements")
    depth = 0
    try:
        for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
            depth += 1 if event == "start" else -1
            limits.within(depth, limits.XML_NESTING, "levels of nesting")
            element.tag = element.tag.rpartition("}")[2]
    except InputError:
        raise
    except DefusedXmlException:
        raise InputError("it declares XML entities, which relcore does not expand. Write their text out.") from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"it is not valid XML: {error}.") from None
    if element.tag != "opsa-mef":
        raise InputError(f"it is not an Open-PSA file, which starts with <opsa-mef>, not {quoted(element.tag)}.")
    root: Element = element
    return root


class Document:
    def __init__(self, xml: bytes) -> None:
        self.root = _parsed(xml)
        self.definitions: list[Definition] = []
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._unsupported: dict[str, None] = {}
        self._collect(self.root, (), private=False)
        if self._unsupported:
            listed = ", ".join(f"<{tag[:60]}>" for tag in list(self._unsupported)[:10])
            raise InputError(f"it uses {listed}, which relcore does not support: it reads fault trees and their data.")

    def _collect(self, container: Element, scope: tuple[str, ...], private: bool) -> None:
        for element in content(container):
            hidden = element.get("role", "private" if private else "public") == "private"
            if element.tag in _CONTAINERS:
                self._collect(element, (*scope, *filter(None, [element.get("name")])), hidden)
            elif (kind := element.tag.removeprefix("define-")) in _DEFINITIONS and kind != element.tag:
                self._define(kind, element, scope, hidden)
                for member in element.iterfind("members/*") if kind == "CCF-group" else ():
                    self._define("member", member, scope, hidden)
            else:
                self._unsupported[element.tag] = None

    def _define(self, kind: str, element: Element, scope: tuple[str, ...], private: bool) -> None:
        if not (name := element.get("name", "").strip()):
            raise InputError(f"a <{element.tag[:60]}> has no name.")
        path = ".".join((*scope, name))
        self.definitions.append(definition := Definition(kind, path if private else name, scope, element))
        for key in dict.fromkeys((path, definition.name)) if kind != "CCF-group" else ():
            if self._by_path.setdefault((kind == "parameter", key), definition) is not definition:
                raise definition.refusal("it is defined twice.")

    def of(self, kind: str) -> Iterator[Definition]:
        return (definition for definition in self.definitions if definition.kind == kind)

    def find(self, reference: Element, user: Definition) -> Definition:
        """A name is looked for in the user's own container first, then in those around it."""
        name = reference.get("name", "").strip()
        for depth in reversed(range(len(user.scope) + 1)):
            if found := self._by_path.get((reference.tag == "parameter", ".".join((*user.scope[:depth], name)))):
                return found
        raise user.refusal(f"it refers to the {reference.tag} {quoted(name)}, which is not defined in this file.")
