#include "backends/checker/runtime/cluster/freight.h"

// It is followed by the key and the bounds.
typedef struct FreightLabel {
    NodeTicket parent;
    uint32_t transition, piece, mark;
    int32_t zone_size;
} FreightLabel;

enum {
    FREIGHT_LABEL_WORDS = sizeof(FreightLabel) / sizeof(uint64_t),
    FREIGHT_OVERHANG_WORDS = 8, // a zone's last row is read by whole vectors
};

// Without the padding, which depends on the processor.
static size_t freight_zone_words(const Zone *zone) {
    return words_for_bytes((size_t)zone->size * (size_t)zone->size * (size_t)zone->width);
}

void freight_load(Letter *letter, int rank, const uint64_t *key, size_t key_words, const Zone *zone,
                  NodeOrigin origin, uint32_t mark) {
    FreightLabel label = {ticket_of(origin.parent, rank), origin.transition, origin.piece, mark,
                          zone->size};
    LIST_RESERVE(*letter, FREIGHT_LABEL_WORDS + key_words + zone_packed_words(zone));
    uint64_t *place = letter->items + letter->count;
    memcpy(place, &label, sizeof label);
    place += FREIGHT_LABEL_WORDS;
    for (size_t i = 0; i < key_words; i++)
        *place++ = key[i];
    zone->kernels->pack(zone, place);
    letter->count += FREIGHT_LABEL_WORDS + key_words + freight_zone_words(zone);
}

static void freight_deliver(ReachWorker *worker, const FreightLabel *label, const uint64_t *key,
                            Zone *zone) {
    Expander *lander = &worker->lander;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const StateNode *parent = (const StateNode *)(uintptr_t)label->parent;
    NodeOrigin origin = {parent, label->transition, label->piece};
    expander_adopt(lander, key, zone);
    lander->kernels->set_limits(&lander->target, lander->target_clocks.clocks);
    if (!worker->reach->symmetric) {
        worker_launch(worker, key, &lander->target, origin, label->mark);
        return;
    }
    clock_set_place(&lander->target_clocks);
    lander->piece = &lander->target;
    worker_keep(worker, key, lander->piece, origin, label->mark);
}

void freight_unload(ReachWorker *worker, Letter *letter, size_t first) {
    const Reach *reach = worker->reach;
    const ZoneKernels *kernels = reach->abstraction->kernels;
    Zone zone = zone_new(kernels);
    LIST_RESERVE(*letter, FREIGHT_OVERHANG_WORDS);
    const uint64_t *place = letter->items + first, *end = letter->items + letter->count;
    while (place < end && !monitor_halted(reach->monitor)) {
        FreightLabel label;
        memcpy(&label, place, sizeof label);
        const uint64_t *key = place + FREIGHT_LABEL_WORDS, *bounds = key + reach->store.key_words;
        Zone view = zone_view(kernels, label.zone_size, bounds);
        kernels->copy(&zone, &view);
        freight_deliver(worker, &label, key, &zone);
        place = bounds + freight_zone_words(&view);
    }
    zone_free(&zone);
    if (!reach->symmetric)
        worker_land(worker);
}
