#include "runtime/successors/recorder.h"

static bool recorder_test(ModelFrame *frame, int clock, int minus, ClockRelation relation,
                          int bound) {
    Recorder *recorder = frame->engine;
    if (frame->fault.site)
        return false;
    DbmConstraint constraints[2];
    int count = constraints_of_test(constraints, clock, minus, relation, bound);
    for (int i = 0; i < count; i++) {
        if (constraint_is_absurd(constraints[i]) ||
            (recorder->zone &&
             !zone_allows(recorder->zone, constraint_placed(constraints[i], recorder->positions))))
            return false;
        if (!constraint_is_valid(constraints[i]))
            LIST_ADD(*recorder->constraints, constraints[i]);
    }
    return true;
}

static void recorder_assign(ModelFrame *frame, int clock, int value) {
    Recorder *recorder = frame->engine;
    if (!frame->fault.site)
        LIST_ADD(*recorder->assignments, (ClockAssignment){clock, value, 0});
}

static void recorder_copy(ModelFrame *frame, int clock, int source) {
    AssignmentList *assignments = ((Recorder *)frame->engine)->assignments;
    ClockAssignment copied = assignment_of_clock(assignments->items, assignments->count, source);
    if (!frame->fault.site)
        LIST_ADD(*assignments, (ClockAssignment){clock, copied.value, copied.source});
}

static void recorder_stop(ModelFrame *frame, int clock) {
    Recorder *recorder = frame->engine;
    if (!frame->fault.site)
        LIST_ADD(*recorder->stopped, clock);
}

void recorder_init(Recorder *recorder, const CompiledModel *model, int32_t *cells,
                   const int32_t *locations) {
    *recorder = (Recorder){.frame = {.cells = cells,
                                     .locations = locations,
                                     .fixed = model->fixed,
                                     .model = model,
                                     .test = recorder_test,
                                     .assign = recorder_assign,
                                     .copy = recorder_copy,
                                     .stop = recorder_stop,
                                     .engine = recorder}};
}
