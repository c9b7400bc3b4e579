/* Every trace is then linear on an element. So all integrals over a pair follow from the kernels'
 * moments with the two sets of barycentric coordinates, whatever rule gave those, and the functions
 * enter once for the whole tile, by their values at the corners.
 *
 * A sweep takes each element of the first leaf with vectors of the second's, by the cheapest rung
 * of a ladder of rules. The pairs that it leaves are listed with rules of their own, and fill
 * vectors too. Only those that need a singular rule go one by one. */
#include "assembly/linear_tile.h"

#include "assembly/moments.h"
#include "assembly/packed.h"
#include "assembly/pair.h"

/* Rules with more pairs of places are for so few pairs of elements that those are best listed. */
enum { GREATEST_RUNG = 400 };

bool leaf_is_linear(const Leaf *leaf) {
    const ElementKind *kind = &leaf->side->space->kind;
    bool is_linear = kind->corners == 3 && kind->degree == 1;
    for (size_t e = 0; is_linear && e < leaf->count; e++)
        is_linear = !leaf->elements[e].nodes;
    return is_linear;
}

/* The first rung serves the farthest pairs. Each next one raises the rule that reaches less near,
 * until all pairs are served. */
static void make_ladder(const Integrator *integrator, const Leaf leaves[2], LinearJob *job) {
    const Ball *balls[2] = {leaf_ball(&leaves[0]), leaf_ball(&leaves[1])};
    double gap = ball_gap(balls[0], balls[1]);
    int degrees[2];
    for (int side = 0; side < 2; side++)
        degrees[side] = order_needed(integrator, leaves[side].extent,
                                     gap + 2 * (balls[0]->radius + balls[1]->radius));
    while (job->rung_count < MAX_RUNGS) {
        Rung rung;
        double reaches[2];
        for (int side = 0; side < 2; side++) {
            degrees[side] = order_offered(integrator, degrees[side]);
            rung.rules[side] = &order_rule(integrator, 3, degrees[side])->places;
            reaches[side] = order_reach(integrator, leaves[side].extent, degrees[side]);
        }
        if (rung.rules[0]->count * rung.rules[1]->count > GREATEST_RUNG)
            return;
        rung.reach = max(reaches[0], reaches[1]);
        job->rungs[job->rung_count++] = rung;
        if (rung.reach <= gap) {
            job->is_far = job->rung_count == 1;
            return;
        }
        degrees[reaches[1] > reaches[0]]++;
    }
}

typedef struct List {
    size_t count;
    ListedPair pairs[MAX_LEAF_ELEMENTS * MAX_LEAF_ELEMENTS];
} List;

static void take_pair(const Integrator *integrator, const Leaf leaves[2], bool same_surface,
                      const size_t indices[2], const LinearJob *job, Workspace *work, List *list) {
    const PairPlan plan = pair_plan(integrator, leaves, indices, same_surface);
    if (plan.kind == PAIR_SINGULAR)
        work->precision.loops->set_linear(
            job, indices[0], indices[1],
            moments_integrate_bare(integrator, plan.elements, &plan.adjacency, work));
    else if (plan.kind == PAIR_PRODUCT)
        list->pairs[list->count++] = (ListedPair){{(uint8_t)indices[0], (uint8_t)indices[1]},
                                                  {&plan.rules[0]->places, &plan.rules[1]->places}};
}

static size_t places_of(const ListedPair *pair) {
    return pair->rules[0]->count + pair->rules[1]->count;
}

/* By counting, with the highest rules first, so that neighbours in the list need much the same. */
static void sort_list(const List *list, ListedPair *sorted) {
    uint16_t starts[2 * MAX_RULE_POINTS + 1] = {0};
    for (size_t i = 0; i < list->count; i++)
        starts[places_of(&list->pairs[i]) - 1]++;
    for (size_t places = (size_t)2 * MAX_RULE_POINTS; places > 0; places--)
        starts[places - 1] += starts[places];
    for (size_t i = 0; i < list->count; i++)
        sorted[starts[places_of(&list->pairs[i])]++] = list->pairs[i];
}

static void integrate_left(const Integrator *integrator, const Leaf leaves[2], bool same_surface,
                           const uint32_t *left, const LinearJob *job, Workspace *work) {
    List list;
    list.count = 0;
    for (size_t i = 0; i < leaves[0].count; i++)
        for (uint32_t mask = left[i]; mask; mask &= mask - 1)
            take_pair(integrator, leaves, same_surface,
                      (const size_t[]){i, (size_t)__builtin_ctz(mask)}, job, work, &list);
    if (list.count == 0)
        return;
    ListedPair sorted[MAX_LEAF_ELEMENTS * MAX_LEAF_ELEMENTS];
    sort_list(&list, sorted);
    work->precision.loops->integrate_listed(job, sorted, list.count);
}

/* Elements of the first leaf that are far from the second see only its proxy. Returns their bits.
 */
static uint32_t add_toward_proxy(const Integrator *integrator, const Leaf leaves[2],
                                 const Proxy *proxy, Workspace *work) {
    Leaf first = leaves[0];
    if (!proxy_serves(proxy, INFINITY) ||
        !leaf_take_rule(integrator, &first, order_needed(integrator, first.extent, proxy->reach)))
        return 0;
    const Packed *far[MAX_LEAF_ELEMENTS];
    uint32_t served = 0;
    size_t count = 0;
    packed_reserve(work, work->packed.bulk_room);
    for (size_t e = 0; e < first.count; e++)
        if (proxy_serves(proxy, ball_gap(&first.elements[e].ball, leaf_ball(&leaves[1])))) {
            far[count++] = packed_element(integrator, 0, &first, e, first.rule, work);
            served |= 1U << e;
        }
    if (count > 0)
        work->precision.loops->add_products(&work->products, far, count, packed_proxy(proxy, work));
    return served;
}

void linear_tile_add(const Integrator *integrator, const Leaf leaves[2], bool same_surface,
                     const Proxy *proxy, Workspace *work) {
    LinearJob job = {.products = &work->products, .room = work->linear};
    uint32_t served = add_toward_proxy(integrator, leaves, proxy, work);
    if ((size_t)__builtin_popcount(served) == leaves[0].count)
        return;
    for (size_t e = 0; e < leaves[0].count; e++)
        job.wanted[e] = served >> e & 1 ? 0 : pair_partners(leaves, e, same_surface);
    packed_reserve(work, work->packed.bulk_room);
    for (int side = 0; side < 2; side++) {
        job.elements[side] = leaves[side].elements;
        job.counts[side] = leaves[side].count;
        for (size_t e = 0; e < leaves[side].count; e++)
            job.corners[side][e] = packed_element(integrator, side, &leaves[side], e,
                                                  integrator->rules->corners, work);
    }
    make_ladder(integrator, leaves, &job);
    uint32_t left[MAX_LEAF_ELEMENTS] = {0};
    work->precision.loops->sweep_linear(&job, left);
    integrate_left(integrator, leaves, same_surface, left, &job, work);
    work->precision.loops->add_linear(&job);
}
