"""An Open-PSA file as its definitions, and the rules by which one refers to another."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from relcore.errors import InputError, quoted
from relcore.formats import limits

EVENT_TYPES = ("gate", "basic-event", "house-event")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = (*EVENT_TYPES, "parameter", "CCF-group")
_LONGEST_TAG_SHOWN = 60
_TAGS_SHOWN = 10


@dataclass(frozen=True, eq=False)
class Definition:
    """A gate, event, parameter or common-cause group, or a member of such a group."""

    kind: str
    name: str  # with its containers' names in front, if it is private
    scope: tuple[str, ...]  # the names of its containers, the outermost first
    element: Element

    @property
    def label(self) -> str:
        """Its label, on one line."""
        return label_of(self.element)

    def refusal(self, message: str) -> InputError:
        """An error that names this definition."""
        return InputError(f"{self.kind} {quoted(self.name)}: {message}")

    def unsupported(self, element: Element) -> InputError:
        """The error for an element within it that relcore does not read."""
        return self.refusal(f"it uses {shown_tag(element)}, which relcore does not support.")

    def only(self, parent: Element | None = None) -> Element:
        """The one formula or expression in it, or in a part of it."""
        parent = self.element if parent is None else parent
        found = content(parent)
        if len(found) != 1:
            raise self.refusal(f"<{parent.tag}> must hold one formula or value, not {len(found)}.")
        return found[0]


def content(element: Element) -> list[Element]:
    """The children that bear on the model."""
    return [child for child in element if child.tag not in ("label", "attributes")]


def label_of(element: Element) -> str:
    """An element's label, on one line."""
    return " ".join(element.findtext("label", "").split())


def attribute(element: Element, name: str) -> str | None:
    """The value of an <attribute>, which is where relcore writes what the format has no other place for."""
    for found in element.iterfind("attributes/attribute"):
        if found.get("name") == name:
            return found.get("value")
    return None


def shown_tag(element: Element) -> str:
    """An element's tag, for a message."""
    return f"<{element.tag[:_LONGEST_TAG_SHOWN]}>"


def _parsed(xml: bytes) -> Element:
    """Parse within the limits on size and depth, and drop the namespaces."""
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
    root: Element = element  # the last to end
    if root.tag != "opsa-mef":
        raise InputError(f"it is not an Open-PSA file, which starts with <opsa-mef>, not {quoted(root.tag)}.")
    return root


class Document:
    """The definitions of a file, in their order."""

    def __init__(self, xml: bytes) -> None:
        """Parse the file and gather its definitions. Raises InputError if it holds anything but fault trees."""
        self.root = _parsed(xml)
        self.definitions: list[Definition] = []
        self._by_path: dict[tuple[str, str], Definition] = {}  # by type, and by the name with its containers'
        self._by_name: dict[tuple[str, str], Definition] = {}  # by type, and by the name that it has in the study
        self._private: dict[str, Definition] = {}  # by the bare name, for messages
        self._unsupported: dict[str, None] = {}
        self._collect(self.root, (), private=False)
        if self._unsupported:
            listed = ", ".join(list(self._unsupported)[:_TAGS_SHOWN])
            raise InputError(f"it uses {listed}, which relcore does not support: it reads fault trees and their data.")

    def _collect(self, container: Element, scope: tuple[str, ...], private: bool) -> None:
        """Gather what a container defines. What gives no role of its own takes that of its container."""
        for element in content(container):
            is_private = element.get("role", "private" if private else "public") == "private"
            kind = element.tag.removeprefix("define-")
            if element.tag in _CONTAINERS:
                name = element.get("name", "").strip()
                self._collect(element, (*scope, name) if name else scope, is_private)
            elif kind in _DEFINITIONS and kind != element.tag:
                self._define(kind, element, scope, is_private)
                for member in element.iterfind("members/*") if kind == "CCF-group" else ():
                    self._define("member", member, scope, is_private)
            else:
                self._unsupported[shown_tag(element)] = None

    def _define(self, kind: str, element: Element, scope: tuple[str, ...], private: bool) -> None:
        """Record a definition. Events of all types share one set of names, and parameters have their own."""
        name = element.get("name", "").strip()
        if not name:
            raise InputError(f"a {shown_tag(element)} has no name.")
        path = ".".join((*scope, name))
        definition = Definition(kind, path if private else name, scope, element)
        self.definitions.append(definition)
        if kind == "CCF-group":  # nothing refers to one
            return
        own_type = "basic-event" if kind == "member" else kind
        rivals = EVENT_TYPES if own_type in EVENT_TYPES else (own_type,)
        if (own_type, path) in self._by_path or any((rival, definition.name) in self._by_name for rival in rivals):
            raise definition.refusal("it is defined twice.")
        self._by_path[own_type, path] = definition
        self._by_name[own_type, definition.name] = definition
        if private:
            self._private[name] = definition

    def of(self, kind: str) -> Iterator[Definition]:
        """The definitions of one kind."""
        return (definition for definition in self.definitions if definition.kind == kind)

    def find(self, reference: Element, user: Definition) -> Definition:
        """Find what a reference means. It finds only its own type, and <event> any type of event.

        A name is looked for in the user's own container, and then among the public names and the full paths. So a
        private name holds in its innermost container alone.
        """
        name = reference.get("name", "").strip()
        wanted = reference.get("type", "event") if reference.tag == "event" else reference.tag
        if found := self._look_up(name, EVENT_TYPES if wanted == "event" else (wanted,), user.scope):
            return found
        problem = "which is not defined in this file"
        if other := self._look_up(name, (*EVENT_TYPES, "parameter"), user.scope):
            problem = f"but that is a {other.kind}"
        elif private := self._private.get(name):
            problem = f"which is private to another container. Refer to it as {quoted(private.name)}"
        raise user.refusal(f"it refers to the {wanted[:_LONGEST_TAG_SHOWN]} {quoted(name)}, {problem}.")

    def _look_up(self, name: str, types: tuple[str, ...], scope: tuple[str, ...]) -> Definition | None:
        local_path = ".".join((*scope, name))
        for index, key in ((self._by_path, local_path), (self._by_name, name), (self._by_path, name)):
            for own_type in types:
                if (own_type, key) in index:
                    return index[own_type, key]
        return None
