#include "runtime/successors/copies.h"

void copies_list_sources(const CompiledModel *model, int32_t clock, NumberList *sources) {
    sources->count = 0;
    LIST_ADD(*sources, clock);
    if (model->copy_count == 0)
        return;
    bool *is_listed = BLOCK_OF(bool, model->clock_count);
    for (size_t i = 0; i < sources->count; i++)
        for (const ClockCopy *copy = model->copies; copy < model->copies + model->copy_count;
             copy++) {
            if (sources->items[i] < copy->first || sources->items[i] > copy->last)
                continue;
            for (int32_t source = copy->first_source; source <= copy->last_source; source++) {
                if (source != clock && !is_listed[source])
                    LIST_ADD(*sources, source);
                is_listed[source] = true;
            }
        }
    free(is_listed);
}
