// The order in which cases are tested. Bounds go first, because bounds on one clock decide each
// other: k edges with windows on a clock give about 2k copies of a location, not 2^k.
#include "passes/deadlines/lowering.h"

bool literal_is_private(Facts *facts, Literal literal) {
    return facts_is_private(facts, literal.expr) && facts_is_private(facts, literal.atom.clock) &&
           facts_is_private(facts, literal.atom.minus) &&
           facts_is_private(facts, literal.atom.bound);
}

bool literal_may_fault(Facts *facts, Literal literal) {
    const Expr *parts[] = {literal.expr, literal.atom.clock, literal.atom.minus,
                           literal.atom.bound};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i] && facts_may_fault(facts, parts[i]))
            return true;
    return false;
}

bool literal_is_fixed(Facts *facts, Literal literal) {
    return literal.kind == LITERAL_CLOCK && literal_is_private(facts, literal) &&
           !literal_may_fault(facts, literal);
}

typedef enum Rank { RANK_FIXED_LOWER, RANK_FIXED, RANK_AS_WRITTEN, RANK_STRICT, RANK_COUNT } Rank;

static Rank rank_of(Facts *facts, Literal literal) {
    bool lower = literal_is_lower_bound(literal);
    if (lower && literal.atom.op == OP_GT)
        return RANK_STRICT;
    if (!literal_is_fixed(facts, literal))
        return RANK_AS_WRITTEN;
    return lower ? RANK_FIXED_LOWER : RANK_FIXED;
}

static void flush_data(Facts *facts, ExprList *data, Case *arranged) {
    if (data->count > 0)
        VEC_PUSH(&facts->scratch, *arranged,
                 (Literal){.kind = LITERAL_DATA, .expr = expr_all(facts->model, data)});
    data->count = 0;
}

static Case arrange_case(Facts *facts, const Case *written) {
    Case arranged = {0};
    ExprList data = {0};
    for (Rank rank = 0; rank < RANK_COUNT; rank++)
        FOR_EACH (Literal, literal, *written) {
            if (rank_of(facts, literal) != rank)
                continue;
            if (literal.kind == LITERAL_DATA) {
                VEC_PUSH(&facts->scratch, data, literal_expr(facts->model, literal));
            } else {
                flush_data(facts, &data, &arranged);
                VEC_PUSH(&facts->scratch, arranged, literal);
            }
        }
    flush_data(facts, &data, &arranged);
    return arranged;
}

// Cases that are the same but for a last condition on data.
typedef struct Family {
    Case head;
    ExprList conditions;
    bool unconditional;
} Family;
typedef VEC(Family) FamilyList;

static bool same_literals(Facts *facts, const Case *first, const Case *second) {
    if (first->count != second->count)
        return false;
    FOR_EACH (Literal, literal, *first)
        if (!literal_implies(facts, literal, second->items[literal_index]) ||
            !literal_implies(facts, second->items[literal_index], literal))
            return false;
    return true;
}

static void join_family(Facts *facts, FamilyList *families, Case head) {
    bool conditional = head.count > 0 && head.items[head.count - 1].kind == LITERAL_DATA;
    Expr *condition = conditional ? head.items[--head.count].expr : NULL;
    size_t position = 0;
    while (position < families->count &&
           !same_literals(facts, &families->items[position].head, &head))
        position++;
    if (position == families->count)
        VEC_PUSH(&facts->scratch, *families, (Family){.head = head});
    Family *family = &families->items[position];
    if (conditional)
        VEC_PUSH(&facts->scratch, family->conditions, condition);
    else
        family->unconditional = true;
}

CaseList arrange_cases(Facts *facts, const CaseList *cases) {
    FamilyList families = {0};
    FOR_EACH (Case, written, *cases)
        join_family(facts, &families, arrange_case(facts, &written));
    CaseList arranged = {0};
    FOR_EACH (Family, family, families) {
        if (!family.unconditional)
            VEC_PUSH(&facts->scratch, family.head,
                     (Literal){.kind = LITERAL_DATA,
                               .expr = expr_any(facts->model, &family.conditions)});
        VEC_PUSH(&facts->scratch, arranged, family.head);
    }
    return arranged;
}
