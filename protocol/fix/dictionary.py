"""The declarations as a data dictionary, in the XML that QuickFIX and its ports read."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from protocol.fix.fields import FIELDS
from protocol.fix.messages import HEADER, KINDS, SESSION, TRAILER, Layout


def data_dictionary() -> str:
    root = Element("fix", type="FIX", major="4", minor="2", servicepack="0")
    _add(SubElement(root, "header"), HEADER)
    _add(SubElement(root, "trailer"), TRAILER)
    messages = SubElement(root, "messages")
    for code, kind in KINDS.items():
        name, category = kind.name.replace(" ", ""), "admin" if code in SESSION else "app"
        _add(SubElement(messages, "message", name=name, msgtype=code, msgcat=category), kind.layout)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for each in FIELDS.values():
        SubElement(fields, "field", number=str(each.tag), name=each.name, type=each.type)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _add(parent: Element, layout: Layout) -> None:
    for tag, is_required in layout.tags.items():
        kind = "group" if tag in layout.groups else "field"
        child = SubElement(parent, kind, name=FIELDS[tag].name, required="NY"[is_required])
        if tag in layout.groups:
            _add(child, layout.groups[tag])
