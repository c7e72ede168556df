#include "driver/jobs/build.h"

#include "backends/dot/dot.h"
#include "backends/dta/dta.h"
#include "backends/uppaal/uppaal.h"
#include "driver/jobs/check.h"
#include "driver/jobs/diagram.h"
#include "driver/jobs/page.h"
#include "frontend/uppaal/uppaal.h"
#include "ir/net.h"
#include "passes/unfold/unfold.h"
#include "support/diag.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The formats with a writer are exports, which are made from the lowered model as people would read
// it.
static const struct {
    const char *target, *extension;
    bool (*write)(Model *core, Buffer *out);
} formats[] = {
    [FORMAT_XML] = {"uppaal", ".xml", uppaal_write_xml},
    [FORMAT_Q] = {"q", ".q", uppaal_write_queries},
    [FORMAT_DTA] = {"dta", ".dta", dta_write},
    [FORMAT_C] = {"c", ".c", NULL},
    [FORMAT_DIAGRAM] = {"dot", ".dot", NULL},
    [FORMAT_HTML] = {"html", ".html", NULL},
};

typedef struct Build {
    Job *job;
    const BuildRequest *request;
    size_t exports, checkers, diagrams; // the number of outputs of each kind
    size_t uppaal_exports;              // among the exports
    Buffer dot;
} Build;

BuildFormat build_format_of_path(const char *path) {
    BuildFormat format = 0;
    while (format < FORMAT_NONE && !path_has_extension(path, formats[format].extension))
        format++;
    return diagram_is_path(path) ? FORMAT_DIAGRAM : format;
}

BuildFormat build_format_named(const char *name) {
    BuildFormat format = 0;
    while (format < FORMAT_NONE && !(name && strcmp(name, formats[format].target) == 0))
        format++;
    return format;
}

// Reads `P.3`. Returns the automaton, or NULL if the name is no configuration of one.
static Automaton *configuration_named(Model *model, const char *name, uint64_t *number) {
    const char *dot = name ? strrchr(name, '.') : NULL;
    if (!dot || !dot[1] || dot[1 + strspn(dot + 1, "0123456789")])
        return NULL;
    *number = strtoull(dot + 1, NULL, 10);
    Name wanted = name_intern(model->context, name, (size_t)(dot - name));
    FOR_EACH (const Net *, net, model->nets)
        if (net->name == wanted)
            return NULL;
    FOR_EACH (Automaton *, automaton, model->automata)
        if (automaton->name == wanted && automaton->initial)
            return automaton;
    return NULL;
}

static bool draw_as_written(Build *build, Model *model) {
    uint64_t number = 0;
    Automaton *automaton = configuration_named(model, build->request->of, &number);
    if (!automaton)
        return dot_write_model(model, build->request->of, &build->dot);
    ConfigurationView view;
    if (!unfold_configuration_view(model, automaton, number, &view))
        return false;
    dot_write_configuration(model, &view, &build->dot);
    return true;
}

// A diagram of the model as written is drawn on the way. It needs no lowering, but the model is
// still checked as far as it has a meaning.
static Model *load_and_draw(Build *build) {
    Job *job = build->job;
    const BuildRequest *request = build->request;
    job->passes.compact = build->checkers && !build->exports;
    Model *model = job_load(job, STAGE_AUTOMATA);
    bool as_written = build->diagrams && !request->lowered;
    if (!model || (as_written && !draw_as_written(build, model)))
        return NULL;
    if (build->checkers && build->checkers == request->count)
        return job_lower_to_check(job, model, STAGE_AUTOMATA, &request->options) ? model : NULL;
    bool needs_core = !as_written || build->diagrams < request->count || job->passes.dump_after;
    if (!job_lower(job, model, STAGE_AUTOMATA, needs_core ? STAGE_CORE : STAGE_DEADLINES))
        return NULL;
    bool lowered = build->diagrams && request->lowered;
    return !lowered || dot_write_lowered(model, request->of, &build->dot) ? model : NULL;
}

// Only an export has the observers of forbidden scenarios, since it is one model for all queries.
static Model *exported_model(Job *job, Model *core, bool afresh) {
    FOR_EACH (const Query *, query, core->queries)
        job->passes.observes_all |= query_needs_observer(query);
    Model *model = job->passes.observes_all || afresh ? job_load(job, STAGE_CORE) : core;
    job->passes.observes_all = false;
    return model;
}

static void write_page(const Job *job, Buffer *out) {
    PageModel page = {0};
    page_model_load(&page, job);
    html_write_page(&(HtmlPage){job->read.path, .model = &page.described}, out);
    page_model_free(&page);
}

static bool is_xml_output(const Build *build, const char *path) {
    const BuildRequest *request = build->request;
    for (size_t i = 0; i < request->count; i++)
        if (request->formats[i] == FORMAT_XML && !path_is_stream(request->outputs[i].path) &&
            path_same_target(&build->job->context->arena, path, request->outputs[i].path))
            return true;
    return false;
}

// A file that the build itself rewrites is no dependency, and is not there the first time.
static const DrawnFile *read_layout(const Build *build) {
    Context *context = build->job->context;
    const char *path = build->request->layout;
    bool is_output = path && is_xml_output(build, path);
    if (!path || (is_output && access(path, F_OK) != 0))
        return NULL;
    Source *source = text_read(context, &build->job->read.overlay, path, NOWHERE);
    if (!source)
        return NULL;
    source->on_disk = !is_output;
    return is_output && source->length == 0 ? NULL : uppaal_read_drawing(context, source);
}

static bool write_exports_and_diagrams(Build *build, Model *core) {
    Model *model = build->exports ? exported_model(build->job, core, false) : core;
    // The UPPAAL back end rewrites its model, which the other outputs must not show.
    bool is_shared =
        build->uppaal_exports && build->exports + build->checkers > build->uppaal_exports;
    Model *for_uppaal = model && is_shared ? exported_model(build->job, core, true) : model;
    const DrawnFile *earlier = for_uppaal ? read_layout(build) : NULL;
    bool ok = for_uppaal && !diag_failed(model->context);
    for (size_t i = 0; ok && i < build->request->count; i++) {
        Output *output = &build->request->outputs[i];
        if (build->request->formats[i] == FORMAT_XML)
            ok = uppaal_write_xml_like(for_uppaal, earlier, &output->content);
        else if (build->request->formats[i] == FORMAT_Q)
            ok = uppaal_write_queries(for_uppaal, &output->content);
        else if (formats[build->request->formats[i]].write)
            ok = formats[build->request->formats[i]].write(model, &output->content);
        else if (build->request->formats[i] == FORMAT_DIAGRAM)
            ok = diagram_content(model->context, output->path, &build->dot, &output->content);
        else if (build->request->formats[i] == FORMAT_HTML)
            write_page(build->job, &output->content);
        ok = ok && !diag_failed(model->context);
    }
    return ok;
}

// Rules are unfolded in one way for people and in another for running, and `maximal` is lowered
// only for running. So a checker may need the model to be loaded again.
static Model *compact_model(Job *job, Model *core) {
    bool differs = false;
    FOR_EACH (const Automaton *, automaton, core->automata)
        differs |= automaton->unfolding != NULL;
    FOR_EACH (const Query *, query, core->queries)
        differs |= query_is_ctl_on_zones(query);
    bool is_compact = job->passes.compact || !differs;
    job->passes.compact = true;
    return is_compact ? core : job_load(job, STAGE_CORE);
}

static bool write_checkers(Build *build, Model *core) {
    Model *model = compact_model(build->job, core);
    Buffer program = {0};
    bool ok = model && job_write_checker(build->job, model, &build->request->options, &program);
    for (size_t i = 0; ok && i < build->request->count; i++)
        if (build->request->formats[i] == FORMAT_C)
            buffer_append(&build->request->outputs[i].content, program.data, program.length);
    buffer_free(&program);
    return ok && !diag_failed(core->context);
}

bool job_build(Job *job, const BuildRequest *request) {
    Build build = {job, .request = request};
    for (size_t i = 0; i < request->count; i++) {
        BuildFormat format = request->formats[i];
        assert(format < FORMAT_NONE);
        build.exports += formats[format].write != NULL;
        build.uppaal_exports += format == FORMAT_XML || format == FORMAT_Q;
        build.checkers += format == FORMAT_C;
        build.diagrams += format == FORMAT_DIAGRAM;
    }
    Model *model = load_and_draw(&build);
    bool ok = model && write_exports_and_diagrams(&build, model) &&
              (!build.checkers || write_checkers(&build, model));
    buffer_free(&build.dot);
    return ok;
}
