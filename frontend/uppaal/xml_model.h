// What the two halves of the XML reader share: the document, and its templates.
#ifndef DTAC_FRONTEND_UPPAAL_XML_MODEL_H
#define DTAC_FRONTEND_UPPAAL_XML_MODEL_H

#include "frontend/uppaal/uppaal.h"
#include "frontend/uppaal/xml_tree.h"

// Parses the element's text as that phrase. Returns an empty list for an element that is NULL.
AstNode *xml_parse(Syntax *syntax, const XmlElement *element, Phrase phrase);
// Returns its trimmed text, or NULL if none is left or the element is NULL.
const char *xml_trimmed(Context *context, const XmlElement *element);

// Returns the element's `x` and `y`, which are unknown unless it has both.
Point xml_point(const XmlElement *element);
// Returns the root of the document, or NULL after an error, also if it is no UPPAAL model.
const XmlElement *xml_read_model(Context *context, Arena *arena, const Source *source);

// Warns of each child that is not among the known, which is a list such as " name label* ": a name
// with a star may occur many times, and of any other only the first is read.
void xml_warn_of_ignored(Context *context, const XmlElement *element, const char *known);

// Returns a NODE_AUTOMATON, or NULL after an error.
AstNode *xml_template(Syntax *syntax, const XmlElement *element);

#endif
