#include "runtime/successors/transitions.h"

#include "runtime/successors/priorities.h"

#include <assert.h>

// A page ends after so many choices. A broadcast with many receivers fills it sooner.
enum { CHOICES_PER_PAGE = 1 << 14, MOVES_PER_CHOICE = 4 };

typedef struct Listing {
    SuccessorGenerator *generator;
    const Zone *zone;
    TransitionList *list;
} Listing;

static inline bool listing_may_choose(const Listing *listing) {
    if (++listing->list->choices > MOST_CHOICES_PER_STATE)
        monitor_halt(listing->generator->monitor, HALT_CHOICES);
    return successor_may_go_on(listing->generator);
}

static inline bool listing_page_is_full(const TransitionList *list) {
    return list->choices >= list->page_end;
}

// A receiver whose guard faults still needs a channel, since it counts only when that has a sender.
static void listing_note_fault(const Listing *listing, EnabledEdge *enabled) {
    Recorder *recorder = &listing->generator->recorder;
    const NetworkEdge *edge = enabled->move.edge;
    LIST_ADD(listing->list->faults, recorder->frame.fault);
    enabled->fault = (uint32_t)listing->list->faults.count;
    if (!edge->find_channel)
        return;
    int channel =
        frame_run(&recorder->frame, edge->find_channel, edge->process, enabled->move.selection);
    enabled->channel = recorder_faulted(recorder) ? NO_CHANNEL_NUMBER : channel;
}

// Evaluates the guard and the channel, and returns whether the edge may be enabled or faults. Its
// clock constraints are appended to those of the list.
static inline bool listing_evaluate_guard(const Listing *listing, EdgeMove move,
                                          EnabledEdge *enabled) {
    SuccessorGenerator *generator = listing->generator;
    Recorder *recorder = &generator->recorder;
    const NetworkEdge *edge = move.edge;
    DbmConstraintList *constraints = &listing->list->constraints;
    size_t first = constraints->count;
    const DbmConstraint *known = generator->network->constraints.items + edge->constraints.first;
    for (uint32_t i = 0; i < edge->constraints.count; i++)
        if (!zone_allows(listing->zone,
                         constraint_placed(known[i], generator->source_clocks.positions)))
            return false;
    bool faulted = false;
    if (edge->guard) {
        bool holds = frame_run(&recorder->frame, edge->guard, edge->process, move.selection);
        faulted = recorder_faulted(recorder);
        if (!holds && !faulted) {
            constraints->count = first;
            return false;
        }
    } else {
        for (uint32_t i = 0; i < edge->constraints.count; i++)
            LIST_ADD(*constraints, known[i]);
    }
    *enabled = (EnabledEdge){.move = move, .channel = edge->channel};
    if (edge->find_channel && !faulted) {
        enabled->channel =
            frame_run(&recorder->frame, edge->find_channel, edge->process, move.selection);
        faulted = recorder_faulted(recorder);
    }
    if (faulted)
        listing_note_fault(listing, enabled);
    enabled->constraints = slice_between(first, constraints->count);
    return true;
}

static inline void listing_add_alone(TransitionList *list, const EnabledEdge *enabled) {
    LIST_ADD(list->all, (SymbolicTransition){{(uint32_t)list->moves.count, 1},
                                             enabled->constraints,
                                             NO_CHANNEL_NUMBER,
                                             enabled->fault});
    LIST_ADD(list->moves, (EdgeMove){enabled->move.edge, enabled->move.selection});
}

static inline void listing_copy_constraints(DbmConstraintList *constraints, Slice slice) {
    for (uint32_t i = 0; i < slice.count; i++)
        LIST_ADD(*constraints, constraints->items[slice.first + i]);
}

static inline void listing_add_pair(TransitionList *list, const EnabledEdge *sender,
                                    const EnabledEdge *receiver) {
    size_t first = list->constraints.count;
    listing_copy_constraints(&list->constraints, sender->constraints);
    listing_copy_constraints(&list->constraints, receiver->constraints);
    LIST_ADD(list->all, (SymbolicTransition){{(uint32_t)list->moves.count, 2},
                                             slice_between(first, list->constraints.count),
                                             sender->channel,
                                             receiver->fault});
    LIST_ADD(list->moves, sender->move);
    LIST_ADD(list->moves, receiver->move);
}

static inline void listing_open_channel(SuccessorGenerator *generator, int32_t channel) {
    if (generator->channels[channel].round != generator->round)
        LIST_ADD(generator->sent_channels, channel);
    generator->channels[channel] = (ChannelUse){.round = generator->round};
}

static inline void listing_add_initiator(const Listing *listing, const EnabledEdge *enabled) {
    if (!enabled->move.edge->synchronises || enabled->fault)
        listing_add_alone(listing->list, enabled);
    else
        listing->list->senders.count++;
}

// Accepts the entry just past the end of `receivers`, and links it into its channel's list.
static inline void listing_link_receiver(EnabledEdgeList *receivers, ChannelUse *use) {
    uint32_t number = (uint32_t)++receivers->count;
    if (use->last)
        receivers->items[use->last - 1].next = number;
    else
        use->first = number;
    use->last = number;
}

// A receiver whose channel cannot be computed might match any sender on its array.
static void listing_link_to_array(const Listing *listing, EnabledEdge enabled) {
    SuccessorGenerator *generator = listing->generator;
    EnabledEdgeList *receivers = &listing->list->receivers;
    const NetworkEdge *edge = enabled.move.edge;
    const CompiledProcess *process = &generator->network->model->processes[edge->process];
    ChannelsHeard heard = process->automaton->edges[edge->index].flags & COMPILED_CHANNEL_MAY_FAULT
                              ? process->heard[edge->index]
                              : (ChannelsHeard){0, INT32_MAX};
    for (size_t i = 0; i < generator->sent_channels.count; i++) {
        int32_t channel = generator->sent_channels.items[i];
        if (channel < heard.first || channel > heard.last)
            continue;
        LIST_RESERVE(*receivers, 1);
        receivers->items[receivers->count] = enabled;
        listing_link_receiver(receivers, &generator->channels[channel]);
    }
}

static inline void listing_add_receiver(const Listing *listing, const EnabledEdge *enabled) {
    SuccessorGenerator *generator = listing->generator;
    if (enabled->channel == NO_CHANNEL_NUMBER)
        listing_link_to_array(listing, *enabled);
    else if (generator->channels[enabled->channel].round == generator->round)
        listing_link_receiver(&listing->list->receivers, &generator->channels[enabled->channel]);
}

// Tries the selections of an edge from the move's on, and returns whether any is enabled. If there
// is a `cursor`, it stops once the page is full and leaves the rest there. An entry is built in
// place at the end of its list, since copying what was just stored stalls the processor.
static inline bool listing_try_edge(const Listing *listing, EdgeMove move, bool receiving,
                                    ListingCursor *cursor) {
    TransitionList *list = listing->list;
    EnabledEdgeList *enabled_edges = receiving ? &list->receivers : &list->senders;
    bool any_enabled = false;
    for (;;) {
        LIST_RESERVE(*enabled_edges, 1);
        EnabledEdge *enabled = &enabled_edges->items[enabled_edges->count];
        if (listing_evaluate_guard(listing, move, enabled)) {
            any_enabled = true;
            if (receiving)
                listing_add_receiver(listing, enabled);
            else
                listing_add_initiator(listing, enabled);
        }
        if (++move.selection >= move.edge->selection_end || !listing_may_choose(listing))
            return any_enabled;
        if (cursor && listing_page_is_full(list)) {
            *cursor = move;
            return any_enabled;
        }
    }
}

static inline bool listing_resumes_at(const NetworkEdge *edge, ListingCursor from) {
    return from.edge && edge == from.edge;
}

static inline EdgeMove listing_first_move(const NetworkEdge *edge, ListingCursor from) {
    return listing_resumes_at(edge, from) ? from : (EdgeMove){edge, edge->first_selection};
}

// The edges of the network are in the order of their processes.
static inline const NetworkEdge *listing_first_edge(const NetworkEdge *first, ListingCursor from) {
    return from.edge && from.edge > first ? from.edge : first;
}

static void listing_find_initiators(const Listing *listing) {
    const SuccessorGenerator *generator = listing->generator;
    const Network *network = generator->network;
    ListingCursor *cursor = &listing->list->next_initiator, from = *cursor;
    cursor->edge = NULL;
    for (FlagScan scan = flag_scan(&generator->at, LOCATION_INITIATES); flag_scan_next(&scan);) {
        Slice slice = successor_location(generator, scan.process)->initiating;
        const NetworkEdge *edge = network->edges.items + slice.first, *end = edge + slice.count;
        edge = listing_first_edge(edge, from);
        for (bool refused = false; edge < end; edge++) {
            if (generator->committed && !edge->committed && !edge->may_find_partner) {
                refused = false;
            } else if (!refused || !edge->repeats_guard) {
                refused =
                    !listing_try_edge(listing, listing_first_move(edge, from), false, cursor) &&
                    !listing_resumes_at(edge, from);
                if (cursor->edge)
                    return;
            }
        }
    }
}

// A broadcast needs all its receivers at once.
static bool listing_has_broadcast(const SuccessorGenerator *generator) {
    for (size_t i = 0; i < generator->sent_channels.count; i++)
        if (generator->network->model->channels[generator->sent_channels.items[i]].broadcast)
            return true;
    return false;
}

static void listing_receivers_by_location(const Listing *listing) {
    const SuccessorGenerator *generator = listing->generator;
    const Network *network = generator->network;
    ListingCursor *next = &listing->list->next_receiver, from = *next;
    ListingCursor *cursor =
        network->has_wide_receivers && !listing_has_broadcast(generator) ? next : NULL;
    next->edge = NULL;
    for (FlagScan scan = flag_scan(&generator->at, LOCATION_RECEIVES); flag_scan_next(&scan);) {
        Slice slice = successor_location(generator, scan.process)->receiving;
        const NetworkEdge *edge = network->edges.items + slice.first, *end = edge + slice.count;
        for (edge = listing_first_edge(edge, from); edge < end; edge++) {
            if (!edge->find_channel && generator->channels[edge->channel].round != generator->round)
                continue;
            listing_try_edge(listing, listing_first_move(edge, from), true, cursor);
            if (next->edge)
                return;
        }
    }
}

static void listing_receivers_by_channel(const Listing *listing, int32_t channel) {
    const Network *network = listing->generator->network;
    const int32_t *locations = listing->generator->at.locations;
    Slice slice = network->receivers_by_channel[channel];
    const StaticReceiver *receiver = network->static_receivers + slice.first,
                         *end = receiver + slice.count;
    for (; receiver < end; receiver++) {
        if (locations[receiver->process] != receiver->location)
            continue;
        const NetworkEdge *edge = &network->edges.items[receiver->edge];
        listing_try_edge(listing, (EdgeMove){edge, edge->first_selection}, true, NULL);
    }
}

// Going by location and going by channel give each channel the same receivers in the same order, so
// the cheaper way is taken.
static void listing_find_receivers(const Listing *listing) {
    const SuccessorGenerator *generator = listing->generator;
    const Network *network = generator->network;
    size_t static_receivers = 0;
    for (size_t i = 0; i < generator->sent_channels.count; i++)
        static_receivers +=
            network->receivers_by_channel[generator->sent_channels.items[i]].count + 1;
    if (static_receivers > network->usual_receivers || network->has_wide_receivers ||
        location_vector_has(&generator->at, LOCATION_DYNAMIC_CHANNEL)) {
        listing_receivers_by_location(listing);
        return;
    }
    for (size_t i = 0; i < generator->sent_channels.count; i++)
        listing_receivers_by_channel(listing, generator->sent_channels.items[i]);
}

// Finds the next group of receivers for the senders, which are then ready to be joined.
static void listing_match_senders(const Listing *listing) {
    SuccessorGenerator *generator = listing->generator;
    TransitionList *list = listing->list;
    EnabledEdge *senders = list->senders.items;
    generator->round++;
    generator->sent_channels.count = list->receivers.count = 0;
    for (size_t i = 0; i < list->senders.count; i++)
        listing_open_channel(generator, senders[i].channel);
    listing_find_receivers(listing);
    for (size_t i = 0; i < list->senders.count; i++)
        senders[i].next = generator->channels[senders[i].channel].first;
    list->edge_constraints = list->constraints.count;
    list->next_sender = 0;
    list->next_partner = senders[0].next;
}

static inline const EnabledEdge *listing_receiver(const TransitionList *list, uint32_t number) {
    return number ? &list->receivers.items[number - 1] : NULL;
}

// Joins a sender with each receiver of another process. On a broadcast channel it lists only the
// receivers that fault. Returns false if the page is full first.
static inline bool listing_pair_up(const Listing *listing, const EnabledEdge *sender,
                                   bool broadcast) {
    TransitionList *list = listing->list;
    const NetworkEdge *edge = sender->move.edge;
    bool is_free = !listing->generator->committed || edge->committed;
    for (; list->next_partner; list->choices++) {
        if (listing_page_is_full(list))
            return false;
        const EnabledEdge *receiver = listing_receiver(list, list->next_partner);
        list->next_partner = receiver->next;
        if (receiver->move.edge->process != edge->process &&
            (receiver->fault || (!broadcast && (is_free || receiver->move.edge->committed))))
            listing_add_pair(list, sender, receiver);
    }
    return true;
}

// Chooses one of a process's `count` receiving edges, or none on the valuations where all their
// guards are false. Returns whether the piece allows that choice.
static bool listing_choose_receiver(const Listing *listing, const EnabledEdge *first,
                                    uint32_t count) {
    TransitionList *list = listing->list;
    bool must_join = false;
    const EnabledEdge *enabled = first;
    for (uint32_t i = 0; i < count; i++, enabled = listing_receiver(list, enabled->next))
        must_join |= enabled->constraints.count == 0;
    uint32_t choice = splitter_choose(&list->splitter, count + !must_join);
    enabled = first;
    for (uint32_t i = 0; i < count; i++, enabled = listing_receiver(list, enabled->next)) {
        const DbmConstraint *constraints = list->constraints.items + enabled->constraints.first;
        if ((choice == count || enabled->fault) &&
            splitter_decide_all(&list->splitter, constraints, enabled->constraints.count))
            return false;
        if (i != choice)
            continue;
        if (enabled->fault ||
            !splitter_require(&list->splitter, constraints, enabled->constraints.count))
            return false;
        LIST_ADD(list->moves, enabled->move);
    }
    return true;
}

static bool listing_choose_receivers(const Listing *listing, const EnabledEdge *sender) {
    const TransitionList *list = listing->list;
    const EnabledEdge *next = listing_receiver(list, sender->next);
    while (next) {
        const EnabledEdge *first = next;
        int32_t process = first->move.edge->process;
        uint32_t count = 0;
        for (; next && next->move.edge->process == process; count++)
            next = listing_receiver(list, next->next);
        listing->generator->tally->work += (int64_t)WORK_PER_LOOP_TURN * count;
        if (process != sender->move.edge->process &&
            !listing_choose_receiver(listing, first, count))
            return false;
    }
    return true;
}

static bool listing_has_committed(const EdgeMoveList *moves, size_t first) {
    for (size_t i = first; i < moves->count; i++)
        if (moves->items[i].edge->committed)
            return true;
    return false;
}

// Every process that can receive must do so. With clock guards that depends on the valuation, so
// the zone is split, and each piece and choice of receivers gives one transition. Returns false if
// the page is full first.
static bool listing_broadcast(const Listing *listing, const EnabledEdge *sender) {
    SuccessorGenerator *generator = listing->generator;
    TransitionList *list = listing->list;
    ZoneSplitter *splitter = &list->splitter;
    splitter->monitor = generator->monitor;
    if (!list->is_in_broadcast)
        splitter_begin(splitter, listing->zone, generator->source_clocks.positions);
    do {
        list->is_in_broadcast = listing_page_is_full(list);
        if (list->is_in_broadcast)
            return false;
        size_t first_move = list->moves.count, first_constraint = list->constraints.count;
        LIST_ADD(list->moves, sender->move);
        if (!splitter_require(splitter, list->constraints.items + sender->constraints.first,
                              sender->constraints.count) ||
            !listing_choose_receivers(listing, sender) ||
            (generator->committed && !listing_has_committed(&list->moves, first_move))) {
            list->moves.count = first_move;
            continue;
        }
        splitter_append_constraints(splitter, &list->constraints);
        LIST_ADD(list->all,
                 (SymbolicTransition){slice_between(first_move, list->moves.count),
                                      slice_between(first_constraint, list->constraints.count),
                                      sender->channel, 0});
        size_t weight = (list->moves.count - first_move + splitter->depth) / MOVES_PER_CHOICE;
        list->page_end -= weight < list->page_end ? weight : list->page_end;
    } while (splitter_next(splitter) && listing_may_choose(listing));
    return true;
}

static void listing_join_senders(const Listing *listing) {
    TransitionList *list = listing->list;
    const CompiledChannel *channels = listing->generator->network->model->channels;
    list->page_end = list->choices + CHOICES_PER_PAGE;
    while (list->next_sender < list->senders.count) {
        const EnabledEdge *sender = &list->senders.items[list->next_sender];
        bool broadcast = channels[sender->channel].broadcast;
        if (!listing_pair_up(listing, sender, broadcast) ||
            (broadcast && !listing_broadcast(listing, sender)))
            return;
        if (++list->next_sender < list->senders.count)
            list->next_partner = sender[1].next;
    }
}

// Goes on joining the senders, or else with their next group of receivers, or else with the next
// group of initiating edges.
static inline void listing_fill_page(SuccessorGenerator *generator, TransitionList *list) {
    Listing listing = {generator, list->zone, list};
    list->all.count = list->moves.count = 0;
    list->page_end = list->choices + CHOICES_PER_PAGE;
    generator->recorder.constraints = &list->constraints;
    generator->recorder.zone = list->zone;
    generator->recorder.positions = generator->source_clocks.positions;
    if (list->next_sender < list->senders.count) {
        list->constraints.count = list->edge_constraints;
    } else {
        if (!list->next_receiver.edge) {
            list->constraints.count = list->faults.count = list->senders.count = 0;
            listing_find_initiators(&listing);
            list->sender_constraints = list->constraints.count;
        }
        list->constraints.count = list->sender_constraints;
        list->page_end = list->choices + CHOICES_PER_PAGE;
        if (list->senders.count > 0)
            listing_match_senders(&listing);
    }
    generator->recorder.zone = NULL;
    if (list->senders.count > 0)
        listing_join_senders(&listing);
    list->has_more = list->next_sender < list->senders.count || list->next_receiver.edge ||
                     list->next_initiator.edge;
}

// Nearly every page is a first one, so that gets a copy of the code in which the cursors are known.
__attribute__((flatten)) void successor_list_first_without_priorities(SuccessorGenerator *generator,
                                                                      const Zone *zone,
                                                                      TransitionList *list) {
    assert(successor_has_source(generator));
    assert(zone->size == generator->source_clocks.count);
    successor_undo(generator);
    LIST_RESERVE(list->constraints, 1);
    list->zone = zone;
    list->first_number = list->choices = list->senders.count = list->next_sender = 0;
    list->next_initiator.edge = list->next_receiver.edge = NULL;
    list->is_in_broadcast = false;
    listing_fill_page(generator, list);
}

bool successor_list_more_without_priorities(SuccessorGenerator *generator, TransitionList *list) {
    if (!list->has_more)
        return false;
    list->first_number += list->all.count;
    // Priorities may have split the transitions, and their numbers must fit in 32 bits.
    if (list->first_number > MOST_CHOICES_PER_STATE)
        monitor_halt(generator->monitor, HALT_CHOICES);
    generator->tally->work += CHOICES_PER_PAGE;
    if (!listing_may_choose(&(Listing){generator, list->zone, list}))
        return false;
    successor_undo(generator);
    listing_fill_page(generator, list);
    return true;
}

// A transition may be blocked by one on a later page, so those are all read beforehand.
static void listing_prioritise_pages(SuccessorGenerator *generator, TransitionList *list) {
    priorities_clear_blockers(list);
    do
        priorities_collect_blockers(generator, list);
    while (successor_list_more_without_priorities(generator, list));
    successor_list_first_without_priorities(generator, &generator->source, list);
    priorities_apply_blockers(generator, list);
}

void successor_list_first(SuccessorGenerator *generator, TransitionList *list) {
    successor_list_first_without_priorities(generator, &generator->source, list);
    if (!generator->network->model->has_priorities)
        return;
    if (list->has_more)
        listing_prioritise_pages(generator, list);
    else if (list->all.count > 1)
        successor_apply_priorities(generator, list);
}

bool successor_turn_page(SuccessorGenerator *generator, TransitionList *list) {
    if (!successor_list_more_without_priorities(generator, list))
        return false;
    if (generator->network->model->has_priorities)
        priorities_apply_blockers(generator, list);
    return true;
}

bool successor_list_at(SuccessorGenerator *generator, TransitionList *list, size_t number) {
    successor_list_first(generator, list);
    while (number >= list->first_number + list->all.count)
        if (!successor_list_more(generator, list))
            return false;
    return !monitor_halted(generator->monitor);
}
