#include "report/terminal.h"

#include "support/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>

#define CLEAR_LINE "\r\033[K"
static const double SECONDS_BEFORE_PROGRESS = 0.5;

const char *outcome_mark_text(OutcomeMark mark, bool color) {
    static const char *const texts[][2] = {[MARK_OK] = {"ok  ", "\033[1;32mok  \033[0m"},
                                           [MARK_FAIL] = {"FAIL", "\033[1;31mFAIL\033[0m"},
                                           [MARK_UNKNOWN] = {"??  ", "\033[1;33m??  \033[0m"}};
    return texts[mark][color];
}

void progress_line_show(ProgressLine *line, double seconds, const char *format, ...) {
    if (seconds < SECONDS_BEFORE_PROGRESS)
        return;
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, CLEAR_LINE "%s, %.0f s", buffer_text(&text), seconds);
    buffer_free(&text);
    line->is_shown = true;
}

void progress_line_clear(ProgressLine *line) {
    if (line->is_shown)
        (void)fputs(CLEAR_LINE, stderr);
    line->is_shown = false;
}
