#include "runtime/model/search_options.h"

#include <stdlib.h>
#include <string.h>

// If the text starts with `name` and a number, this reads the number and moves past it.
static bool read_threshold(const char **text, const char *name, int64_t *threshold) {
    size_t length = strlen(name);
    if (strncmp(*text, name, length) != 0 || !strspn(*text + length, "0123456789"))
        return false;
    char *end;
    *threshold = strtoll(*text + length, &end, 10);
    *text = end + (*end == ',');
    return true;
}

const char *search_tuning_read(SearchTuning *tuning) {
    const char *text = getenv("DTAC_TUNING");
    *tuning = DEFAULT_TUNING;
    tuning->is_given = text != NULL;
    while (text && (read_threshold(&text, "hull=", &tuning->hull) ||
                    read_threshold(&text, "walk=", &tuning->walk) ||
                    read_threshold(&text, "concrete=", &tuning->concrete) ||
                    read_threshold(&text, "freeze=", &tuning->freeze) ||
                    read_threshold(&text, "threads=", &tuning->threads) ||
                    read_threshold(&text, "collapse=", &tuning->collapse) ||
                    read_threshold(&text, "share=", &tuning->share) ||
                    read_threshold(&text, "symmetry=", &tuning->symmetry) ||
                    read_threshold(&text, "stubborn=", &tuning->stubborn) ||
                    read_threshold(&text, "compact=", &tuning->compact) ||
                    read_threshold(&text, "slice=", &tuning->slice) ||
                    read_threshold(&text, "chaos=", &tuning->chaos) ||
                    read_threshold(&text, "merge=", &tuning->merge) ||
                    read_threshold(&text, "sweep=", &tuning->sweep)))
        continue;
    return text ? text : "";
}

Budget search_budget(const SearchOptions *options) {
    CheckOptions limits = {.timeout_seconds = options->max_seconds,
                           .seconds_spent = options->seconds_spent,
                           .max_states = options->max_states,
                           .interrupted = options->interrupted};
    return check_options_budget(&limits, options->max_bytes);
}
