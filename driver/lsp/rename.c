// Renaming. Each model that sees the name is read again with the edits made, and they are refused
// unless every name in it still stands for what it did.
#include "driver/lsp/references.h"
#include "support/base/save.h"
#include "support/diag.h"

#include <ctype.h>

#define REFUSE(request, ...)                                                                       \
    ((request)->refusal = arena_format(&(request)->analysis.context.arena, __VA_ARGS__))

static bool is_in_library(LspRequest *request, const char *identity) {
    Arena *arena = &request->analysis.context.arena;
    const char *folder = request->analysis.job.read.stdlib_folder;
    // The library's files may be links.
    return folder &&
           path_same_file(identity, arena_format(arena, "%s%s", folder, strrchr(identity, '/')));
}

static const Definition *renamable_definition(LspRequest *request, Span *name) {
    const Definition *definition = lsp_request_definition(request, name);
    const LspFile *home = definition ? lsp_file_of(&request->analysis, definition->span) : NULL;
    if (!definition)
        request->refusal = "there is no declared name here";
    else if (!home)
        REFUSE(request, "'%s' is predeclared", definition->name);
    else if (is_in_library(request, home->identity))
        REFUSE(request, "'%s' belongs to the standard library", definition->name);
    else if (path_has_extension(home->source->path, ".xml"))
        REFUSE(request, "'%s' is declared in an XML file", definition->name);
    return request->refusal ? NULL : definition;
}

void lsp_prepare_rename(LspRequest *request) {
    Span name;
    if (renamable_definition(request, &name))
        lsp_range_put(&request->json, NULL, lsp_file_range(request->file, name));
}

static void check_spelling(LspRequest *request, const char *name, const char *identity) {
    Context scratch = {0};
    Notation notation = path_has_extension(identity, ".xta") ? NOTATION_XTA : NOTATION_DTA;
    Lexemes lexemes =
        lexemes_scan(&scratch, source_add(&scratch, "", name, strlen(name)), notation);
    Lexeme word = {0};
    FOR_EACH (Lexeme, token, lexemes.tokens)
        if (token.begin == 0 && token.end == strlen(name) && token.end)
            word = token;
    bool starts_well = isalpha((unsigned char)*name) || *name == '_';
    if (!lexemes.is_clean || !word.end || !starts_well)
        REFUSE(request, "'%s' is not a name: one has ASCII letters, digits and '_'", name);
    else if (!word.is_word)
        REFUSE(request, "'%s' is a reserved word", name);
    context_free(&scratch);
}

// After some errors the front end reports no more, so a second reading would not show this clash.
static bool shares_scope(const Definition *one, const Definition *other) {
    static const uint32_t local_kinds = 1U << DEFINITION_FIELD | 1U << DEFINITION_RULE_VARIABLE |
                                        1U << DEFINITION_SETUP | 1U << DEFINITION_OPERATION;
    if (one->owner != other->owner || one->depth != other->depth)
        return false;
    return one->depth ? one->depth == (one->owner ? 2U : 1U)
                      : one->kind == other->kind && !(local_kinds & 1U << one->kind);
}

static void check_declarations(LspRequest *request, const LspAnalysis *analysis,
                               const Definition *renamed, const char *name) {
    FOR_EACH (const Definition *, other, analysis->index.definitions) {
        if (other == renamed || strcmp(other->name, name) != 0)
            continue;
        Position at = source_position(&analysis->context, other->span);
        if (!at.source && renamed->depth)
            REFUSE(request, "'%s' is predeclared", name);
        else if (at.source && shares_scope(renamed, other))
            REFUSE(request, "'%s' is already declared, at %s:%u", name, at.source->path, at.line);
    }
}

// Returns a hash of which occurrences share a definition. It does not depend on names or offsets.
static uint64_t hash_bindings(LspAnalysis *analysis) {
    Map first_occurrence = {0};
    uint64_t pair[2] = {0};
    const SymbolIndex *index = &analysis->index;
    for (Occurrence **at = index->occurrences.items;
         at && at < index->occurrences.items + index->occurrences.count; at++) {
        if (!map_get(&first_occurrence, (*at)->definition))
            map_put(&analysis->context.arena, &first_occurrence, (*at)->definition, (void *)at);
        pair[1] = (uint64_t)((Occurrence **)map_get(&first_occurrence, (*at)->definition) -
                             index->occurrences.items);
        pair[0] = hash_bytes(pair, sizeof pair);
    }
    return pair[0];
}

// Some names, such as a mode's second location, get their meaning only in a pass.
static size_t count_errors(LspAnalysis *analysis) {
    if (analysis->model && !diag_failed(&analysis->context))
        job_run_passes(&analysis->job, analysis->model, STAGE_AUTOMATA);
    return analysis->context.errors;
}

static void substitute_edits(LspAnalysis *analysis, const LspReferences *references,
                             size_t old_length, const char *name) {
    FOR_EACH (const LspUsesInFile *, file, references->files) {
        LspSubstitute edited = {.identity = file->identity};
        size_t copied = 0;
        FOR_EACH (LspUse, use, file->uses) {
            buffer_append(&edited.text, file->text + copied, use.offset - copied);
            buffer_puts(&edited.text, name);
            copied = use.offset + old_length;
        }
        buffer_puts(&edited.text, file->text + copied);
        VEC_PUSH(&analysis->context.arena, analysis->substitutes, edited);
    }
}

static void try_on_model(LspRequest *request, const Definition *definition,
                         const LspReferences *references, const char *name, const char *path) {
    LspAnalysis before = {.workspace = request->analysis.workspace}, after = before;
    substitute_edits(&after, references, strlen(definition->name), name);
    lsp_analysis_read(&before, path);
    lsp_analysis_read(&after, path);
    const Definition *same = lsp_same_definition(request, definition, &before);
    if (same)
        check_declarations(request, &before, same, name);
    size_t errors = count_errors(&before);
    if (!request->refusal && count_errors(&after) > errors) {
        const char *first = "";
        FOR_EACH (const Diagnostic *, diagnostic, after.context.diagnostics)
            if (!errors && !*first && diagnostic->severity == SEVERITY_ERROR)
                first = diagnostic->message;
        REFUSE(request, "'%s' would cause an error in %s%s%s", name, path, *first ? ": " : "",
               first);
    }
    if (!request->refusal && hash_bindings(&before) != hash_bindings(&after))
        REFUSE(request, "'%s' would clash with another '%s' in %s", definition->name, name, path);
    lsp_analysis_free(&before);
    lsp_analysis_free(&after);
}

static void put_edits(JsonWriter *json, const LspReferences *references, const char *name) {
    json_open_object(json, NULL);
    json_open_object(json, "changes");
    FOR_EACH (const LspUsesInFile *, file, references->files) {
        json_open_array(json, file->uri);
        FOR_EACH (LspUse, use, file->uses) {
            json_open_object(json, NULL);
            lsp_range_put(json, "range", use.range);
            json_string(json, "newText", name);
            json_close(json);
        }
        json_close(json);
    }
    json_close(json);
    json_close(json);
}

void lsp_rename(LspRequest *request) {
    const char *name = json_value_text(json_value_at(request->parameters, "newName"));
    Span span;
    const Definition *definition = renamable_definition(request, &span);
    if (!name)
        request->refusal = "no new name was given";
    if (!name || !definition)
        return;
    LspReferences references = lsp_references_of(request, definition);
    if (references.is_partial)
        REFUSE(request, "not every use can be found, since the workspace has over %d files",
               LSP_MOST_FOLDER_ENTRIES);
    FOR_EACH (const LspUsesInFile *, file, references.files) {
        check_spelling(request, name, file->identity);
        if (is_in_library(request, file->identity))
            REFUSE(request, "'%s' is used in the standard library", definition->name);
    }
    FOR_EACH (const char *, path, references.models)
        if (!request->refusal)
            try_on_model(request, definition, &references, name, path);
    put_edits(&request->json, &references, name);
}
