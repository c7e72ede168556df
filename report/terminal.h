// What every command shows alike on a terminal: the mark before a result, and the line of progress.
#ifndef DTAC_REPORT_TERMINAL_H
#define DTAC_REPORT_TERMINAL_H

#include <stdbool.h>

typedef enum OutcomeMark { MARK_OK, MARK_FAIL, MARK_UNKNOWN } OutcomeMark;

// Returns `ok`, `FAIL` or `??`, four columns wide.
const char *outcome_mark_text(OutcomeMark mark, bool color);

// The last line of standard error, which each update overwrites. Start with a zeroed one.
typedef struct ProgressLine {
    bool is_shown;
} ProgressLine;

// Shows the text and the seconds that the work has taken, unless it has only just begun.
void progress_line_show(ProgressLine *line, double seconds, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
// Call it before anything else is printed.
void progress_line_clear(ProgressLine *line);

#endif
