// libxml2, loaded when XML is first read or written. Linking it would make every run load it, and
// the large libraries that it needs, which takes longer than compiling a small model.
#ifndef DTAC_SUPPORT_LIBXML_H
#define DTAC_SUPPORT_LIBXML_H

#include "support/context.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <libxml/xmlwriter.h>

// clang-format off
#define LIBXML_FUNCTIONS(X)                                                                        \
    X(xmlCreateMemoryParserCtxt) X(xmlCtxtUseOptions) X(xmlFreeDoc) X(xmlFreeParserCtxt)           \
    X(xmlFreeTextWriter) X(xmlNewTextWriter) X(xmlOutputBufferCreateIO) X(xmlParseDocument)        \
    X(xmlStopParser) X(xmlTextWriterEndDocument) X(xmlTextWriterEndElement)                        \
    X(xmlTextWriterSetIndent) X(xmlTextWriterSetIndentString) X(xmlTextWriterStartDocument)        \
    X(xmlTextWriterStartElement) X(xmlTextWriterWriteAttribute) X(xmlTextWriterWriteDTD)           \
    X(xmlTextWriterWriteFormatAttribute) X(xmlTextWriterWriteRaw) X(xmlTextWriterWriteString)
// clang-format on

typedef struct Libxml {
#define X(name) __typeof__(name) *name;
    LIBXML_FUNCTIONS(X)
#undef X
} Libxml;

// Records a refusal and returns false if the library is missing. It is never unloaded.
bool libxml_load(Context *context, Libxml *library);

#endif
