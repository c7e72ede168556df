#include "runtime/walks/step_chooser.h"

#include "runtime/successors/priorities.h"
#include "support/base/hash.h"

enum { MOST_GREEDY_DRAWS = 16, MOST_SELECTION_TRIES = 32, WORK_PER_LISTED_EDGE = 3 };

void step_chooser_free(StepChooser *chooser) {
    free(chooser->initiators.edges.items);
    free(chooser->receivers.edges.items);
    free(chooser->rivals.edges.items);
    free(chooser->choice.moves.items);
    free(chooser->rival.moves.items);
}

static inline size_t chooser_below(StepChooser *chooser, size_t count) {
    return count == 1 ? 0 : (size_t)((stream_bits(&chooser->stream) >> 32) * count >> 32);
}

static inline bool chooser_by_chance(StepChooser *chooser, unsigned chance) {
    return chance > 0 && stream_bits(&chooser->stream) % CERTAIN_CHANCE < chance;
}

#define CHOOSER_ONE_OF(chooser, ...)                                                               \
    ((const unsigned[]){                                                                           \
        __VA_ARGS__}[chooser_below(chooser, sizeof(unsigned[]){__VA_ARGS__} / sizeof(unsigned))])

StepBias step_chooser_draw_bias(StepChooser *chooser) {
    StepBias bias = {.seed = stream_bits(&chooser->stream)};
    bias.weight_key =
        CHOOSER_ONE_OF(chooser, WEIGHT_BY_EDGE, WEIGHT_BY_EDGE, WEIGHT_BY_MOVE, WEIGHT_BY_PROCESS);
    bias.greed = CHOOSER_ONE_OF(chooser, 0, 0, 0, 0, 128, 224, 252, 256);
    bias.late = CHOOSER_ONE_OF(chooser, 0, 0, 24, 64, 104, 128, 152, 192, 232, 256);
    bias.inner = CHOOSER_ONE_OF(chooser, 0, 0, 0, 48);
    bias.steady = CHOOSER_ONE_OF(chooser, 0, 0, 224, 256);
    return bias;
}

static inline uint64_t chooser_weight(const StepBias *bias, const NetworkEdge *edge) {
    uint64_t key = (uint64_t)edge->process;
    if (bias->weight_key == WEIGHT_BY_EDGE)
        key = (uint64_t)edge->index << 32 | (uint64_t)edge->target;
    else if (bias->weight_key == WEIGHT_BY_MOVE)
        key = key << 44 ^ (uint64_t)edge->index << 20 ^ (uint64_t)edge->first_selection;
    return hash_pair(bias->seed, key);
}

// Equal weights are told apart by random lower halves.
static void chooser_begin_draw(StepChooser *chooser, EdgeDraw *draw) {
    size_t count = draw->edges.count;
    bool is_greedy = count > 1 && chooser_by_chance(chooser, chooser->bias.greed);
    draw->greedy_draws = is_greedy ? MOST_GREEDY_DRAWS : 0;
    chooser->run->generator.tally->work +=
        (int64_t)count * WORK_PER_LISTED_EDGE * (is_greedy ? 3 : 1);
    for (WeightedEdge *item = draw->edges.items; is_greedy && count-- > 0; item++)
        item->weight =
            chooser_weight(&chooser->bias, item->edge) << 32 | stream_bits(&chooser->stream) >> 32;
}

static inline const NetworkEdge *chooser_draw(StepChooser *chooser, EdgeDraw *draw) {
    WeightedEdge *items = draw->edges.items;
    size_t count = draw->edges.count, drawn = 0;
    if (count == 0)
        return NULL;
    if (draw->greedy_draws > 0) {
        draw->greedy_draws--;
        chooser->run->generator.tally->work += (int64_t)count;
        for (size_t i = 1; i < count; i++)
            drawn = items[i].weight > items[drawn].weight ? i : drawn;
    } else {
        drawn = chooser_below(chooser, count);
    }
    const NetworkEdge *edge = items[drawn].edge;
    items[drawn] = items[--draw->edges.count];
    return edge;
}

static bool chooser_has_committed_receiver(const SuccessorGenerator *generator) {
    for (FlagScan scan = flag_scan(&generator->at, LOCATION_COMMITTED); flag_scan_next(&scan);)
        if (successor_location(generator, scan.process)->receiving.count > 0)
            return true;
    return false;
}

// Returns whether it has left out a frozen process.
static bool chooser_list_initiators(StepChooser *chooser, const bool *frozen, EdgeDraw *draw) {
    const SuccessorGenerator *generator = &chooser->run->generator;
    const Network *network = generator->network;
    bool has_left_out = false, is_committed = chooser->is_committed;
    LocationFlag flag = is_committed && !chooser_has_committed_receiver(generator)
                            ? LOCATION_COMMITTED
                            : LOCATION_INITIATES;
    draw->edges.count = 0;
    for (FlagScan scan = flag_scan(&generator->at, flag); flag_scan_next(&scan);) {
        if (frozen && frozen[scan.process] &&
            network_process_rests(network, scan.process, generator->at.locations[scan.process])) {
            has_left_out = true;
            generator->tally->work += WORK_PER_LISTED_EDGE;
            continue;
        }
        Slice slice = successor_location(generator, scan.process)->initiating;
        const NetworkEdge *edge = network->edges.items + slice.first, *end = edge + slice.count;
        LIST_RESERVE(draw->edges, slice.count);
        for (; edge < end; edge++)
            if (!is_committed || edge->committed || edge->may_find_partner)
                draw->edges.items[draw->edges.count++].edge = edge;
    }
    return has_left_out;
}

// Lists the edges of other processes that may receive on the channel, in the order of processes.
static void chooser_list_receivers(StepChooser *chooser, int32_t sender, int32_t channel) {
    const SuccessorGenerator *generator = &chooser->run->generator;
    const Network *network = generator->network;
    EdgeDraw *draw = &chooser->receivers;
    Slice known = network->receivers_by_channel[channel];
    draw->edges.count = 0;
    if (known.count <= network->usual_receivers &&
        !location_vector_has(&generator->at, LOCATION_DYNAMIC_CHANNEL)) {
        generator->tally->work += known.count;
        LIST_RESERVE(draw->edges, known.count);
        for (uint32_t i = known.first; i < known.first + known.count; i++) {
            StaticReceiver receiver = network->static_receivers[i];
            if (generator->at.locations[receiver.process] == receiver.location &&
                receiver.process != sender)
                draw->edges.items[draw->edges.count++].edge = &network->edges.items[receiver.edge];
        }
        return;
    }
    for (FlagScan scan = flag_scan(&generator->at, LOCATION_RECEIVES); flag_scan_next(&scan);) {
        Slice slice = successor_location(generator, scan.process)->receiving;
        const NetworkEdge *edge = network->edges.items + slice.first, *end = edge + slice.count;
        generator->tally->work += WORK_PER_LISTED_EDGE + slice.count;
        for (; scan.process != sender && edge < end; edge++)
            if (edge->find_channel || edge->channel == channel)
                LIST_ADD(draw->edges, (WeightedEdge){.edge = edge});
    }
}

// Returns a move of the edge that the window allows, and cuts the window to it. If `*channel` is
// not NO_CHANNEL_NUMBER the move must be on it, and otherwise it is set. The edge of the result is
// NULL if there is no such move. Of a wide select, only some values are tried.
static inline EdgeMove chooser_find_move(StepChooser *chooser, const NetworkEdge *edge,
                                         TickWindow *window, int32_t *channel) {
    size_t selections = (size_t)(edge->selection_end - edge->first_selection);
    for (size_t tries = 0; tries < selections && tries < MOST_SELECTION_TRIES; tries++) {
        EdgeMove move = {edge, edge->first_selection + (int32_t)chooser_below(chooser, selections)};
        TickWindow cut = *window;
        int32_t used;
        if (timed_run_enables(chooser->run, move, &cut, &used) &&
            (*channel == NO_CHANNEL_NUMBER || *channel == used)) {
            *window = cut;
            *channel = used;
            return move;
        }
    }
    return (EdgeMove){0};
}

// A window without an end counts as ending just past the largest constant.
static int64_t chooser_draw_delay(StepChooser *chooser, TickWindow window,
                                  const NetworkEdge *edge) {
    const StepBias *bias = &chooser->bias;
    if (window.earliest == window.latest)
        return window.earliest;
    if (window.latest == ENDLESS_DELAY)
        window.latest = window.earliest + chooser->run->largest_bound + TICKS_PER_TIME_UNIT;
    if (chooser_by_chance(chooser, bias->inner)) {
        int64_t width = window.latest - window.earliest;
        int64_t delay = (int64_t)(stream_bits(&chooser->stream) % (uint64_t)width);
        bool is_whole = width > TICKS_PER_TIME_UNIT && chooser_by_chance(chooser, 192);
        return window.earliest + delay - (is_whole ? delay % TICKS_PER_TIME_UNIT : 0);
    }
    uint64_t bits = edge && chooser_by_chance(chooser, bias->steady)
                        ? chooser_weight(bias, edge) >> 32
                        : stream_bits(&chooser->stream);
    return bits % CERTAIN_CHANCE < bias->late ? window.latest : window.earliest;
}

static inline void choice_begin(TimedChoice *choice, EdgeMove move, int32_t channel,
                                int64_t delay) {
    choice->moves.count = 0;
    LIST_ADD(choice->moves, move);
    choice->channel = channel;
    choice->delay = delay;
}

static inline bool chooser_broadcasts(const StepChooser *chooser, int32_t channel) {
    return channel != NO_CHANNEL_NUMBER &&
           chooser->run->network->model->channels[channel].broadcast;
}

// Adds to a broadcast one enabled edge of each process that has any. A guard that faults makes the
// whole broadcast fault, and then this returns false.
static bool chooser_join_broadcast(StepChooser *chooser, TimedChoice *choice) {
    TimedRun *run = chooser->run;
    const EdgeDraw *draw = &chooser->receivers;
    bool had_fault = run->saw_fault;
    size_t enabled = 0;
    run->saw_fault = false;
    chooser_list_receivers(chooser, choice->moves.items[0].edge->process, choice->channel);
    for (size_t i = 0; i < draw->edges.count; i++) {
        const NetworkEdge *edge = draw->edges.items[i].edge;
        for (EdgeMove move = {edge, edge->first_selection}; move.selection < edge->selection_end;
             move.selection++) {
            TickWindow instant = {choice->delay, choice->delay};
            int32_t channel;
            if (!monitor_allows(run->generator.monitor, run->generator.tally, 0))
                return false;
            if (!timed_run_enables(run, move, &instant, &channel) || channel != choice->channel)
                continue;
            EdgeMove *last = &choice->moves.items[choice->moves.count - 1];
            if (last->edge->process != edge->process) {
                LIST_ADD(choice->moves, move);
                enabled = 1;
            } else if (chooser_below(chooser, ++enabled) == 0) {
                *last = move;
            }
        }
    }
    bool faults = run->saw_fault;
    run->saw_fault |= had_fault;
    return !faults;
}

static inline bool chooser_respects_committed(const StepChooser *chooser,
                                              const TimedChoice *choice) {
    for (size_t i = 0; chooser->is_committed && i < choice->moves.count; i++)
        if (choice->moves.items[i].edge->committed)
            return true;
    return !chooser->is_committed;
}

static int64_t chooser_rank(const StepChooser *chooser, const TimedChoice *choice) {
    return priorities_rank(chooser->run->network->model, choice->channel, choice->moves.items,
                           choice->moves.count);
}

// Makes the rival the choice if it is possible and has a higher priority.
static void chooser_weigh_rival(StepChooser *chooser) {
    TimedChoice *choice = &chooser->choice, *rival = &chooser->rival;
    if (chooser_rank(chooser, rival) <= chooser_rank(chooser, choice) ||
        !chooser_respects_committed(chooser, rival) ||
        !timed_run_can_take(chooser->run, rival->delay, rival->moves.items, rival->moves.count))
        return;
    choice->moves.count = 0;
    for (size_t i = 0; i < rival->moves.count; i++)
        LIST_ADD(choice->moves, rival->moves.items[i]);
    choice->channel = rival->channel;
}

// Replaces the choice by a transition of the highest priority that is possible after its delay.
static void chooser_yield_to_priorities(StepChooser *chooser) {
    TimedChoice *rival = &chooser->rival;
    TickWindow instant = {chooser->choice.delay, chooser->choice.delay};
    chooser_list_initiators(chooser, NULL, &chooser->rivals);
    for (const NetworkEdge *edge; (edge = chooser_draw(chooser, &chooser->rivals));) {
        int32_t channel = NO_CHANNEL_NUMBER;
        EdgeMove move = chooser_find_move(chooser, edge, &instant, &channel);
        if (!move.edge)
            continue;
        choice_begin(rival, move, channel, instant.earliest);
        if (!edge->synchronises || chooser_broadcasts(chooser, channel)) {
            if (!edge->synchronises || chooser_join_broadcast(chooser, rival))
                chooser_weigh_rival(chooser);
            continue;
        }
        chooser_list_receivers(chooser, edge->process, channel);
        chooser->receivers.greedy_draws = 0;
        for (const NetworkEdge *other; (other = chooser_draw(chooser, &chooser->receivers));) {
            EdgeMove partner = chooser_find_move(chooser, other, &instant, &channel);
            rival->moves.count = 1;
            LIST_ADD(rival->moves, partner);
            if (partner.edge)
                chooser_weigh_rival(chooser);
        }
    }
}

// Under priorities a transition that faults blocks the lower ones, so no step follows a fault.
static bool chooser_take_choice(StepChooser *chooser) {
    TimedRun *run = chooser->run;
    const TimedChoice *choice = &chooser->choice;
    if (!chooser_respects_committed(chooser, choice))
        return false;
    if (run->network->model->has_priorities) {
        run->saw_fault = false;
        chooser_yield_to_priorities(chooser);
        if (run->saw_fault)
            return false;
    }
    return timed_run_take(run, choice->delay, choice->moves.items, choice->moves.count);
}

// The invariants of the target may rule out a part of the window, so its start is tried as well.
// `partner` has no edge unless the channel is binary.
static bool chooser_try_window(StepChooser *chooser, EdgeMove move, EdgeMove partner,
                               int32_t channel, TickWindow window) {
    TimedChoice *choice = &chooser->choice;
    for (int64_t delay = chooser_draw_delay(chooser, window, move.edge);; delay = window.earliest) {
        choice_begin(choice, move, channel, delay);
        if (partner.edge)
            LIST_ADD(choice->moves, partner);
        if ((!chooser_broadcasts(chooser, channel) || chooser_join_broadcast(chooser, choice)) &&
            chooser_take_choice(chooser))
            return true;
        if (delay == window.earliest)
            return false;
    }
}

static bool chooser_try_edge(StepChooser *chooser, const NetworkEdge *edge) {
    TickWindow window = {0, chooser->run->longest_delay};
    int32_t channel = NO_CHANNEL_NUMBER;
    EdgeMove move = chooser_find_move(chooser, edge, &window, &channel);
    if (!move.edge)
        return false;
    if (!edge->synchronises || chooser_broadcasts(chooser, channel))
        return chooser_try_window(chooser, move, (EdgeMove){0}, channel, window);
    chooser_list_receivers(chooser, edge->process, channel);
    chooser_begin_draw(chooser, &chooser->receivers);
    for (const NetworkEdge *other; (other = chooser_draw(chooser, &chooser->receivers));) {
        if (chooser->is_committed && !edge->committed && !other->committed)
            continue;
        TickWindow both = window;
        EdgeMove partner = chooser_find_move(chooser, other, &both, &channel);
        if (partner.edge && chooser_try_window(chooser, move, partner, channel, both))
            return true;
        // Looking for higher priorities has used up the list of receivers.
        if (partner.edge && chooser->run->network->model->has_priorities)
            break;
    }
    return false;
}

static bool chooser_try_initiators(StepChooser *chooser) {
    SuccessorGenerator *generator = &chooser->run->generator;
    chooser_begin_draw(chooser, &chooser->initiators);
    for (const NetworkEdge *edge; monitor_allows(generator->monitor, generator->tally, 0) &&
                                  (edge = chooser_draw(chooser, &chooser->initiators));)
        if (chooser_try_edge(chooser, edge))
            return true;
    return false;
}

bool step_chooser_step(StepChooser *chooser) {
    chooser->is_committed = location_vector_has(&chooser->run->generator.at, LOCATION_COMMITTED);
    bool has_left_out =
        chooser_list_initiators(chooser, chooser->bias.frozen, &chooser->initiators);
    if (chooser_try_initiators(chooser))
        return true;
    if (!has_left_out)
        return false;
    chooser_list_initiators(chooser, NULL, &chooser->initiators);
    return chooser_try_initiators(chooser);
}

void step_chooser_wait(StepChooser *chooser) {
    TickWindow window = {0, chooser->run->longest_delay};
    timed_run_wait(chooser->run, chooser_draw_delay(chooser, window, NULL));
}
