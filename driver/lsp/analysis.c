#include "driver/lsp/analysis.h"

#include "support/base/save.h"

static const Buffer *find_unsaved(void *data, const char *path) {
    LspAnalysis *analysis = data;
    Context *context = &analysis->context;
    const char *identity = lsp_file_identity(&context->arena, path);
    VEC_PUSH(&context->arena, analysis->reads, identity);
    for (size_t i = 0; i < analysis->substitutes.count; i++)
        if (strcmp(analysis->substitutes.items[i].identity, identity) == 0)
            return &analysis->substitutes.items[i].text;
    const LspDocument *document = lsp_document_by_identity(analysis->workspace, identity);
    return document ? &document->text : NULL;
}

// It has the same name, or else is the only model in the folder. A .q file that dtac exported is
// about the exported model, so a .dta file comes last.
static const char *model_beside(LspAnalysis *analysis, const char *path) {
    static const char *const extensions[] = {".xta", ".xml", ".dta"};
    Context *context = &analysis->context;
    int stem = (int)(strlen(path) - strlen(".q"));
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        const char *model = arena_format(&context->arena, "%.*s%s", stem, path, extensions[i]);
        if (text_exists(context, &analysis->job.read.overlay, model))
            return model;
    }
    const char *folder = lsp_folder_of(&context->arena, path), *only = NULL;
    TextList names = lsp_list_folder(&context->arena, folder);
    size_t count = 0;
    FOR_EACH (const char *, name, names)
        for (size_t i = 0; i < COUNT_OF(extensions); i++)
            if (path_has_extension(name, extensions[i]) && count++ == 0)
                only = arena_format(&context->arena, "%s/%s", folder, name);
    return count == 1 ? only : NULL;
}

bool lsp_analysis_prepare(LspAnalysis *analysis, const char *path) {
    const LspSettings *settings = &analysis->workspace->settings;
    Context *context = &analysis->context;
    context->no_warnings = settings->no_warnings;
    context->warnings_are_errors = settings->warnings_are_errors;
    analysis->job = (Job){.context = context,
                          .read = {.defines = settings->read.defines,
                                   .import_folders = settings->read.import_folders,
                                   .stdlib_folder = job_stdlib_folder(&context->arena),
                                   .query_path = lsp_is_query_file(path) ? path : NULL,
                                   .overlay = {find_unsaved, analysis}},
                          .passes = settings->passes};
    analysis->job.read.path = lsp_is_query_file(path) ? model_beside(analysis, path) : path;
    return analysis->job.read.path != NULL;
}

void lsp_analysis_read(LspAnalysis *analysis, const char *path) {
    if (!lsp_analysis_prepare(analysis, path))
        return;
    analysis->job.read.for_editor = true;
    analysis->job.read.index = &analysis->index;
    analysis->model = frontend_read_partial(&analysis->context, &analysis->job.read);
}

uint64_t lsp_analysis_fingerprint(const LspAnalysis *analysis) {
    uint64_t hash = 0;
    FOR_EACH (const Source *, source, analysis->context.sources) {
        uint64_t pair[] = {hash, hash_bytes(source->text, source->length)};
        if (source_of_file(&analysis->context, source->path) == source)
            hash = hash_bytes(pair, sizeof pair);
    }
    return hash;
}

void lsp_analysis_free(LspAnalysis *analysis) {
    for (size_t i = 0; i < analysis->substitutes.count; i++)
        buffer_free(&analysis->substitutes.items[i].text);
    context_free(&analysis->context);
}

LspFile *lsp_file_of(LspAnalysis *analysis, Span span) {
    Arena *arena = &analysis->context.arena;
    const Source *source = source_position(&analysis->context, span).source;
    // A model with a zero byte is the first source, though it is not marked as a file.
    if (!source || (!source->on_disk && source != analysis->context.sources.items[0]))
        return NULL;
    LspFile *file = map_get(&analysis->files, source);
    if (file)
        return file;
    file = ARENA_NEW(arena, LspFile);
    file->source = source;
    file->identity = lsp_file_identity(arena, source->path);
    const LspDocument *document = lsp_document_by_identity(analysis->workspace, file->identity);
    file->uri = document ? document->uri : lsp_uri_of_path(arena, source->path);
    file->hidden_units = document && lsp_document_has_mark(document);
    map_put(arena, &analysis->files, source, file);
    return file;
}

// After an error the imports may have been read twice, and the index is about the second reading.
LspFile *lsp_file_named(LspAnalysis *analysis, const char *identity) {
    for (size_t i = analysis->context.sources.count; i-- > 0;) {
        uint32_t base = analysis->context.sources.items[i]->base;
        LspFile *file = lsp_file_of(analysis, (Span){base, base});
        if (file && strcmp(file->identity, identity) == 0)
            return file;
    }
    return NULL;
}

const LspLayout *lsp_file_layout(LspAnalysis *analysis, LspFile *file) {
    if (!file->layout)
        file->layout = lsp_layout_new(&analysis->context, file->source);
    return file->layout;
}

uint32_t lsp_file_offset(const LspFile *file, LspPosition position) {
    if (position.line == 0 && position.character > 0)
        position.character -= file->hidden_units;
    return (uint32_t)lsp_offset_of(file->source->text, file->source->length, position);
}

static LspPosition position_of(const LspFile *file, uint32_t offset) {
    const Source *source = file->source;
    offset = offset < source->length ? offset : source->length;
    uint32_t line = 0, after = (uint32_t)source->line_starts.count;
    while (after - line > 1) {
        uint32_t middle = line + (after - line) / 2;
        *(source->line_starts.items[middle] <= offset ? &line : &after) = middle;
    }
    uint32_t start = source->line_starts.items[line];
    return (LspPosition){line, lsp_count_units(source->text + start, offset - start) +
                                   (line ? 0 : file->hidden_units)};
}

LspRange lsp_file_range(const LspFile *file, Span span) {
    uint32_t base = file->source->base, end = span.end > span.begin ? span.end : span.begin;
    return (LspRange){position_of(file, span.begin - base), position_of(file, end - base)};
}

Span lsp_file_span(const LspFile *file, uint32_t begin, uint32_t end) {
    return (Span){file->source->base + begin, file->source->base + end};
}

void lsp_file_put_location(JsonWriter *json, const char *key, const LspFile *file, Span span) {
    json_open_object(json, key);
    json_string(json, "uri", file->uri);
    lsp_range_put(json, "range", lsp_file_range(file, span));
    json_close(json);
}

uint32_t lsp_file_token(LspAnalysis *analysis, LspFile *file, Span span) {
    const LspLayout *layout = lsp_file_layout(analysis, file);
    uint32_t begin = span.begin - file->source->base, token = lsp_token_before(layout, begin + 1);
    return layout->tokens.items[token].begin == begin ? token : 0;
}
