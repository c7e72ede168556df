// What the two halves of the XML reader share: the document, and its templates.
#ifndef DTAC_FRONTEND_UPPAAL_XML_MODEL_H
#define DTAC_FRONTEND_UPPAAL_XML_MODEL_H

#include "frontend/uppaal/uppaal.h"
#include "frontend/uppaal/xml_tree.h"

// The element's text as that phrase; an empty list for an element that is NULL.
Node *xml_parse(Syntax *syntax, const XmlElement *element, Phrase phrase);
// Its text without the space around it; NULL if none is left, or the element is NULL.
const char *xml_trimmed(Context *context, const XmlElement *element);

// A NODE_AUTOMATON, or NULL after an error.
Node *xml_template(Syntax *syntax, const XmlElement *element);

#endif
