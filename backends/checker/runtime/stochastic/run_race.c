// The race: when each process may act, the instant it draws, and who is first.
#include "backends/checker/runtime/stochastic/run_state.h"

static void run_make_restless(Run *run, int process) {
    if (!run->racers[process].restless) {
        run->racers[process].restless = true;
        run->restless.items[run->restless.count++] = process;
    }
}

typedef enum Readiness { CANNOT_ACT, MAY_ACT, MUST_ACT } Readiness;

static Readiness run_readiness(Run *run, int process, const RunLocation *location) {
    Readiness readiness = CANNOT_ACT;
    for (const RunEdge *edge = location->edges; edge < location->edges + location->racing_count;
         edge++) {
        bool may_press = edge->urgent || edge->has_deadline;
        int selections =
            readiness == CANNOT_ACT || may_press ? run_selections(run, edge, process) : 0;
        for (int selection = 0; selection < selections; selection++) {
            if (!run_holds(run, edge->guard, process, selection))
                continue;
            if (edge->binary) {
                run_make_restless(run, process);
                if (!run_has_partner(run, (RunMove){process, edge, selection}))
                    continue;
            }
            readiness = MAY_ACT;
            if (!may_press)
                break;
            if (edge->urgent || run_holds(run, edge->deadline, process, selection))
                return MUST_ACT;
        }
    }
    return readiness;
}

static double run_mean_delay(Run *run, int process, const RunLocation *location) {
    if (!location->rate)
        return 0;
    run_probe(run, (Moment){run->now, false});
    run_call(run, location->rate, process, 0);
    if (!(run->frame.real >= 0) || isinf(run->frame.real))
        run_fail(run, RUN_BAD_RATE, process);
    return run->frame.real > 0 ? 1 / run->frame.real : INFINITY;
}

// Conditions keep their truth between the instants at which a clock meets a bound, so it is enough
// to evaluate them at each such instant and just after it.
Window run_find_window(Run *run, int process, bool not_now) {
    const RunLocation *location = run_location(run, process);
    Window window = {INFINITY, INFINITY, INFINITY, 0};
    for (Moment moment = {run->now, false}; moment.time < INFINITY && !run_failed(run);) {
        run_probe(run, moment);
        if (!run_holds(run, location->invariant, process, 0)) {
            window.limit = moment.time;
            break;
        }
        Readiness readiness = run_readiness(run, process, location);
        bool stops = readiness == MUST_ACT || location->urgency != COMPILED_LAZY;
        run->on_boundary |= not_now;
        Moment next = run_next_moment(run);
        // A condition such as `x > 2` has no first instant, so the nearest that can be told from 2.
        double time =
            stops && moment.just_after ? moment.time + 4 * run_tolerance(moment.time) : moment.time;
        if (readiness != CANNOT_ACT && !not_now) {
            window.first = window.first < time ? window.first : time;
            window.last = stops ? time : next.time;
        }
        if (stops) {
            window.limit = time;
            break;
        }
        not_now = false;
        moment = next;
    }
    if (window.limit == INFINITY && window.first < INFINITY)
        window.mean = run_mean_delay(run, process, location);
    return window;
}

// Also notes the list that the process will join then.
static inline double run_draw_instant(Run *run, int process, const Window *window) {
    Racer *racer = &run->racers[process];
    racer->lacks_rate = false;
    racer->destined = DUE_PLAIN;
    if (window->mean > 0) {
        double instant = window->first + window->mean * stream_exponential(&run->stream);
        return instant <= window->last ? instant : INFINITY;
    }
    if (window->first == INFINITY || window->limit == INFINITY) {
        // A missing rate is a fault only if the run gets as far as the process has to choose.
        racer->lacks_rate = window->first < INFINITY;
        racer->destined = DUE_STUCK;
        return racer->lacks_rate ? window->first : window->limit;
    }
    if (window->last > window->first)
        return window->first + (window->last - window->first) * stream_uniform(&run->stream);
    if (run_location(run, process)->urgency == COMPILED_COMMITTED)
        racer->destined = DUE_COMMITTED;
    return window->first;
}

static inline void agenda_settle_node(Appointment *agenda, size_t node) {
    double left = agenda[2 * node].time, right = agenda[2 * node + 1].time;
    agenda[node].time = right < left ? right : left;
    agenda[node].process = agenda[2 * node + (right < left)].process;
}

static inline void agenda_set(Run *run, int process, double time) {
    Appointment *agenda = run->agenda;
    size_t node = (size_t)run->plan->process_count + (size_t)process;
    if (agenda[node].time == time)
        return;
    agenda[node].time = time;
    for (; node > 1; node /= 2) {
        double other = agenda[node ^ 1].time;
        int theirs = agenda[node ^ 1].process;
        process ^= (process ^ theirs) & -(other < time);
        time = other < time ? other : time;
        agenda[node / 2] = (Appointment){time, process};
    }
}

static inline void run_join_list(Run *run, int process) {
    Racer *racer = &run->racers[process];
    ProcessList *list = &run->due[racer->destined];
    racer->list = racer->destined;
    racer->position = list->count;
    list->items[list->count++] = process;
}

static inline void run_leave_list(Run *run, int process) {
    Racer *racer = &run->racers[process];
    if (racer->list == DUE_NOT)
        return;
    ProcessList *list = &run->due[racer->list];
    int last = list->items[--list->count];
    list->items[racer->position] = last;
    run->racers[last].position = racer->position;
    racer->list = DUE_NOT;
}

void run_reschedule(Run *run, int process, bool not_now) {
    run_leave_list(run, process);
    const RunLocation *location = run_location(run, process);
    if (!location->racing_count && !location->invariant && location->urgency == COMPILED_LAZY) {
        agenda_set(run, process, INFINITY);
        return;
    }
    Window window = run_find_window(run, process, not_now);
    if (not_now)
        run_make_restless(run, process);
    double instant = run_draw_instant(run, process, &window);
    if (instant <= run->now + run_tolerance(run->now)) {
        run_join_list(run, process);
        instant = INFINITY;
    }
    agenda_set(run, process, instant);
}

void run_schedule_all(Run *run) {
    int count = run->plan->process_count;
    for (int process = 0; process < count; process++) {
        const Window *window = &run->first_windows[process];
        double instant = INFINITY;
        if (window->limit < 0)
            run_mark_stale(run, process);
        else
            instant = run_draw_instant(run, process, window);
        run->agenda[count + process] = (Appointment){instant, process};
    }
    for (size_t node = (size_t)count; node-- > 1;)
        agenda_settle_node(run->agenda, node);
}

int run_lone_winner(const Run *run) {
    const Appointment *agenda = run->agenda;
    int process = agenda[1].process;
    double until = run->now + run_tolerance(run->now), second = INFINITY;
    for (size_t node = (size_t)run->plan->process_count + (size_t)process; node > 1; node /= 2)
        second = agenda[node ^ 1].time < second ? agenda[node ^ 1].time : second;
    return second > until && run->racers[process].destined == DUE_PLAIN ? process : -1;
}

void run_collect_due(Run *run) {
    double until = run->now + run_tolerance(run->now);
    while (run->agenda[1].time <= until) {
        int process = run->agenda[1].process;
        run_join_list(run, process);
        agenda_set(run, process, INFINITY);
    }
}
