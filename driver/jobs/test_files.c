#include "driver/jobs/test_files.h"

#include "report/report.h"

#include <string.h>
#include <unistd.h>

static const char *in_folder(const TestFiles *tests, const char *name) {
    bool has_slash = tests->folder[strlen(tests->folder) - 1] == '/';
    return arena_format(&tests->context->arena, "%s%s%s", tests->folder, has_slash ? "" : "/",
                        name);
}

static const char *run_path(const TestFiles *tests, size_t number) {
    return in_folder(tests, arena_format(&tests->context->arena, "run-%zu.json", number));
}

void test_files_add(TestFiles *tests, const Trace *run, const System *system,
                    const DelayedSteps *steps) {
    Arena *arena = &tests->context->arena;
    Output stored = {.path = run_path(tests, ++tests->run_count)};
    trace_put_json(&(JsonWriter){.out = &stored.content}, NULL, run);
    VEC_PUSH(arena, tests->files, stored);
    if (!steps)
        return;
    tests->with_code = system->model;
    Output code = {.path = in_folder(tests, test_code_file_name(system->model, tests->run_count))};
    if (strcmp(code.path, stored.path) == 0)
        code.path = arena_format(arena, "%s.code", code.path);
    if (test_code_write(system, steps, &code.content))
        VEC_PUSH(arena, tests->files, code);
    else
        buffer_free(&code.content);
}

void test_files_remove_older(const TestFiles *tests) {
    for (size_t number = tests->run_count + 1; unlink(run_path(tests, number)) == 0; number++)
        if (tests->with_code)
            unlink(in_folder(tests, test_code_file_name(tests->with_code, number)));
}

void test_files_free(TestFiles *tests) {
    for (size_t i = 0; i < tests->files.count; i++)
        buffer_free(&tests->files.items[i].content);
}
