#include "driver/lsp/request.h"

#include "driver/lsp/slot.h"

bool lsp_request_read(LspRequest *request) {
    LspAnalysis *analysis = &request->analysis;
    lsp_analysis_read(analysis, lsp_document_root(analysis->workspace, request->document)->path);
    request->file = analysis->model ? lsp_file_named(analysis, request->document->identity) : NULL;
    return request->file != NULL;
}

Span lsp_span_of_name(LspAnalysis *analysis, Span span, const char *name) {
    const LspFile *file = lsp_file_of(analysis, span);
    if (!file)
        return NOWHERE;
    const char *text = file->source->text + (span.begin - file->source->base);
    uint32_t quoted = *text == '`', length = (uint32_t)strlen(name);
    if (span.end - span.begin != length + 2 * quoted || strncmp(text + quoted, name, length) != 0)
        return NOWHERE;
    return (Span){span.begin + quoted, span.end - quoted};
}

const Definition *lsp_request_definition(LspRequest *request, Span *name) {
    if (!lsp_request_read(request))
        return NULL;
    LspAnalysis *analysis = &request->analysis;
    LspFile *file = request->file;
    const LspLayout *layout = lsp_file_layout(analysis, file);
    uint32_t offset = lsp_file_offset(file, request->position);
    uint32_t token = lsp_token_before(layout, offset + 1);
    if (!lsp_token_is_word(layout, token))
        token = lsp_token_before(layout, offset);
    Lexeme word = layout->tokens.items[token];
    const Definition *definition = offset <= word.end ? lsp_resolve(analysis, file, token) : NULL;
    if (!definition)
        return NULL;
    *name = lsp_span_of_name(analysis, lsp_file_span(file, word.begin, word.end), definition->name);
    return name->begin ? definition : NULL;
}
