// Runs the fenced blocks of each page under docs/, or of the pages named on the command line, in
// order, in a folder that holds a copy of examples/.
//
//   dta          a whole model, which must pass `dtac check` without a warning
//   LANG FILE    is written to FILE, for later commands
//   console      each line that starts with "$ " is run, and must exit with 0 or, if it ends in
//                "# exit N", with N. The lines under it must appear, in order, in what it wrote;
//                "..." stands for anything, and the amount of space does not matter.
//
// Other blocks are not run.
#include "tests/common/testing.h"

#include <ctype.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Page {
    const char *path;
    Arena arena;
    VEC(char *) lines;
    Scratch *scratch;
} Page;

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void read_lines(Page *page) {
    FILE *file = fopen(page->path, "r");
    assert_non_null(file);
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, file) >= 0)
        VEC_PUSH(&page->arena, page->lines, arena_string(&page->arena, line, strcspn(line, "\n")));
    free(line);
    fclose(file);
}

static char *without_spaces(Arena *arena, const char *text) {
    Buffer squeezed = {0};
    for (; *text; text++)
        if (!isspace((unsigned char)*text))
            buffer_putc(&squeezed, *text);
    return buffer_finish(&squeezed, arena);
}

// What is left of `output` after the pieces of `line`, or NULL if one is missing.
static const char *match_line(Arena *arena, const char *output, const char *line) {
    for (char *piece = without_spaces(arena, line); piece && output;) {
        char *gap = strstr(piece, "...");
        if (gap)
            *gap = '\0';
        output = strstr(output, piece);
        output = output ? output + strlen(piece) : NULL;
        piece = gap ? gap + strlen("...") : NULL;
    }
    return output;
}

static void run_console(Page *page, size_t first, size_t end) {
    const char *unmatched = "";
    for (size_t index = first; index < end; index++) {
        const char *line = page->lines.items[index];
        if (starts_with(line, "$ ")) {
            const char *mark = strstr(line, "# exit ");
            int wanted = mark ? (int)strtol(mark + strlen("# exit "), NULL, 10) : 0;
            check_exit(page->scratch, scratch_run(page->scratch, "{ %s\n} 2>&1", line + 2), wanted,
                       page->path, (int)index + 1);
            unmatched = without_spaces(&page->arena, scratch_output(page->scratch));
        } else if ((unmatched = match_line(&page->arena, unmatched, line)) == NULL) {
            fail_msg("%s:%zu: no '%s' in:\n%s", page->path, index + 1, line,
                     scratch_output(page->scratch));
            return;
        }
    }
}

static void write_block(Page *page, const char *name, size_t first, size_t end) {
    Buffer text = {0};
    for (size_t index = first; index < end; index++)
        buffer_printf(&text, "%s\n", page->lines.items[index]);
    scratch_write(page->scratch, name, buffer_finish(&text, &page->arena));
}

static void run_block(Page *page, const char *info, size_t first, size_t end) {
    const char *space = strchr(info, ' ');
    if (space) {
        write_block(page, space + 1, first, end);
    } else if (strcmp(info, "console") == 0) {
        run_console(page, first, end);
    } else if (strcmp(info, "dta") == 0) {
        write_block(page, "block.dta", first, end);
        check_exit(page->scratch, scratch_run(page->scratch, "dtac check -Werror block.dta"), 0,
                   page->path, (int)first);
    }
}

static void test_page(void **state) {
    Page *page = *state;
    read_lines(page);
    assert_exit(0, page->scratch, "cp -r \"$ROOT/examples\" .");
    size_t opening = 0;
    bool inside = false;
    FOR_EACH (const char *, line, page->lines) {
        if (!starts_with(line, "```"))
            continue;
        if (inside)
            run_block(page, page->lines.items[opening] + strlen("```"), opening + 1, line_index);
        opening = line_index;
        inside = !inside;
    }
    assert_false(inside);
}

static int page_setup(void **state) {
    void *scratch = NULL;
    int result = scratch_setup(&scratch);
    ((Page *)*state)->scratch = scratch;
    return result;
}

static int page_teardown(void **state) {
    Page *page = *state;
    void *scratch = page->scratch;
    arena_free(&page->arena);
    return scratch_teardown(&scratch);
}

int main(int argc, char **argv) {
    // As if dtac were installed where make looks, and no make had started this test.
    setenv("MAKEFLAGS", "-I" DTAC_BINARY_DIR "/share/dtac", 1);
    unsetenv("MAKELEVEL");
    glob_t found;
    if (glob(DTAC_SOURCE_DIR "/docs/*.md", 0, NULL, &found) != 0)
        return 1;
    size_t count = argc > 1 ? (size_t)argc - 1 : found.gl_pathc;
    Arena arena = {0};
    Page *pages = ARENA_ARRAY(&arena, Page, count);
    struct CMUnitTest *tests = ARENA_ARRAY(&arena, struct CMUnitTest, count);
    for (size_t index = 0; index < count; index++) {
        pages[index].path = argc > 1 ? argv[index + 1] : found.gl_pathv[index];
        tests[index] = (struct CMUnitTest){pages[index].path, test_page, page_setup, page_teardown,
                                           &pages[index]};
    }
    int failures = _cmocka_run_group_tests("pages", tests, count, NULL, NULL);
    arena_free(&arena);
    globfree(&found);
    return failures;
}
