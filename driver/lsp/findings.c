#include "driver/lsp/findings.h"

#include "driver/jobs/check.h"
#include "driver/lsp/analysis.h"
#include "support/base/utf8.h"
#include "support/diag.h"

// A worker's result is a row of records, each of which starts with one of these bytes.
enum { RECORD_READ = 'R', RECORD_SYSTEM = 'S', RECORD_FINDING = 'F' };
enum { LSP_ERROR = 1, LSP_WARNING = 2, TAG_UNNECESSARY = 1 };

typedef struct Diagnosis {
    LspAnalysis analysis;
    const LspDocument *document;
    bool has_system, is_module;
    Buffer records;
} Diagnosis;

static void open_diagnostic(JsonWriter *json, LspRange range, int severity, const char *message) {
    json_open_object(json, NULL);
    lsp_range_put(json, "range", range);
    json_integer(json, "severity", severity);
    json_string(json, "source", "dtac");
    json_string(json, "message", message);
}

static void put_record(Buffer *records, const LspFinding *finding) {
    buffer_putc(records, RECORD_FINDING);
    buffer_append(records, &finding->range, sizeof finding->range);
    const char *texts[] = {finding->identity, finding->uri, finding->json, finding->fix_title,
                           finding->fix_json};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        lsp_put_field(records, texts[i]);
}

// A remark about the whole document stands at its start.
static LspFinding remark(Arena *arena, const LspDocument *document, const char *message) {
    Buffer text = {0};
    JsonWriter json = {.out = &text};
    open_diagnostic(&json, (LspRange){0}, LSP_WARNING, message);
    json_close(&json);
    return (LspFinding){document->identity, document->uri, .json = buffer_finish(&text, arena), "",
                        ""};
}

// An editor underlines nothing for an empty range, so that gets the next character of its line.
static LspRange visible_range(const LspFile *file, Span span) {
    const char *text = file->source->text + (span.begin - file->source->base);
    uint32_t character;
    if (span.end <= span.begin && *text && *text != '\n')
        span.end = span.begin + (uint32_t)utf8_decode(text, strnlen(text, 4), &character);
    return lsp_file_range(file, span);
}

static void add_fix(LspAnalysis *analysis, DiagFix fix, LspFinding *finding) {
    const LspFile *file = fix.text ? lsp_file_of(analysis, fix.span) : NULL;
    if (!file)
        return;
    Arena *arena = &analysis->context.arena;
    Buffer text = {0};
    JsonWriter json = {.out = &text};
    json_open_object(&json, NULL);
    json_open_object(&json, "changes");
    json_open_array(&json, file->uri);
    json_open_object(&json, NULL);
    lsp_range_put(&json, "range", lsp_file_range(file, fix.span));
    json_string(&json, "newText", fix.text);
    while (json.depth)
        json_close(&json);
    finding->fix_json = buffer_finish(&text, arena);
    finding->fix_title =
        !*fix.text
            ? "Remove it"
            : arena_format(arena, "%s '%s'",
                           fix.span.begin == fix.span.end ? "Insert" : "Change to", fix.text);
}

// Without a file it stands at the start of the document. Notes that have no place join the message.
static void add_finding(Diagnosis *diagnosis, const Diagnostic *diagnostic, const LspFile *file) {
    LspAnalysis *analysis = &diagnosis->analysis;
    LspFinding finding = {.identity = file ? file->identity : diagnosis->document->identity,
                          .uri = file ? file->uri : diagnosis->document->uri,
                          .fix_title = "",
                          .fix_json = ""};
    if (file)
        finding.range = visible_range(file, diagnostic->span);
    Buffer message = {0}, text = {0};
    buffer_puts(&message, diagnostic->message);
    FOR_EACH (DiagNote, note, diagnostic->notes)
        if (!lsp_file_of(analysis, note.span))
            buffer_printf(&message, "\n%s", note.message);
    JsonWriter json = {.out = &text};
    open_diagnostic(&json, finding.range,
                    diagnostic->severity == SEVERITY_ERROR ? LSP_ERROR : LSP_WARNING, message.data);
    json_string(&json, "code", diag_code_name(diagnostic->code));
    if (diagnostic->code == WARNING_UNUSED || diagnostic->code == WARNING_UNREACHABLE_LOCATION) {
        json_open_array(&json, "tags");
        json_integer(&json, NULL, TAG_UNNECESSARY);
        json_close(&json);
    }
    FOR_EACH (DiagNote, note, diagnostic->notes) {
        const LspFile *noted = lsp_file_of(analysis, note.span);
        if (!noted)
            continue;
        if (json.depth == 1)
            json_open_array(&json, "relatedInformation");
        json_open_object(&json, NULL);
        lsp_file_put_location(&json, "location", noted, note.span);
        json_string(&json, "message", note.message);
        json_close(&json);
    }
    while (json.depth)
        json_close(&json);
    finding.json = text.data;
    add_fix(analysis, diagnostic->fix, &finding);
    put_record(&diagnosis->records, &finding);
    buffer_free(&message);
    buffer_free(&text);
}

static bool is_own(const Diagnosis *diagnosis, const LspFile *file) {
    return strcmp(file->identity, diagnosis->document->identity) == 0;
}

// The first error of another file is also shown at the import that leads to it.
static void point_to_other_file(Diagnosis *diagnosis, const Diagnostic *error,
                                const LspFile *file) {
    LspAnalysis *analysis = &diagnosis->analysis;
    Arena *arena = &analysis->context.arena;
    const char *slash = strrchr(file->source->path, '/');
    Diagnostic pointer = {
        .code = error->code,
        .message =
            arena_format(arena, "%s:%u: %s", slash ? slash + 1 : file->source->path,
                         source_position(&analysis->context, error->span).line, error->message)};
    VEC_PUSH(arena, pointer.notes, (DiagNote){error->span, "the error is here"});
    while (file && !is_own(diagnosis, file)) {
        pointer.span = file->source->imported_at;
        file = lsp_file_of(analysis, pointer.span);
    }
    add_finding(diagnosis, &pointer, file);
}

// Only a module's importers can tell what it needs.
static bool depends_on_importer(DiagCode code) {
    return code == WARNING_UNUSED || code == WARNING_ONE_ENDED_CHANNEL;
}

static void send_findings(Diagnosis *diagnosis, LspWorker *worker) {
    LspAnalysis *analysis = &diagnosis->analysis;
    Arena *arena = &analysis->context.arena;
    Buffer *records = &diagnosis->records;
    bool is_query_file = lsp_is_query_file(diagnosis->document->path);
    buffer_truncate(records, 0);
    FOR_EACH (const char *, identity, analysis->reads) {
        buffer_putc(records, RECORD_READ);
        lsp_put_field(records, identity);
    }
    if (diagnosis->has_system)
        buffer_putc(records, RECORD_SYSTEM);
    if (!analysis->job.read.path) {
        LspFinding alone = remark(arena, diagnosis->document,
                                  "no .dta, .xta or .xml model of this name lies beside this file");
        put_record(records, &alone);
    }
    Map pointed_to = {0};
    FOR_EACH (const Diagnostic *, diagnostic, analysis->context.diagnostics) {
        const LspFile *file = lsp_file_of(analysis, diagnostic->span);
        bool is_foreign = file && !is_own(diagnosis, file);
        if (is_foreign && diagnostic->severity == SEVERITY_ERROR && !map_get(&pointed_to, file)) {
            map_put(arena, &pointed_to, file, file);
            point_to_other_file(diagnosis, diagnostic, file);
        }
        if (!(is_foreign && is_query_file) &&
            !(diagnosis->is_module && depends_on_importer(diagnostic->code)))
            add_finding(diagnosis, diagnostic, file);
    }
    lsp_worker_send(worker, records);
}

void lsp_findings_compute(const LspWorkspace *workspace, const LspDocument *document,
                          LspWorker *worker) {
    Diagnosis diagnosis = {.analysis.workspace = workspace, .document = document};
    LspAnalysis *analysis = &diagnosis.analysis;
    Job *job = &analysis->job;
    Model *model = NULL;
    if (lsp_analysis_prepare(analysis, document->path)) {
        job->read.for_editor = true;
        model = frontend_read_partial(&analysis->context, &job->read);
    }
    diagnosis.has_system = model && model->system_span.begin;
    diagnosis.is_module = !diagnosis.has_system && model && !model->queries.count;
    send_findings(&diagnosis, worker);
    if (model && !diag_failed(&analysis->context)) {
        job->passes.compact = job->passes.only_diagnoses = true;
        bool is_sound = job_run_passes(job, model, STAGE_AUTOMATA);
        send_findings(&diagnosis, worker);
        if (is_sound && diagnosis.has_system &&
            job_lower(job, model, STAGE_AUTOMATA, STAGE_DEADLINES))
            job_lower_to_check(job, model, STAGE_DEADLINES, &workspace->settings.check);
        send_findings(&diagnosis, worker);
    }
    buffer_free(&diagnosis.records);
    lsp_analysis_free(analysis);
}

void lsp_findings_take(LspDocument *document, const LspWorker *worker) {
    LspFindings *findings = &document->findings;
    arena_free(&findings->arena);
    *findings = (LspFindings){.has_reads = worker->result.length > 0};
    Arena *arena = &findings->arena;
    const char *at = arena_string(arena, buffer_text(&worker->result), worker->result.length);
    while (*at) {
        char kind = *at++;
        findings->has_system |= kind == RECORD_SYSTEM;
        if (kind == RECORD_READ)
            VEC_PUSH(arena, findings->reads, lsp_take_field(&at));
        if (kind != RECORD_FINDING)
            continue;
        LspFinding finding;
        memcpy(&finding.range, at, sizeof finding.range);
        at += sizeof finding.range;
        const char **texts[] = {&finding.identity, &finding.uri, &finding.json, &finding.fix_title,
                                &finding.fix_json};
        for (size_t i = 0; i < COUNT_OF(texts); i++)
            *texts[i] = lsp_take_field(&at);
        VEC_PUSH(arena, findings->list, finding);
    }
    if (worker->failure)
        VEC_PUSH(arena, findings->list,
                 remark(arena, document,
                        arena_format(arena, "the model was not analysed to the end: %s",
                                     worker->failure)));
}

typedef VEC(LspFinding) FindingList;

// Several models may find the same mistake in a file that they import.
static FindingList findings_in(Arena *arena, const LspWorkspace *workspace, const char *identity) {
    FindingList found = {0};
    Map seen = {0};
    FOR_EACH (const LspDocument *, document, workspace->documents) {
        if (document->is_outdated || lsp_document_root(workspace, document) != document)
            continue;
        FOR_EACH (LspFinding, finding, document->findings.list) {
            size_t length = strlen(finding.json);
            if (strcmp(finding.identity, identity) != 0 ||
                map_get_bytes(&seen, finding.json, length))
                continue;
            map_put_bytes(arena, &seen, finding.json, length, document);
            VEC_PUSH(arena, found, finding);
        }
    }
    return found;
}

void lsp_findings_put(JsonWriter *json, const char *key, const LspWorkspace *workspace,
                      const char *identity) {
    Arena arena = {0};
    FindingList found = findings_in(&arena, workspace, identity);
    json_open_array(json, key);
    FOR_EACH (LspFinding, finding, found)
        json_verbatim(json, NULL, finding.json);
    json_close(json);
    arena_free(&arena);
}

void lsp_findings_put_fixes(JsonWriter *json, const LspWorkspace *workspace, const char *identity,
                            LspRange range) {
    Arena arena = {0};
    FindingList found = findings_in(&arena, workspace, identity);
    json_open_array(json, NULL);
    FOR_EACH (LspFinding, finding, found) {
        if (!*finding.fix_json || lsp_position_precedes(range.end, finding.range.start) ||
            lsp_position_precedes(finding.range.end, range.start))
            continue;
        json_open_object(json, NULL);
        json_string(json, "title", finding.fix_title);
        json_string(json, "kind", "quickfix");
        json_bool(json, "isPreferred", true);
        json_open_array(json, "diagnostics");
        json_verbatim(json, NULL, finding.json);
        json_close(json);
        json_verbatim(json, "edit", finding.fix_json);
        json_close(json);
    }
    json_close(json);
    arena_free(&arena);
}
