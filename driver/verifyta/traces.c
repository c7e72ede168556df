#include "driver/verifyta/traces.h"

#include "driver/jobs/xtr/write.h"
#include "driver/verifyta/formats.h"

static void write_forms(TraceMaker *maker, const NumberedRun *run, size_t formula,
                        MadeTrace *made) {
    const VerifytaOptions *options = maker->options;
    Arena *arena = &maker->model.context.arena;
    if (options->xtr_prefix) {
        made->xtr.path = arena_format(arena, "%s-%zu", options->xtr_prefix, formula);
        xtr_write(run, &made->xtr.content);
    }
    if (options->xml_prefix) {
        made->xml.path =
            arena_format(arena, "%s%zu.xml", options->xml_prefix, maker->xml_traces + 1);
        xml_trace_write(run, &made->xml.content);
    }
    if (!options->xtr_prefix && !options->xml_prefix)
        text_trace_write(run,
                         options->shows_both_zones ? TEXT_TRACE_BOTH_ZONES
                         : options->shows_zones    ? TEXT_TRACE_ZONES
                                                   : TEXT_TRACE_CONCRETE,
                         &made->text);
}

MadeTrace trace_make(TraceMaker *maker, const Trace *trace, size_t formula, Budget *budget) {
    const VerifytaOptions *options = maker->options;
    MadeTrace made = {0};
    NumberedModel *model = &maker->model;
    if (!model->system && (model->context.sources.count ||
                           !numbered_model_load(model, maker->job, NUMBERING_AS_WRITTEN))) {
        buffer_puts(&made.problem, numbered_model_problem(model));
        return made;
    }
    bool with_zones = options->xtr_prefix || options->xml_prefix || options->shows_zones ||
                      options->shows_both_zones;
    NumberedRun run;
    const char *problem = numbered_run_fit(&run, model, trace, with_zones, budget);
    if (problem)
        buffer_puts(&made.problem, problem);
    else
        write_forms(maker, &run, formula, &made);
    arena_free(&run.arena);
    return made;
}

static bool save_trace_file(const TraceMaker *maker, const Output *output, Buffer *problem) {
    if (!output->path || problem->length)
        return false;
    FOR_EACH (const Source *, source, maker->job->context->sources)
        if (source->on_disk && path_same_file(output->path, source->path)) {
            buffer_printf(problem, "'%s' is an input, and is not replaced", output->path);
            return false;
        }
    return save_outputs(output, 1, problem);
}

void trace_deliver(TraceMaker *maker, MadeTrace *made) {
    if (save_trace_file(maker, &made->xtr, &made->problem))
        printf(" -- Writing witness trace to %s\n", made->xtr.path);
    if (save_trace_file(maker, &made->xml, &made->problem)) {
        printf("XMLTrace outputted to: %s\n", made->xml.path);
        maker->xml_traces++;
    }
    if (!made->text.length)
        return;
    (void)puts(" -- Showing witness trace:");
    (void)fflush(stdout);
    (void)fputs(buffer_text(&made->text), stderr);
}

void made_trace_free(MadeTrace *made) {
    buffer_free(&made->xtr.content);
    buffer_free(&made->xml.content);
    buffer_free(&made->text);
    buffer_free(&made->problem);
}
